// From the journal of a ranking to its contests: a crash or a wrong answer counts as unsolved.
import { basename, join } from 'node:path';
import {
  type Fault,
  failure,
  type Performance,
  performanceOf,
  type RunRecord,
  refutation,
  type StandingsOptions,
} from '../evaluation/index.js';
import { areSameBuilds, type Build } from '../experiment/builds.js';
import type { FaultContext } from '../store/index.js';
import type { Sense } from '../targets/types.js';
import { type Answer, type Claimed, type RankedContest, type Ranking, rankingOf } from './ranking.js';
import { buildsOf, keyOf, type Place, type Plan, type Result } from './records.js';

/** Scores the instances that every solver has had. `onRefuted` hears of each proof that a checked solution refutes. */
export function judge(
  plan: Plan,
  results: readonly Result[],
  options: StandingsOptions,
  onRefuted?: (place: Place, fault: Fault) => void,
): Ranking {
  const table = plan.instances.map((): Result[] => []);
  for (const result of results) table[result.instance][result.solver] = result;
  const finished = [...table.keys()].filter((instance) => plan.solvers.every((_, solver) => table[instance][solver]));

  const faults: Ranking['faults'] = [];
  const contests = finished.map((instance): RankedContest => {
    const { path, problem, source } = plan.instances[instance];
    const { sense, name } = plan.problems[problem];
    const row = table[instance].map((result): { outcome: Answer; performance: Performance; claim?: Claimed } => {
      const { run } = result;
      const refuted = result.fault ? undefined : refute(sense, result, table[instance]);
      if (refuted) onRefuted?.(result, refuted);
      const fault = result.fault ?? refuted;
      if (!fault) return { outcome: outcomeOf(sense, run), performance: performanceOf(sense, run) };
      const { kind, reason } = fault;
      faults.push({ kind, solver: run.solver, instance: basename(path), reason, folder: faultFolder(result) });
      const claim = { outcome: run.claim, seconds: run.seconds, objective: run.objective };
      return { outcome: kind, performance: failure(plan.limitSeconds), ...(kind === 'wrong-answer' && { claim }) };
    });
    return {
      name: basename(path),
      problem: name,
      source,
      sense,
      limitSeconds: plan.limitSeconds,
      outcomes: row.map(({ outcome }) => outcome),
      claims: row.map(({ claim }) => claim),
      performances: row.map(({ performance }) => performance),
    };
  });
  const solvers = buildsOf(plan, results).map((builds, index) =>
    described(builds.length > 0 ? builds : [plan.solvers[index]]),
  );
  const labels = solvers.map(({ label }) => label);
  const unfinished = plan.instances.length - finished.length || undefined;
  return { ...rankingOf(labels, contests, plan.limitSeconds, options), unfinished, solvers, faults };
}

function described(builds: readonly Build[]): Ranking['solvers'][number] {
  const [{ label, version, build }] = builds;
  if (areSameBuilds(builds, builds.slice(1))) return { label, version, build };
  return { label, version: [...new Set(builds.map((each) => each.version))].join(' and '), build, mixed: true };
}

export function faultContext(directory: string, plan: Plan, place: Place): FaultContext {
  const instance = plan.instances[place.instance];
  return {
    solver: plan.solvers[place.solver].choice,
    problemPath: join(directory, plan.problems[instance.problem].path),
    instancePath: join(directory, instance.path),
    memoryBytes: plan.memoryBytes,
  };
}

export function faultFolder(place: Place): string {
  return `faults/${keyOf(place)}`;
}

function refute(sense: Sense, { run, proofOutput = '' }: Result, rivals: readonly Result[]): Fault | undefined {
  const reason = rivals
    .filter((rival) => rival.run.check === 'valid' || rival.run.unchecked)
    .map((rival) =>
      refutation(sense, run, rival.run)?.concat(rival.run.unchecked ? ', which could not be checked' : ''),
    )
    .find((found) => found !== undefined);
  if (reason === undefined) return undefined;
  const { solver, seed, limitSeconds } = run;
  return { kind: 'wrong-answer', solver, seed, limitSeconds, reason, output: proofOutput };
}

function outcomeOf(sense: Sense, run: RunRecord): Answer {
  const { solved, proved } = performanceOf(sense, run);
  if (proved) return run.claim === 'unsatisfiable' ? 'unsatisfiable' : 'optimal';
  if (solved) return 'satisfiable';
  if (run.claim === 'unbounded' || run.claim === 'unsatisfiable-or-unbounded') return run.claim;
  return run.stop === 'memory-limit' ? 'memory-limit' : 'unknown';
}
