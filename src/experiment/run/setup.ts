import { isAbsolute } from 'node:path';
import { definitionOf, type RunRequest, solverKeys } from '../../evaluation/index.js';
import { extremeSource } from '../../generation/extremes/source.js';
import { openGenerator } from '../../generation/index.js';
import { canEdit, type Generator, type InstanceFormat } from '../../generation/types.js';
import { isDataFile } from '../../inputs/contents.js';
import { withCopies } from '../../inputs/copies.js';
import { thisMachine } from '../../processes/machine.js';
import type { Layer } from '../../settings/layer.js';
import type { Experiment } from '../../settings/resolve.js';
import { formatDuration } from '../../settings/units.js';
import type { Header } from '../../store/records.js';
import { rounded } from '../../store/summary.js';
import { InputError } from '../../support/errors.js';
import { didYouMean } from '../../support/suggest.js';
import { readText } from '../../support/text.js';
import { faultOfCommand, NO_MODEL_EXTENSION, problemOfPrograms } from '../../targets/index.js';
import type { Problem, Runner, TargetSolver } from '../../targets/types.js';
import { timingCaveats, uncheckedCaveats } from '../caveats.js';
import { fixedCost } from '../fixed-cost.js';
import { type GoalSetup, setUpGoal } from '../goal.js';
import type { RunOptions } from './types.js';

/** An experiment with everything that it names found and checked. */
export interface Setup extends GoalSetup<Experiment> {
  /** The caller closes it. */
  readonly generator: Generator;
}

type Measured = Pick<Header, 'machine' | 'fixedCosts'>;

/** Lends a new experiment whose model and samples are copies. Its shared data is in that model, if there is one. */
export function withCopiedInputs<Result>(
  asked: Experiment,
  { onEvent }: RunOptions,
  use: (copied: Experiment) => Promise<Result>,
): Promise<Result> {
  if (asked.problem.endsWith(NO_MODEL_EXTENSION)) {
    if (asked.data && isAbsolute(asked.problem))
      throw new InputError('the problem of an earlier run cannot take more shared data (--data)', {
        file: asked.problem,
      });
    for (const file of asked.data ?? []) {
      readText(file);
      if (!isDataFile(file)) throw new InputError('shared data is a .dzn, .json or .param file', { file });
    }
    return use(asked);
  }
  return withCopies(
    asked,
    (message) => onEvent?.({ type: 'note', message }),
    ({ problem, from, rules }) => {
      const copied = { ...asked, problem, from: asked.from && from, rules, data: undefined };
      if (!asked.against) return use(copied);
      return withCopies({ problem: asked.against, data: asked.data }, undefined, (other) =>
        use({ ...copied, against: other.problem }),
      );
    },
  );
}

/** Opens the source, and meanwhile warms `runner` and measures with it. Reading samples takes about as long as that does. */
export async function setUp(
  asked: Experiment,
  places: Layer['places'],
  runner: Runner,
  options: RunOptions,
  isNew = false,
): Promise<{ setup: Setup; measured: Measured }> {
  const found = await findSolversAndProblem(asked, places, options);
  const measuring = measure(found, runner, options);
  // If the source fails first, the caller closes the runner, and that error of the measuring is of no interest.
  measuring.catch(() => {});
  const generator = await generatorFor(found.experiment, found.problem, places, options, isNew);
  try {
    assertKnown(found.experiment, generator, places);
    return { setup: { ...found, generator }, measured: await measuring };
  } catch (error) {
    await generator.close();
    throw error;
  }
}

function findSolversAndProblem(
  asked: Experiment,
  places: Layer['places'],
  options: RunOptions,
): Promise<GoalSetup<Experiment>> {
  const { problem, check } = asked;
  const fault = check && faultOfCommand('check', check, process.cwd());
  if (fault) throw new InputError(`check: ${fault}`, places.check);
  const source = isAbsolute(problem)
    ? problem
    : (solvers: readonly TargetSolver[]) => problemOfPrograms(problem, solvers, check, asked.data);
  return setUpGoal(asked, source, places, options.signal, asked.from?.toSorted()[0]);
}

