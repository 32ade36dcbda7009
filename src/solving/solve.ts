import { extname } from 'node:path';
import {
  checkSolution,
  compile,
  DeadlineError,
  parseParameters,
  printParameters,
  readSpecification,
  violation,
} from '../essence/index.js';
import { formatSolution, outputVariables, readFlatZinc } from '../formats/flatzinc/index.js';
import { readMinion } from '../formats/minion/index.js';
import { type Model, type SearchOptions, Solver } from '../solver/index.js';
import { beginActivity, refreshActivity } from '../support/activity.js';
import { formatPlace, InputError } from '../support/errors.js';
import { readText } from '../support/text.js';
import { counted } from '../support/words.js';

export interface SolveOptions {
  /** The parameter file of an Essence model. */
  readonly parameters?: string;
  /**
   * `one` finds a solution, or an optimum. `all` finds every solution, or every improving one. `count` counts the
   * solutions of the constraints, whatever the objective.
   */
  readonly mode?: 'one' | 'all' | 'count';
  readonly seconds?: number;
  readonly seed?: number;
  /** Receives solutions in the syntax of the model's language: with `one` only the last, with `count` none. */
  readonly onSolution?: (text: string) => void;
}

export interface SolveResult {
  readonly status: 'satisfiable' | 'optimal' | 'unsatisfiable' | 'unknown';
  readonly solutions: number;
  /** The whole space was searched, so `solutions` is exact. */
  readonly complete: boolean;
  readonly objective?: number;
  readonly nodes: number;
  /** Reading and compiling included. */
  readonly seconds: number;
}

const SHOWN_EVERY = 1000;

interface Loaded {
  readonly model: Model;
  readonly search: SearchOptions;
  print(values: Int32Array): string;
  searchIsProof?(objective?: number): boolean;
}

/** Runs the built-in solver on an `.essence`, `.fzn` or `.minion` file. */
export function solveFile(
  file: string,
  { parameters, mode = 'one', seconds, seed, onSolution }: SolveOptions = {},
): SolveResult {
  const startedMs = performance.now();
  const elapsed = (): number => (performance.now() - startedMs) / 1000;
  const loaded = load(file, parameters, seconds && startedMs + 1000 * seconds);
  if (!loaded)
    return { status: 'unknown', solutions: 0, complete: false, nodes: 0, seconds: Number(elapsed().toFixed(3)) };
  const { model, search, print, searchIsProof } = loaded;
  const optimised = mode === 'count' ? undefined : model.objective;
  const progress = { solutions: 0, best: '' };
  const endActivity = beginActivity(() => [
    `Searching: ${counted(progress.solutions, 'solution')} so far${progress.best}`,
  ]);
  const { stop, solutions, values, nodes } = new Solver(model).solve({
    ...search,
    seed,
    seconds: seconds && Math.max(0, seconds - elapsed()),
    ignoreObjective: !optimised,
    ...(optimised && { distinctOn: undefined }),
    ...(mode !== 'one' && { restarts: false }),
    solutionLimit: mode === 'one' && !optimised ? 1 : Number.POSITIVE_INFINITY,
    onSolution(found) {
      if (mode === 'all') onSolution?.(print(found));
      if (optimised) progress.best = `, objective ${found[optimised.variable]}`;
      // Counting can find millions of solutions in a second.
      if (++progress.solutions < SHOWN_EVERY || optimised || progress.solutions % SHOWN_EVERY === 0) refreshActivity();
    },
  });
  endActivity();
  if (mode === 'one' && values) onSolution?.(print(values));

  const objective = optimised && values?.[optimised.variable];
  const complete = stop === 'complete' && (searchIsProof?.(objective) ?? true);
  const found = complete && optimised ? 'optimal' : 'satisfiable';
  const status = solutions > 0 ? found : complete ? 'unsatisfiable' : 'unknown';
  return { status, solutions, complete, objective, nodes, seconds: Number(elapsed().toFixed(3)) };
}

/** Nothing when compiling passes the deadline. */
function load(file: string, parameters: string | undefined, deadline: number | undefined): Loaded | undefined {
  const extension = extname(file).toLowerCase();
  try {
    if (extension === '.essence') return loadEssence(file, parameters, deadline);
  } catch (error) {
    if (error instanceof DeadlineError) return undefined;
    throw error;
  }
  if (extension !== '.fzn' && extension !== '.minion') {
    throw new InputError('the built-in solver reads .essence, .fzn and .minion files', { file });
  }
  if (parameters !== undefined)
    throw new InputError('only an Essence model takes a parameter file', { file: parameters });
  return extension === '.fzn' ? loadFlatZinc(file) : loadMinion(file);
}

function loadEssence(file: string, parameters: string | undefined, deadline: number | undefined): Loaded {
  const specification = readSpecification(file);
  const [given] = specification.givens;
  if (given && parameters === undefined) {
    throw new InputError(`the given "${given.name}" needs a value from a parameter file`, given.place);
  }
  const bindings =
    parameters === undefined ? new Map() : parseParameters(readText(parameters), parameters, specification);
  const violated = violation(specification, bindings);
  if (violated) throw new InputError(violated.reason, violated.place);
  const { model, finds } = compile(specification, bindings, { deadline });
  return {
    model,
    search: { distinctOn: finds.flatMap(({ variables }) => variables) },
    print(values) {
      const solution = new Map(finds.map(({ name, decode }) => [name, decode(values)]));
      const check = checkSolution(specification, bindings, solution);
      if (!check.valid)
        throw new Error(`the solver's solution breaks ${formatPlace(check.place)}, which is a fault in autoig`);
      return printParameters(solution);
    },
  };
}

function loadFlatZinc(file: string): Loaded {
  const { model, phases, restarts, outputs, searchIsProof } = readFlatZinc(readText(file), file);
  const search = {
    phases: phases.length > 0 ? phases : undefined,
    restarts,
    distinctOn: outputs.length > 0 ? outputVariables(outputs) : undefined,
  };
  return { model, search, print: (values) => formatSolution(outputs, values), searchIsProof };
}

function loadMinion(file: string): Loaded {
  const { model, options, outputs } = readMinion(readText(file), file);
  const print = (values: Int32Array): string =>
    outputs
      .map(({ name, variables }) => `${name} = ${variables.map((variable) => values[variable]).join(' ')}\n`)
      .join('');
  return { model, search: options, print };
}
