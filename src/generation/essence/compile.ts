// Compiles each configuration of an Essence generator to a drawer. The Essence evaluator checks every candidate.

import {
  Budget,
  checkSolution,
  compile,
  type Instance,
  instantiate,
  type RelationDomain,
  readSpecification,
  type TupleDomain,
  type Type,
  violation,
} from '../../essence/index.js';
import { type Bindings, sameValue, type Value, type ValueOf } from '../../essence/value.js';
import { formatPlace, InputError } from '../../support/errors.js';
import { collectionDrawer } from '../collections/drawer.js';
import type { Deadline } from '../deadline.js';
import type { Compiled, Field, GeneratorCompiler, ModelSetup } from '../language.js';
import { solvingDrawer } from '../solving-drawer.js';
import { binderOf } from './bindings.js';

export function essenceCompiler({ options: { path }, fields }: ModelSetup): GeneratorCompiler {
  const specification = readSpecification(path);
  const bind = binderOf(specification);
  return async (configuration, deadline, targets) => {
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
      const wanted = targets && [targets.required, targets.preferred, targets.hinted];
      const { model, finds, resemblances } = compile(specification, givens, { deadline: end }, wanted);
      const findsOf = (solution: Int32Array) => new Map(finds.map(({ name, decode }) => [name, decode(solution)]));
      return {
        model,
        finds: new Map(finds.map(({ name, variables }) => [name, variables])),
        matches: targets && { required: resemblances[0], preferred: resemblances[1], hinted: resemblances[2] },
        valuesOf: (solution) => instanceOf(findsOf(solution)),
        findsOf,
      };
    };
    const context = { specification, givens, fields, instanceOf, compiled, hasTargets: targets !== undefined };
    return collectionDrawer(context, deadline) ?? solvingDrawer(compiled(deadline), fields);
  };
}

function fieldValue({ source, shape }: Field, found: Value | undefined, { values, domains }: Instance): Value {
  const domain = domains.get(source.name);
  if (source.role === 'enum') return { kind: 'set', items: domain?.members(new Budget()) ?? [] };
  const value = (found ?? values.get(source.name)) as Value;
  // If the problem wants a relation as a matrix, `matching.ts` has given the field a matrix type.
  if (typeof value !== 'object' || value.kind !== 'relation' || (source.type as Type).kind === 'relation') return value;
  const columns = ((domain as RelationDomain | undefined)?.item as TupleDomain | undefined)?.items;
  if (!columns?.every(({ bound }) => Number.isFinite(bound))) {
    throw new InputError(`"${source.name}" needs a finite domain to be written as this array`, source.place);
  }
  const rows = value.items.map((row) => (row as ValueOf<'tuple'>).items);
  const dimensions = shape.kind === 'array' ? shape.indices.length : 0;
  const indices = columns.slice(0, dimensions).map((column) => column.members(new Budget()));
  return relationMatrix(rows, indices, dimensions < columns.length);
}

/**
 * Writes a relation as a matrix that is indexed by its first columns. With `asSets`, each cell holds the values of the
 * last column. Otherwise all columns are indices, and each cell says whether that tuple is in the relation.
 */
function relationMatrix(
  rows: readonly (readonly Value[])[],
  [indices, ...others]: readonly (readonly Value[])[],
  asSets: boolean,
): Value {
  if (!indices) return asSets ? { kind: 'set', items: rows.map(([last]) => last) } : rows.length > 0;
  const items = indices.map((index) => {
    const tails = rows.filter(([head]) => sameValue(head, index)).map((row) => row.slice(1));
    return relationMatrix(tails, others, asSets);
  });
  return { kind: 'matrix', indices, items };
}