export async function generatorFor(
  experiment: Experiment,
  problem: Problem,
  places: Layer['places'],
  options: RunOptions,
  isNew = false,
): Promise<Generator> {
  const { from, keep, rules } = experiment;
  const isLoose = experiment.goal === 'faulty';
  const generator = await (options.openGenerator ?? openGenerator)(
    {
      path: experiment.generator,
      // A run keeps what probing found in `keep`.
      ...(from && { samples: { from, keep, rules, probes: isNew && !isLoose, ...(isLoose && { isLoose }) } }),
      repairPath: experiment.repair,
      parameters: experiment.parameters,
      rename: experiment.rename,
      places,
      problem: problem.language === 'none' ? undefined : problem,
      format: instanceFormat(problem),
      limits: { seconds: experiment.generatorTime, memoryBytes: experiment.memory },
    },
    options.signal,
  );
  if (!isLoose) return generator;
  if (canEdit(generator)) return extremeSource(generator, Object.keys(experiment.parameters ?? {}));
  await generator.close();
  throw new InputError('looking for faults needs a generator that has `edit` and `outline` too');
}

function assertKnown({ start = {} }: Experiment, { space }: Generator, places: Layer['places']): void {
  const numeric = space.parameters.filter(({ kind }) => kind !== 'categorical').map(({ name }) => name);
  const unknown = Object.keys(start).find((name) => !numeric.includes(name));
  if (unknown === undefined) return;
  const reason = `start: the generator has no numeric parameter "${unknown}".${didYouMean(unknown, numeric)}`;
  throw new InputError(reason, places[`start.${unknown}`]);
}

/**
 * A solver run that only asks whether an instance has a solution. It takes a complete solver if there is one, because an
 * incomplete one would go on to its limit, however small the instance is.
 */
export function satisfiabilityRequest(
  { experiment, problem, solvers }: Setup,
  instancePath: string,
  seconds: number,
): RunRequest {
  const all = Object.values(solvers);
  const solver = all.find(({ complete }) => complete) ?? all[0];
  const { memory: memoryBytes, clock, seed } = experiment;
  return { solver, problem, instancePath, seed, memoryBytes, clock, seconds };
}

export function instanceFormat(problem: Problem): InstanceFormat {
  return problem.format ?? (problem.language === 'essence' ? 'param' : 'dzn');
}

/** Tells the user what could make the results mean less than they seem to. */
export function announceCaveats({ experiment, solvers, problem, generator }: Setup, { onEvent }: RunOptions): void {
  const { oracle, ...timed } = solvers;
  const warnings = new Set(
    experiment.goal === 'faulty'
      ? solvers.solver?.warnings
      : [...timingCaveats(Object.values(timed), experiment), ...(oracle?.warnings ?? [])],
  );
  for (const message of uncheckedCaveats(Object.values(solvers), problem)) warnings.add(message);
  for (const message of generator.warnings ?? []) warnings.add(message);
  for (const message of generator.notes) onEvent?.({ type: 'note', message });
  for (const message of warnings) onEvent?.({ type: 'warning', message });
}

/** An instance that takes less than this many times a solver's fixed cost is mostly that cost. */
const FIXED_COST_FACTOR = 2;

/** Measures this machine and each solver's fixed cost, which leaves `runner` warm, and warns of a band that starts too low. */
async function measure(
  { experiment, solvers, problem }: GoalSetup<Experiment>,
  runner: Runner,
  options: RunOptions,
): Promise<Measured> {
  const { goal, minTime, maxTime, memory: memoryBytes, clock, executor } = experiment;
  const machine = thisMachine(clock);
  // Another executor's solvers need not exist here.
  if (options.createExecutor) return { machine };
  const fixedCosts: Header['fixedCosts'] = {};
  const limits = { seconds: executor === 'local' ? maxTime : 1, memoryBytes, clock };
  for (const key of solverKeys(solvers, definitionOf(goal).roles)) {
    const solver = solvers[key];
    const seconds =
      solver &&
      (await fixedCost({ solver, problem, limits }, runner, options.signal).catch((error: unknown) => {
        // The run is still made, so that it can be resumed.
        if (!options.signal?.aborted) throw error;
        return undefined;
      }));
    if (seconds === undefined) continue;
    fixedCosts[key] = rounded(seconds);
    // A minimum of 0 asks for trivial instances too.
    if (minTime === 0 || minTime > FIXED_COST_FACTOR * seconds) continue;
    const message =
      `${solver?.label} takes ${formatDuration(seconds)} on an empty instance here, so a minTime of ${formatDuration(minTime)} ` +
      `lets trivial instances in. Set --min-time above ${formatDuration(FIXED_COST_FACTOR * seconds)}.`;
    options.onEvent?.({ type: 'warning', message });
  }
  if (executor !== 'local') await runner.close();
  return { machine, fixedCosts };
}
