import type { Place } from '../../support/errors.js';
import type { CollectionKind, Name, Span } from '../syntax/tree.js';
import type { EnumValue, Value } from '../value.js';
import type { Operator } from './signatures.js';
import type { Type } from './type.js';

/** What a term's value depends on. Variables that a comprehension binds to known values count as constant. */
export const CONSTANT = 0;
export const PARAMETER = 1;
export const DECISION = 2;
export type Level = typeof CONSTANT | typeof PARAMETER | typeof DECISION;

/** Each declared or bound name has its own place in a frame. */
export type Slot = number;

interface Checked {
  readonly type: Type;
  readonly level: Level;
  readonly place: Place;
}

export function levelOf(parts: readonly ({ readonly level: Level } | undefined)[]): Level {
  let level: Level = CONSTANT;
  for (const part of parts) if (part && part.level > level) level = part.level;
  return level;
}

export function boundsOf(ranges: readonly (Term | Span<Term>)[]): (Term | undefined)[] {
  return ranges.flatMap((range) => (range.kind === 'span' ? [range.from, range.to] : [range]));
}

/** An expression with its names resolved, its operators chosen and its type known. */
export type Term = Checked &
  (
    | { readonly kind: 'value'; readonly value: Value }
    | { readonly kind: 'name'; readonly slot: Slot }
    | { readonly kind: 'apply'; readonly operator: Operator; readonly operands: readonly Term[] }
    /** A literal of the term's type. The items of a function or permutation are pairs. */
    | { readonly kind: 'build'; readonly items: readonly Term[]; readonly index?: DomainTerm }
    | { readonly kind: 'index'; readonly target: Term; readonly subscripts: readonly (Term | Span<Term>)[] }
    /** Of a tuple or record, counting from 0. */
    | { readonly kind: 'component'; readonly target: Term; readonly position: number }
    /** A variant literal. */
    | { readonly kind: 'tagged'; readonly name: string; readonly item: Term }
    /** A variant's field, or whether that field is the active one. */
    | { readonly kind: 'option' | 'active'; readonly target: Term; readonly name: string }
    /** A relation with some of its columns fixed. */
    | { readonly kind: 'project'; readonly target: Term; readonly columns: readonly (Term | undefined)[] }
    | { readonly kind: 'comprehension'; readonly body: Term; readonly clauses: readonly Clause[] }
    /** A term inside a loop that has the same value on every turn. Its slot keeps that value after the first. */
    | { readonly kind: 'invariant'; readonly term: Term; readonly slot: Slot }
    | { readonly kind: 'members'; readonly domain: DomainTerm }
  );

export type TermOf<Kind extends Term['kind']> = Term & { readonly kind: Kind };

/** A slot, or one binder for each item of a tuple or matrix. */
export type Binder = Slot | readonly Binder[];

export type Clause =
  | { readonly kind: 'over'; readonly binder: Binder; readonly domain: DomainTerm }
  | { readonly kind: 'from' | 'letting'; readonly binder: Binder; readonly term: Term }
  | { readonly kind: 'condition'; readonly term: Term };

export interface AttributeTerm {
  readonly name: string;
  readonly value?: Term;
}

export type DomainTerm = Checked & { readonly finite: boolean } & (
    | { readonly kind: 'bool' }
    /** A range that is a single term may be a collection of integers. */
    | { readonly kind: 'int'; readonly ranges: readonly (Term | Span<Term>)[] }
    /** `definition` is absent for an enumerated or unnamed type. */
    | { readonly kind: 'named'; readonly slot: Slot; readonly definition?: DomainTerm }
    | { readonly kind: 'enum'; readonly base: DomainTerm; readonly ranges: readonly (Term | Span<Term>)[] }
    | {
        readonly kind: CollectionKind | 'tuple' | 'record' | 'variant' | 'matrix' | 'function';
        /** The fields; the index and the item; the arguments and the images; or the one item. */
        readonly parts: readonly DomainTerm[];
        readonly attributes: readonly AttributeTerm[];
      }
  );

interface Declared extends Name {
  readonly slot: Slot;
}

/** One checked statement. */
export type Step =
  | (Declared & { readonly kind: 'given' | 'find' | 'domain'; readonly domain: DomainTerm })
  | (Declared & { readonly kind: 'givenEnum' })
  | (Declared & { readonly kind: 'enum'; readonly members: readonly EnumValue[] })
  | (Declared & { readonly kind: 'letting' | 'unnamed'; readonly term: Term })
  | { readonly kind: 'where' | 'constraint' | 'minimize' | 'maximize'; readonly term: Term; readonly place: Place };

export function definitionOf(domain: DomainTerm): DomainTerm {
  return (domain.kind === 'named' && domain.definition) || domain;
}
