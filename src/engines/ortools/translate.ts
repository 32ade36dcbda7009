import { type FlatZincModel, readFlatZinc } from '../../formats/flatzinc/index.js';
import type { ValueOrder, VariableOrder } from '../../solver/index.js';
import { FLATZINC_FILE } from '../report.js';
import { globalPredicates, type PendingGlobal, writeCircuit, writeCumulative } from './globals.js';
import type { ModelProto } from './proto.js';
import { ProtoWriter, terms } from './writer.js';

// The numbers of DecisionStrategyProto's two enumerations.
const VARIABLE_SELECTION: Readonly<Record<VariableOrder, number>> = {
  static: 0,
  random: 0,
  smallestValue: 1,
  largestValue: 2,
  smallestDomain: 3,
  domOverWdeg: 3,
  largestDomain: 4,
};

const DOMAIN_REDUCTION: Readonly<Record<ValueOrder, number>> = {
  ascending: 0,
  descending: 1,
  lowerHalf: 2,
  upperHalf: 3,
  median: 4,
  random: 5,
};

/** `proto` is missing when a domain is empty, which CP-SAT would call an invalid model. */
export function translateForCpSat(flatZinc: string, annotated: boolean): { source: FlatZincModel; proto?: ModelProto } {
  const globals: PendingGlobal[] = [];
  const dialect = { maxValue: Number.MAX_SAFE_INTEGER, predicates: globalPredicates(globals) };
  const source = readFlatZinc(flatZinc, FLATZINC_FILE, dialect);
  const { domains, constraints, objective } = source.model;
  if (domains.some((domain) => domain.length === 0)) return { source };

  const writer = new ProtoWriter([...domains]);
  // Globals come last, so that they can share the model's literals.
  for (const constraint of constraints) {
    if (constraint.kind === 'circuit') globals.push(() => writeCircuit(writer, constraint));
    else if (constraint.kind === 'cumulative') globals.push(() => writeCumulative(writer, constraint));
    else writer.post(constraint);
  }
  for (const write of globals) write(writer);
  const sign = objective?.sense === 'maximize' ? -1 : 1;
  const proto: ModelProto = {
    variables: writer.domains.map((domain) => ({ domain: domain.flat() })),
    constraints: writer.constraints,
    objective: objective && { vars: [objective.variable], coeffs: [sign], scalingFactor: sign },
    searchStrategy: (annotated ? source.phases : []).map(({ variables, variableOrder, valueOrder }) => ({
      exprs: terms(variables),
      variableSelectionStrategy: VARIABLE_SELECTION[variableOrder],
      domainReductionStrategy: DOMAIN_REDUCTION[valueOrder],
    })),
  };
  return { source, proto };
}
