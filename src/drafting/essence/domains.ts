import { type DomainSyntax, printDomain, printExpression, type Value } from '../../essence/index.js';
import { spanOf } from '../../samples/numbers.js';
import { domainText } from '../quantity.js';
import type { Sketch } from '../sketch.js';
import { valueRange } from '../values.js';
import type { Scope } from './expressions.js';
import { argumentsOf, cellsOf, partsOf } from './samples.js';

const UNSEEN_LENGTH = 10;

/** For each sample, the values that it has of some domain. */
type Seen = readonly (readonly Value[])[];

/** Makes the domain of a given finite, as a find's must be, from the values that the samples have in it. */
export class FiniteDomain {
  readonly text: string;
  readonly guesses = new Set<string>();

  constructor(
    domain: DomainSyntax,
    seen: Seen,
    private readonly scope: Scope,
    private readonly sketch: Sketch,
  ) {
    this.text = this.bound(domain, seen);
  }

  private bound(written: DomainSyntax, seen: Seen): string {
    const domain = this.scope.resolve(written);
    const inside = (pick: (value: Value) => readonly Value[]): Seen => seen.map((values) => values.flatMap(pick));
    const field = (at: number): Seen => inside((value) => partsOf(value).slice(at, at + 1));
    switch (domain.kind) {
      case 'bool':
      case 'named':
        return printDomain(written);
      case 'int':
        return this.integers(written, seen);
      case 'tuple':
        return `tuple (${domain.items.map((item, at) => this.bound(item, field(at))).join(', ')})`;
      case 'record':
      case 'variant': {
        const named = (name: string): Seen => inside((value) => fieldNamed(value, name));
        return `${domain.kind} {${domain.fields.map(({ name, item }) => `${name} : ${this.bound(item, named(name))}`).join(', ')}}`;
      }
      case 'matrix': {
        const indices = domain.indices.map((index) => this.bound(index, [])).join(', ');
        return `matrix indexed by [${indices}] of ${this.bound(
          domain.item,
          inside((value) => cellsOf(value, domain.indices.length)),
        )}`;
      }
      case 'function':
        return `function ${attributeText(domain)}${this.bound(domain.from, inside(argumentsOf))} --> ${this.bound(domain.to, inside(partsOf))}`;
      case 'partition':
        return `partition ${attributeText(domain)}from ${this.bound(
          domain.item,
          inside((value) => cellsOf(value, 2)),
        )}`;
      case 'relation': {
        const rows = inside(partsOf);
        const columns = domain.item.kind === 'tuple' ? domain.item.items : [];
        const texts = columns.map((column, at) =>
          this.bound(
            column,
            rows.map((own) => own.map((row) => partsOf(row)[at])),
          ),
        );
        return `relation ${attributeText(domain)}of (${texts.join(' * ')})`;
      }
      default:
        return `${domain.kind} ${attributeText(domain, this.lengthLimit(domain, seen))}of ${this.bound(domain.item, inside(partsOf))}`;
    }
  }

  private integers(written: DomainSyntax, seen: Seen): string {
    const declared = this.scope.boundsOf(written);
    if (!declared || this.scope.extentOf(written)) return printDomain(written);
    const { guess, ...range } = valueRange(
      seen.map((values) => values.map(Number)),
      this.sketch.sizes(),
      declared,
    );
    if (guess) this.guesses.add(guess);
    return domainText(range);
  }

  /** Only multisets and sequences can be longer than their items are many. */
  private lengthLimit({ kind, attributes }: Attributed, seen: Seen): string[] {
    if (
      (kind !== 'mset' && kind !== 'sequence') ||
      attributes.some(({ name }) => name === 'size' || name === 'maxSize')
    )
      return [];
    const [, longest] = spanOf(seen.flat().map((value) => partsOf(value).length));
    this.guesses.add(longest >= 0 ? "the samples' length" : 'no data');
    return [`maxSize ${longest >= 0 ? longest : UNSEEN_LENGTH}`];
  }
}

type Attributed = Extract<DomainSyntax, { readonly attributes: unknown }>;

function attributeText({ attributes }: Attributed, added: readonly string[] = []): string {
  const all = [...attributes.map(({ name, value }) => (value ? `${name} ${printExpression(value)}` : name)), ...added];
  return all.length > 0 ? `(${all.join(', ')}) ` : '';
}

function fieldNamed(value: Value, name: string): Value[] {
  if (typeof value !== 'object') return [];
  if (value.kind === 'record') return [value.items[value.names.indexOf(name)]];
  return value.kind === 'variant' && value.name === name ? [value.item] : [];
}
