import {
  type Budget,
  type Domain,
  IntegerDomain,
  MatrixDomain,
  RecordDomain,
  SetDomain,
  TupleDomain,
} from '../../essence/index.js';
import { distinctAscending, type Value } from '../../essence/value.js';
import { valueAt } from '../../solver/index.js';
import { pick, type Random } from '../../support/random.js';

/** A domain with at most this many values is enumerated, which works for every type. */
const MAX_ENUMERATED_VALUES = 20_000;

export type Draw = (random: Random) => Value;

/**
 * Makes a function that draws uniformly from a domain. Returns undefined if the domain is empty, or if it is too large
 * to enumerate and is not made of integers, enums, tuples, records, matrices and sets of a fixed size.
 */
export function randomValues(domain: Domain, budget: Budget): Draw | undefined {
  if (!(domain.bound > 0)) return undefined;
  if (domain instanceof IntegerDomain) return (random) => valueAt(domain.ranges, Math.floor(random() * domain.bound));
  if (domain.bound <= MAX_ENUMERATED_VALUES || domain.kind === 'enum') {
    const members = domain.members(budget);
    return members.length > 0 ? (random) => pick(random, members) : undefined;
  }
  if (domain instanceof TupleDomain) {
    const draws = domain.items.flatMap((item) => randomValues(item, budget) ?? []);
    if (draws.length < domain.items.length) return undefined;
    return (random) => {
      const items = draws.map((draw) => draw(random));
      return domain instanceof RecordDomain ? { kind: 'record', names: domain.names, items } : { kind: 'tuple', items };
    };
  }
  if (domain instanceof MatrixDomain) {
    const [draw, indices] = [randomValues(domain.item, budget), domain.index.members(budget)];
    return draw && ((random) => ({ kind: 'matrix', indices, items: indices.map(() => draw(random)) }));
  }
  if (!(domain instanceof SetDomain) || domain.kind !== 'set' || !domain.item.isCounted) return undefined;
  const [[size, most], draw] = [domain.attributes.size, randomValues(domain.item, budget)];
  if (!draw || size !== most) return undefined;
  return (random) => {
    let items: Value[] = [];
    while (items.length < size)
      items = distinctAscending([...items, ...Array.from({ length: size - items.length }, () => draw(random))]);
    return { kind: 'set', items };
  };
}
