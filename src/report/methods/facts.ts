// What the runs, rankings and verifications of a report recorded about how they were made, each fact as a phrase.
import { solverKeys } from '../../evaluation/index.js';
import type { Clock } from '../../processes/clock.js';
import type { Machine } from '../../processes/machine.js';
import type { SolverSetting } from '../../settings/schema.js';
import { formatDuration, formatMemory, parseDuration } from '../../settings/units.js';
import type { Judging, Solvers } from '../../store/index.js';
import { counted, shellWord } from '../../support/words.js';
import { buildsOf, readVerificationJournal } from '../../verification/records.js';
import { type NamedRanking, type NamedRun, type NamedVerification, type Sources, studyOf } from '../sources.js';

const CLOCKS: Readonly<Record<Clock, string>> = {
  net: 'wall-clock time without any wait for a core',
  wall: 'wall-clock time',
  cpu: 'CPU time',
};
const BUILDS: Readonly<Record<string, string>> = { wasm: 'WebAssembly', javascript: 'JavaScript' };

export type Topic =
  | 'autoig'
  | 'solver'
  | 'referee'
  | 'alias'
  | 'build'
  | 'machine'
  | 'clock'
  | 'minTime'
  | 'maxTime'
  | 'memory'
  | 'strategy'
  | 'seed'
  | 'scoring';

/**
 * The facts of one run, ranking or verification. A topic that does not apply to it is absent. One that applies has
 * several values if they changed on the way, and none if it was not recorded.
 */
export interface Facts extends Readonly<Partial<Record<Topic, readonly string[]>>> {
  /** Such as "graded run". */
  readonly kind: string;
}

export function factsOfAll(sources: Sources): Facts[] {
  const { runs, rankings, verifications } = sources;
  return [
    ...runs.map((run) => runFacts(run, studyOf(run, sources)?.settings.seed)),
    ...rankings.map(rankingFacts),
    ...verifications.map(verificationFacts),
  ];
}

/** The seed of a run in a study follows from that of the study, which is the one that a reader needs. */
function runFacts({ header, entries }: NamedRun, studySeed?: number): Facts {
  const { experiment } = header;
  const { goal, strategy, seed, executor } = experiment;
  const starts = [header, ...entries.filter((entry) => entry.type === 'resume')];
  const nodes = entries.map((entry) => (entry.type === 'evaluation' ? entry.machine : undefined));
  // On a cluster, the machine on which a run starts times nothing.
  const isRemote = executor === 'slurm';
  const kinds: Partial<Record<typeof goal, string>> = { compared: 'comparison run', faulty: 'fuzzing run' };
  return {
    kind: kinds[goal] ?? `${goal} run`,
    autoig: starts.map(({ autoig }) => autoig),
    ...solverFacts(starts.map(({ solvers }) => ({ solvers, settings: experiment }))),
    machine: machineTexts([...(isRemote ? [] : starts.map(({ machine }) => machine)), ...nodes]),
    ...limitFacts([experiment]),
    // Comparing and fuzzing have strategies of their own, whatever this setting says.
    ...(!(goal in kinds) && { strategy: [strategy] }),
    seed: [String(studySeed ?? seed)],
  };
}

function rankingFacts({ plan, solvers, standings, scoring, wholeSeconds, limitSeconds }: NamedRanking): Facts {
  const builds = solvers.map((solver, at) => buildText(solver, plan?.solvers[at]?.choice));
  // A plan of the first release has neither a machine nor a clock, and is read with a default for the clock.
  const hasClock = plan !== undefined && (plan.machine !== undefined || plan.preferences.executor === 'slurm');
  return {
    kind: 'ranking',
    solver: builds.length > 0 ? builds : standings.map(({ solver }) => solver),
    build: builds,
    machine: machineTexts([plan?.machine]),
    clock: hasClock ? [CLOCKS[plan.clock]] : [],
    // The Challenge's results do not state their limit, so that of their ranking is a guess.
    maxTime: plan ? [exactDuration(limitSeconds)] : [],
    memory: plan ? [formatMemory(plan.memoryBytes)] : [],
    seed: plan ? [String(plan.seed)] : [],
    scoring: [`${scoring} score${wholeSeconds ? ' on whole seconds' : ''}`],
  };
}

function verificationFacts({ directory }: NamedVerification): Facts {
  const journal = readVerificationJournal(directory);
  const { plan, results } = journal;
  const settings = plan.experiments.map((experiment) => experiment.settings);
  const nodes = results.flatMap(({ machine }) => machine ?? []);
  return {
    kind: 'verification',
    ...solverFacts(buildsOf(journal).flatMap((all, at) => all.map((solvers) => ({ solvers, settings: settings[at] })))),
    machine: machineTexts(nodes.length > 0 ? nodes : [plan.machine]),
    ...limitFacts(settings),
  };
}

function solverFacts(uses: readonly { solvers: Solvers; settings: Judging }[]): Omit<Facts, 'kind'> {
  const all = uses.flatMap(({ solvers, settings }) =>
    solverKeys(solvers).flatMap((key) => {
      const solver = solvers[key];
      return solver ? { ...solver, isReferee: key === 'oracle', text: buildText(solver, settings[key]) } : [];
    }),
  );
  const texts = (referees: boolean) => all.filter(({ isReferee }) => isReferee === referees).map(({ text }) => text);
  const alias = all.flatMap(({ label, name }) => (label.includes(name) ? [] : `${label} stands for ${name}`));
  return { solver: texts(false), referee: texts(true), alias };
}

function buildText(
  { label, version, build, mixed }: { label: string; version: string; build: string; mixed?: boolean },
  choice?: SolverSetting,
): string {
  const flags = choice?.flags?.map(shellWord).join(' ');
  return [
    // The version of a solver that is built on another starts with that one's name.
    /^\p{L}/u.test(version) ? `${label} [${version}]` : `${label} ${version}`,
    `as a ${BUILDS[build] ?? build} build`,
    mixed && 'that changed on the way',
    flags && !label.includes(flags) && `with the flags ${flags}`,
    choice?.freeSearch === false && "under the model's search",
  ]
    .filter(Boolean)
    .join(' ');
}

function machineTexts(machines: readonly (Machine | undefined)[]): string[] {
  return machines
    .filter((machine) => machine !== undefined)
    .map(({ cpu, cores, platform, node }) => `${cpu} (${counted(cores, 'usable core')}, ${platform}, Node.js ${node})`);
}

function limitFacts(settings: readonly Judging[]): Omit<Facts, 'kind'> {
  // Fuzzing wants faults at any time.
  const minTimes = settings.flatMap(({ goal, minTime }) => (goal === 'faulty' ? [] : exactDuration(minTime)));
  return {
    clock: settings.flatMap(({ clock }) => (clock ? CLOCKS[clock] : [])),
    maxTime: settings.map(({ maxTime }) => exactDuration(maxTime)),
    memory: settings.flatMap(({ memory }) => (memory ? formatMemory(memory) : [])),
    ...(minTimes.length > 0 && { minTime: minTimes }),
  };
}

/** `formatDuration` rounds, and a limit must be given as it was set. */
function exactDuration(seconds: number): string {
  const short = formatDuration(seconds);
  return parseDuration(short) === seconds ? short : `${seconds}s`;
}
