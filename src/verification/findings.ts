// What a verification has found so far, and the files that hold it.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { geometricMean, sampleRankCorrelation } from 'simple-statistics';
import type { Status } from '../evaluation/index.js';
import { areSameBuilds } from '../experiment/builds.js';
import { writeCsv } from '../store/index.js';
import { writeDurably } from '../support/files.js';
import { buildsOf, type Plan, type Result, readVerificationJournal } from './records.js';

const FEWEST_TO_CORRELATE = 3;
/** It is written last, so it shows that nothing is left to do. */
const FINDINGS = 'verification.json';

export interface VerifiedInstance {
  readonly file: string;
  readonly sha256: string;
  readonly kept: boolean;
  readonly before: { readonly status: Status; readonly seconds?: number };
  /** With `censored`, the run was cut off and `seconds` is a lower bound. `rival` is the base solver, of several, that decided. */
  readonly after: {
    readonly status: Status;
    readonly seconds?: number;
    readonly censored?: boolean;
    readonly rival?: string;
  };
  readonly faults: Result['faults'];
}

export interface Verification extends Pick<Plan, 'source' | 'machine' | 'lost'> {
  readonly solvers: Plan['experiments'][number]['solvers'][];
  /** A solver changed on the way. `solvers` has the builds that the verification started with. */
  readonly mixedBuilds?: true;
  readonly kept: number;
  /** How many instances have yet to be judged again. */
  readonly unfinished: number;
  /** The geometric mean of the new time over the old. */
  readonly timeRatio?: number;
  /** Spearman's, of the old and the new times. */
  readonly rankCorrelation?: number;
  readonly instances: readonly VerifiedInstance[];
}

/** Reads a verification, finished or not, without writing to it. */
export function readVerification(directory: string): Verification {
  const { plan, results } = readVerificationJournal(directory);
  const instances = results
    .toSorted((a, b) => a.instance - b.instance)
    .map(({ instance, status, seconds, censored, rival, faults }) => {
      const { file, sha256, before } = plan.instances[instance];
      const after = { status, seconds, censored, ...(rival !== undefined && { rival }) };
      return { file, sha256, kept: status === before.status, before, after, faults };
    });
  const times = instances.flatMap(({ before, after }) =>
    before.seconds && after.seconds ? [[before.seconds, after.seconds]] : [],
  );
  const columns = [0, 1].map((side) => times.map((pair) => pair[side]));
  const comparable = times.length >= FEWEST_TO_CORRELATE && columns.every((column) => new Set(column).size > 1);
  const isMixed = buildsOf({ plan, results }).some((builds) =>
    builds.slice(1).some((later, index) => !areSameBuilds(builds[index], later)),
  );
  return {
    source: plan.source,
    machine: plan.machine ?? results.at(0)?.machine,
    solvers: plan.experiments.map(({ solvers }) => solvers),
    ...(isMixed && { mixedBuilds: true }),
    kept: instances.filter(({ kept }) => kept).length,
    unfinished: plan.instances.length - instances.length,
    timeRatio: times.length > 0 ? geometricMean(times.map(([before, after]) => after / before)) : undefined,
    rankCorrelation: comparable ? sampleRankCorrelation(columns[0], columns[1]) : undefined,
    lost: plan.lost,
    instances,
  };
}

/** Whether every instance is judged and the findings are on disk. */
export function isFinished(directory: string): boolean {
  return existsSync(join(directory, FINDINGS)) && readVerification(directory).unfinished === 0;
}

export function writeVerification(directory: string, verification: Verification): void {
  writeCsv(
    join(directory, 'verification.csv'),
    ['instance', 'kept', 'statusBefore', 'statusAfter', 'secondsBefore', 'secondsAfter', 'cutOff'],
    verification.instances.map(({ file, kept, before, after }) => [
      file,
      kept,
      before.status,
      after.status,
      before.seconds,
      after.seconds,
      after.censored === true,
    ]),
  );
  writeDurably(join(directory, FINDINGS), `${JSON.stringify(verification, null, 2)}\n`);
}

/** One sentence on the whole. */
export function findingsOf({ kept, instances, timeRatio, rankCorrelation }: Verification): string {
  const share = instances.length > 0 ? ` (${Math.floor((100 * kept) / instances.length)}%)` : '';
  const ratio = timeRatio === undefined ? '' : ` New times are ${timeRatio.toFixed(2)} times the old`;
  const correlation = rankCorrelation === undefined ? '' : `, with a rank correlation of ${rankCorrelation.toFixed(2)}`;
  return `${kept} of ${instances.length} instances keep their verdict${share}.${ratio}${correlation}${ratio && '.'}`;
}

/** The hashes of the instances that kept their verdict in the last of these verifications to judge them. */
export function passedIn(directories: readonly string[]): Set<string> {
  const instances = directories.flatMap((directory) => readVerification(directory).instances);
  const latest = new Map(instances.map(({ sha256, kept }) => [sha256, kept]));
  return new Set([...latest].flatMap(([hash, kept]) => (kept ? [hash] : [])));
}
