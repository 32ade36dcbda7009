import { clip, hull, MAX_VALUE, type Model, type SearchPhase } from '../../solver/index.js';
import { didYouMean } from '../../support/suggest.js';
import { placeAt } from '../place.js';
import { Arguments, type Predicate, type Predicates } from './arguments.js';
import { ImpliedBounds } from './bounds.js';
import { Builder } from './builder.js';
import { BUILTINS, CONNECTIVES, GLOBALS } from './builtins.js';
import { implies, reified } from './logic.js';
import { type Output, translateOutput } from './outputs.js';
import { parseFlatZinc } from './parse.js';
import { asksForRestarts, searchPhases } from './search.js';
import { SET_BUILTINS } from './sets.js';
import type { Call, Program } from './syntax.js';

export interface FlatZincModel {
  readonly model: Model;
  /** The search annotation; empty when there is none. */
  readonly phases: readonly SearchPhase[];
  readonly restarts: boolean;
  readonly outputs: readonly Output[];
  /** Variables that may take values beyond what the solver holds. The model covers only the part within reach. */
  readonly truncated: readonly string[];
  /**
   * Whether a complete search of `model` speaks for the FlatZinc too, given the best objective value it found, if
   * any. Always so when nothing was truncated.
   */
  searchIsProof(objective?: number): boolean;
  /** Throws a TooLargeError that places the first truncated variable. */
  refuseTruncation(): never;
}

/** For a solver other than the built-in one. */
export interface Dialect {
  readonly maxValue: number;
  /** Constraints that `Model` has no kind for. They have no reified form. */
  readonly predicates: Predicates;
}

const STANDARD = new Map(Object.entries({ ...BUILTINS, ...SET_BUILTINS, ...GLOBALS }));

/** Throws an InputError, or a TooLargeError for numbers and sets beyond the solver's limits. */
export function readFlatZinc(text: string, file: string, dialect?: Dialect): FlatZincModel {
  const program = parseFlatZinc(text, file);
  const builder = new Builder(program, (offset) => placeAt(text, file, offset));
  const { model } = builder;
  const extra = new Map(Object.entries(dialect?.predicates ?? {}));
  for (const call of program.constraints) post(builder, call, extra);
  const { goal, searchAnnotations } = program;
  if (goal.name === 'minimize' || goal.name === 'maximize') {
    model.objective = { sense: goal.name, variable: new Arguments(builder, goal).variable(0) };
  }
  return {
    model,
    phases: searchPhases(builder, searchAnnotations),
    restarts: asksForRestarts(searchAnnotations),
    outputs: program.outputs.map((shown) => translateOutput(builder, shown)),
    ...boundDomains(builder, program, dialect?.maxValue ?? MAX_VALUE),
  };
}

function post(builder: Builder, call: Call, extra: ReadonlyMap<string, Predicate>): void {
  const { name } = call;
  const args = new Arguments(builder, call);
  const suffix = name.endsWith('_reif') ? '_reif' : name.endsWith('_imp') ? '_imp' : '';
  const [arity, translate] =
    extra.get(name) ?? STANDARD.get(name.slice(0, name.length - suffix.length)) ?? unsupported(builder, call);
  const controlled = suffix !== '' || (CONNECTIVES.has(name) && call.args.length > arity);
  const wanted = controlled ? arity + 1 : arity;
  if (call.args.length !== wanted) args.fail(`expected ${wanted} arguments but found ${call.args.length}`);
  const constraint = translate(args);
  if (controlled) builder.model.post((suffix === '_imp' ? implies : reified)(args.literal(arity), constraint));
  else if (constraint.kind === 'and') for (const part of constraint.constraints) builder.model.post(part);
  else builder.model.post(constraint);
}

function unsupported(builder: Builder, { name, offset }: Call): never {
  const advice = name.includes('float')
    ? ' Only int, bool and set constraints are.'
    : didYouMean(name, STANDARD.keys()) || " Flatten the model with MiniZinc's standard library (-G std).";
  builder.fail(`the constraint "${name}" is not supported.${advice}`, offset);
}

/** Brings every domain within ±limit: by inference where the constraints allow it, and by truncation elsewhere. */
function boundDomains(
  builder: Builder,
  program: Program,
  limit: number,
): Pick<FlatZincModel, 'truncated' | 'searchIsProof' | 'refuseTruncation'> {
  const { domains, constraints, objective } = builder.model;
  const wide = [...domains.keys()].filter((variable) => hull(domains[variable]).some((end) => Math.abs(end) > limit));
  const refuse = ({ name = 'a variable', offset = 0 } = {}, reach = limit): never =>
    builder.tooLarge(`${name} may lie beyond ±${reach}, where the solver cannot search`, offset);
  if (wide.length === 0) return { truncated: [], searchIsProof: () => true, refuseTruncation: refuse };

  const declared = [...domains];
  const original = [...constraints];
  const infer = (best?: number): ImpliedBounds => {
    const bounds = new ImpliedBounds(declared, original, limit);
    if (objective && best !== undefined) {
      if (objective.sense === 'minimize') bounds.narrow(objective.variable, -Infinity, best - 1);
      else bounds.narrow(objective.variable, best + 1, Infinity);
    }
    bounds.propagate();
    return bounds;
  };

  const bounds = infer();
  const sources = new Map(program.variables.map((source) => [builder.scalar(source), source]));
  const reach = (bound: number): number => Math.min(bound, Number.isFinite(bound) ? limit : MAX_VALUE);
  for (const variable of wide) {
    domains[variable] = bounds.contradictory
      ? []
      : clip(domains[variable], 0 - reach(-bounds.min[variable]), reach(bounds.max[variable]));
    if (domains[variable].length === 0 && !bounds.contradictory && !bounds.fits(variable)) {
      const { name = `the constant ${bounds.min[variable]}`, offset = 0 } = sources.get(variable) ?? {};
      builder.tooLarge(`${name} lies beyond ±${limit}, which the solver cannot hold exactly`, offset);
    }
  }
  const cut = bounds.contradictory ? [] : wide.filter((variable) => !bounds.fits(variable));
  return {
    truncated: cut.flatMap((variable) => sources.get(variable)?.name ?? []),
    refuseTruncation() {
      const variable = cut.find((candidate) => sources.has(candidate)) ?? cut[0];
      return refuse(sources.get(variable), Math.max(...hull(domains[variable]).map(Math.abs)));
    },
    searchIsProof(best) {
      if (cut.length === 0) return true;
      const { contradictory, min, max } = infer(best);
      const covered = (variable: number, [low, high] = hull(domains[variable])) =>
        min[variable] >= low && max[variable] <= high;
      return contradictory || cut.every((variable) => covered(variable));
    },
  };
}
