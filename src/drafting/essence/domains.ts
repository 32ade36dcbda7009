import { type DomainSyntax, printDomain, printExpression } from '../../essence/index.js';
import type { ValueOf } from '../../essence/value.js';
import { type Datum, type Domain, isArrayDatum, partsOf, rangesIn } from '../../instance/data.js';
import type { Shapes } from '../../instance/essence/shapes.js';
import { datumOf } from '../../instance/essence/values.js';
import { spanOf } from '../../instance/numbers.js';
import { domainText, type Line, type Sketch } from '../sketch.js';
import { valueRange } from '../values.js';

const UNSEEN_LENGTH = 10;

/** For each sample, the values that it has of some domain. */
type Seen = readonly (readonly Datum[])[];

/** The bounds that an integer domain of one range declares. It gives nothing for any other domain. */
export function boundsOf(written: DomainSyntax, shapes: Shapes): Domain | undefined {
  const domain = shapes.resolve(written);
  const shape = domain.kind === 'int' && (domain.ranges?.length ?? 1) === 1 ? shapes.shapeOf(domain, '') : undefined;
  return shape?.kind === 'cell' ? shape.domain : undefined;
}

/** Makes a find of a given. A find's domain must be finite, so the samples' values supply the missing bounds. */
export function findLine(name: string, given: DomainSyntax, shapes: Shapes, sketch: Sketch): Line {
  const guesses = new Set<string>();
  const finite = (written: DomainSyntax, seen: Seen): string => {
    const domain = shapes.resolve(written);
    switch (domain.kind) {
      case 'bool':
      case 'named':
      case 'int': {
        const declared = boundsOf(domain, shapes);
        if (!declared || (declared.low !== undefined && declared.high !== undefined)) return printDomain(written);
        const { guess, ...range } = valueRange(seen as number[][], declared, sketch);
        if (guess) guesses.add(guess);
        return domainText(range);
      }
      case 'tuple':
        return `tuple (${domain.items.map((item, at) => finite(item, partOf(seen, at))).join(', ')})`;
      case 'record':
      case 'variant': {
        const fields = domain.fields.map((field, at) => {
          const own = domain.kind === 'record' ? partOf(seen, at) : chosen(seen, field, shapes);
          return `${field.name} : ${finite(field.item, own)}`;
        });
        return `${domain.kind} {${fields.join(', ')}}`;
      }
      case 'matrix': {
        const indices = domain.indices.map((index) => finite(index, [])).join(', ');
        return `matrix indexed by [${indices}] of ${finite(domain.item, itemsOf(seen))}`;
      }
      case 'function': {
        // The corpus has a total function over ranges as an array, and any other as a list of pairs.
        const items = itemsOf(seen);
        const [from, to] = shapes.axesOf(domain) ? [[], items] : [partOf(items, 0), partOf(items, 1)];
        return `function ${attributeText(domain)}${finite(domain.from, from)} --> ${finite(domain.to, to)}`;
      }
      case 'partition':
        return `partition ${attributeText(domain)}from ${finite(domain.item, itemsOf(itemsOf(seen)))}`;
      case 'relation': {
        const columns = domain.item.kind === 'tuple' ? domain.item.items : [];
        const texts = columns.map((column, at) => finite(column, partOf(itemsOf(seen), at)));
        return `relation ${attributeText(domain)}of (${texts.join(' * ')})`;
      }
      default: {
        const items = domain.kind === 'permutation' ? partOf(itemsOf(seen), 0) : itemsOf(seen);
        return `${domain.kind} ${attributeText(domain, lengthLimit(domain, seen))}of ${finite(domain.item, items)}`;
      }
    }
  };
  /** Only multisets and sequences need a limit, because they can repeat an item without end. */
  const lengthLimit = ({ kind, attributes }: Attributed, seen: Seen): string[] => {
    const isLimited = attributes.some(({ name }) => name === 'size' || name === 'maxSize');
    if (isLimited || (kind !== 'mset' && kind !== 'sequence')) return [];
    const [, longest] = spanOf(
      seen
        .flat()
        .filter(isArrayDatum)
        .map(({ items }) => items.length),
    );
    guesses.add(longest >= 0 ? "the samples' length" : 'no data');
    return [`maxSize ${longest >= 0 ? longest : UNSEEN_LENGTH}`];
  };
  const text = finite(
    given,
    sketch.corpus.samples.map(({ values }) => [values.get(name) as Datum]),
  );
  return { text: `find ${name} : ${text}`, guess: [...guesses].join('; ') };
}

type Attributed = Extract<DomainSyntax, { readonly attributes: unknown }>;

function attributeText({ attributes }: Attributed, added: readonly string[] = []): string {
  const all = [...attributes.map(({ name, value }) => (value ? `${name} ${printExpression(value)}` : name)), ...added];
  return all.length > 0 ? `(${all.join(', ')}) ` : '';
}

/** The items of arrays and lists. Of a set of integers, only the ends of its ranges matter here. */
function itemsOf(seen: Seen): Seen {
  return seen.map((own) => own.flatMap((datum) => (isArrayDatum(datum) ? datum.items : rangesIn(datum).flat())));
}

function partOf(seen: Seen, at: number): Seen {
  return seen.map((own) => own.map((datum) => partsOf(datum)[at]));
}

/** The contents of the variants that have chosen one field. The corpus has each variant as the JSON of its value. */
function chosen(seen: Seen, { name, item }: { name: string; item: DomainSyntax }, shapes: Shapes): Seen {
  const variants = seen.map((own) => own.map((datum) => JSON.parse(datum as string) as ValueOf<'variant'>));
  return variants.map((own) =>
    own.filter((one) => one.name === name).map((one) => datumOf(one.item, shapes.shapeOf(item, ''))),
  );
}
