import type { Place } from '../../support/errors.js';

/** How deeply expressions, domains and types may nest. Every pass recurses, so this keeps them within the stack. */
export const MAX_DEPTH = 200;
export const TOO_DEEP = `this is nested more than ${MAX_DEPTH} levels deep`;

interface Placed {
  readonly place: Place;
}

export interface Name extends Placed {
  readonly name: string;
}

export type CollectionKind = 'set' | 'mset' | 'sequence' | 'relation' | 'partition' | 'permutation';

/** `from..to`, where either end may be open. */
export interface Span<Bound = Expression> {
  readonly kind: 'span';
  readonly from?: Bound;
  readonly to?: Bound;
}

export type Expression = Placed &
  (
    | { readonly kind: 'literal'; readonly value: number | boolean }
    | { readonly kind: 'name'; readonly name: string }
    /** An operator as spelt. `|` is `|x|`, `@` is `{x @ such that c}`, and a quantifier is `and`, `or`, `sum` or `product`. */
    | { readonly kind: 'operation'; readonly operator: string; readonly operands: readonly Expression[] }
    | { readonly kind: 'call'; readonly target: Expression; readonly operands: readonly Expression[] }
    | { readonly kind: 'index'; readonly target: Expression; readonly subscripts: readonly (Expression | Span)[] }
    /** The items of a function are pairs and those of a permutation are cycles, both as tuples. */
    | {
        readonly kind: 'collection';
        readonly shape: CollectionKind | 'function' | 'tuple';
        readonly items: readonly Expression[];
      }
    | { readonly kind: 'record' | 'variant'; readonly fields: readonly Field<Expression>[] }
    | { readonly kind: 'matrix'; readonly items: readonly Expression[]; readonly index?: DomainSyntax }
    | { readonly kind: 'comprehension'; readonly body: Expression; readonly qualifiers: readonly Qualifier[] }
    | { readonly kind: 'domain'; readonly domain: DomainSyntax }
    | { readonly kind: 'annotated'; readonly operand: Expression; readonly domain: DomainSyntax }
  );

export interface Field<Item> extends Name {
  readonly item: Item;
}

export type Pattern = Placed &
  (
    | { readonly kind: 'name'; readonly name: string }
    | { readonly kind: 'tuple' | 'matrix' | 'set'; readonly items: readonly Pattern[] }
  );

export type Qualifier =
  | { readonly kind: 'over'; readonly patterns: readonly Pattern[]; readonly domain: DomainSyntax }
  | { readonly kind: 'from'; readonly patterns: readonly Pattern[]; readonly source: Expression }
  | { readonly kind: 'letting'; readonly pattern: Pattern; readonly value: Expression }
  | { readonly kind: 'condition'; readonly condition: Expression };

export interface Attribute extends Name {
  readonly value?: Expression;
}

export type DomainSyntax = Placed &
  (
    | { readonly kind: 'bool' }
    | { readonly kind: 'int'; readonly ranges?: readonly (Expression | Span)[] }
    | { readonly kind: 'named'; readonly name: string; readonly ranges?: readonly (Expression | Span)[] }
    | { readonly kind: 'tuple'; readonly items: readonly DomainSyntax[] }
    | { readonly kind: 'record' | 'variant'; readonly fields: readonly Field<DomainSyntax>[] }
    | { readonly kind: 'matrix'; readonly indices: readonly DomainSyntax[]; readonly item: DomainSyntax }
    /** The item of a relation is a tuple. */
    | { readonly kind: CollectionKind; readonly attributes: readonly Attribute[]; readonly item: DomainSyntax }
    | {
        readonly kind: 'function';
        readonly attributes: readonly Attribute[];
        readonly from: DomainSyntax;
        readonly to: DomainSyntax;
      }
  );

/** A statement that declares several names or lists several constraints becomes one statement for each. */
export type Statement =
  | (Name & { readonly kind: 'given' | 'find' | 'lettingDomain'; readonly domain: DomainSyntax })
  | (Name & { readonly kind: 'givenEnum' })
  | (Name & { readonly kind: 'letting'; readonly value: Expression })
  | (Name & { readonly kind: 'lettingEnum'; readonly members: readonly Name[] })
  | (Name & { readonly kind: 'lettingUnnamed'; readonly size: Expression })
  | (Placed & { readonly kind: 'where' | 'such that' | 'minimising' | 'maximising'; readonly value: Expression })
  | (Placed & { readonly kind: 'branching'; readonly items: readonly Expression[] });
