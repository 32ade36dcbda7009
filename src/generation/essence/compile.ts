import {
  Budget,
  checkSolution,
  compile,
  type Instance,
  instantiate,
  type RelationDomain,
  readSpecification,
  type TupleDomain,
  violation,
} from '../../essence/index.js';
import { type Bindings, sameValue, type Value, type ValueOf } from '../../essence/value.js';
import { formatPlace, InputError } from '../../support/errors.js';
import { collectionDrawer } from '../collections/drawer.js';
import type { Deadline } from '../deadline.js';
import type { Compiled, Field, GeneratorCompiler } from '../language.js';
import type { WorkerSetup } from '../protocol.js';
import { binderOf } from './bindings.js';

export function essenceCompiler({ options: { path }, fields }: WorkerSetup): GeneratorCompiler {
  const specification = readSpecification(path);
  const bind = binderOf(specification);
  return async (configuration, deadline) => {
    const givens = bind(configuration);
    const limits = { deadline: deadline.end };
    const forbidden = violation(specification, givens, limits);
    if (forbidden) return { status: 'generator-unsat', reason: `${formatPlace(forbidden.place)}: ${forbidden.reason}` };
    const known = instantiate(specification, givens, limits);
    const missing = fields.find(({ source }) => source.role === 'letting' && !known.values.has(source.name))?.source;
    if (missing)
      return { status: 'generator-unsat', reason: `${formatPlace(missing.place)}: "${missing.name}" is undefined` };
    const instanceOf = (found: Bindings): Bindings => {
      const verdict = checkSolution(specification, givens, found);
      if (!verdict.valid)
        throw new Error(`a candidate breaks its generator, ${formatPlace(verdict.place)}: ${verdict.reason}`);
      return new Map(fields.map((field) => [field.name, fieldValue(field, found.get(field.source.name), known)]));
    };
    const compiled = ({ end }: Deadline): Compiled => {
      const { model, finds } = compile(specification, givens, { deadline: end });
      return {
        model,
        finds: new Map(finds.map(({ name, variables }) => [name, variables])),
        instance: (solution) => instanceOf(new Map(finds.map(({ name, decode }) => [name, decode(solution)]))),
      };
    };
    return collectionDrawer({ specification, givens, fields, instanceOf, compiled }, deadline) ?? compiled(deadline);
  };
}

function fieldValue({ source, layout }: Field, found: Value | undefined, { values, domains }: Instance): Value {
  const domain = domains.get(source.name);
  if (source.role === 'enum') return { kind: 'set', items: domain?.members(new Budget()) ?? [] };
  const value = (found ?? values.get(source.name)) as Value;
  if (typeof value !== 'object' || value.kind !== 'relation' || !layout) return value;
  if (layout.dimensions === 2 && !layout.set && layout.scalar !== 'bool') return value;
  const columns = ((domain as RelationDomain | undefined)?.item as TupleDomain | undefined)?.items;
  if (!columns?.every(({ bound }) => Number.isFinite(bound))) {
    throw new InputError(`"${source.name}" needs a finite domain to be written as this array`, source.place);
  }
  const rows = value.items.map((row) => (row as ValueOf<'tuple'>).items);
  return indexed(
    rows,
    columns.slice(0, layout.dimensions).map((column) => column.members(new Budget())),
    layout.set,
  );
}

/** A relation as a matrix over its first columns. A cell holds the values of the last column, or whether it is a row. */
function indexed(
  rows: readonly (readonly Value[])[],
  [indices, ...others]: readonly (readonly Value[])[],
  asSets: boolean,
): Value {
  if (!indices) return asSets ? { kind: 'set', items: rows.map(([last]) => last) } : rows.length > 0;
  const items = indices.map((index) => {
    const tails = rows.filter(([head]) => sameValue(head, index)).map((row) => row.slice(1));
    return indexed(tails, others, asSets);
  });
  return { kind: 'matrix', indices, items };
}
