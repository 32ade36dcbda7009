// A task is a folder on the shared file system: all that a job needs, and in the end its result.

import { existsSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { extname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { checkSeconds, longestEvaluation, timedSolvers } from '../../evaluation/index.js';
import { orElse } from '../../support/errors.js';
import { sha256, writeDurably } from '../../support/files.js';
import { WORKER_ALLOWANCE_BYTES } from '../../targets/index.js';
import type { Problem } from '../../targets/types.js';
import type { EvaluationRequest, RunRequest } from '../executor.js';
import type { Resources, Slot } from './scheduler.js';

const START_UP_SECONDS = 120;

const JOB_PROCESS_BYTES = 128 * 2 ** 20;
const LOG_CHARACTERS = 2000;

const TASK = 'task.json';
const TICKET = 'ticket.json';
const RESULT = 'result.json';
export const LOG = 'log.txt';

export type Task = EvaluationRequest | RunRequest;

/** Where a task was submitted. It is written first, so that a restart finds every job that may exist. */
export interface Ticket extends Slot {
  /** The task's folder at the time. A job cannot follow it elsewhere. */
  readonly folder: string;
}

/** The most that a task can take: every run and check reaches its limit, and every solver's engine stays in memory. */
export function resourcesOf(task: Task): Resources {
  const [engines, seconds] =
    'goal' in task
      ? [
          timedSolvers(task.goal) + (task.goal.oracle ? 1 : 0),
          longestEvaluation(task.goal, (task.noise ?? task.retimeAbove) !== undefined),
        ]
      : [1, task.seconds + checkSeconds(task.seconds)];
  return {
    memoryBytes: JOB_PROCESS_BYTES + engines * (task.memoryBytes + WORKER_ALLOWANCE_BYTES),
    seconds: START_UP_SECONDS + seconds,
  };
}

/** The folder's name depends on what is asked and not on where the run lies, so a restart finds the same one. */
export function saveTask(runDirectory: string, spool: string, key: string, task: Task): string {
  const instance = readFileSync(task.instancePath);
  const portable = (path: string) => {
    const way = relative(runDirectory, path);
    return way.startsWith(`..${sep}`) || isAbsolute(way) ? path : join('..', relative(spool, path));
  };
  const instancePath = `instance${extname(task.instancePath)}`;
  const saved = withProblems({ ...task, instancePath }, (problem) => ({
    ...problem,
    path: portable(problem.path),
    includes: problem.includes.map(portable),
    parameters: problem.parameters.map(({ place: _, ...parameter }) => parameter),
  }));
  const text = JSON.stringify(saved, sortedKeys);
  // The noise, the order and a ladder's empty steps change as the run goes, so a restart may ask with others.
  const learnt = { noise: undefined, rivalOrder: undefined, repeatWithin: undefined };
  const asked = JSON.stringify({ ...saved, ...learnt }, (key, value) =>
    // A resumed run also names each solver's label in its choice, where a new run leaves it to be worked out.
    sortedKeys(key, key === 'choice' ? { ...value, label: undefined } : value),
  );
  const folder = join(spool, sha256([key, asked, sha256(instance)].join('\n')).slice(0, 20));
  if (!hasTask(folder)) {
    writeDurably(join(folder, instancePath), instance);
    writeDurably(join(folder, TASK), text);
  }
  return folder;
}

export function hasTask(folder: string): boolean {
  return existsSync(join(folder, TASK));
}

export function loadTask(folder: string): Task {
  const task: Task = JSON.parse(readFileSync(join(folder, TASK), 'utf8'));
  const absolute = (path: string) => resolve(folder, path);
  return withProblems({ ...task, instancePath: absolute(task.instancePath) }, (problem) => ({
    ...problem,
    path: absolute(problem.path),
    includes: problem.includes.map(absolute),
  }));
}

function withProblems(task: Task, change: (problem: Problem) => Problem): Task {
  return { ...task, problem: change(task.problem), ...(task.against && { against: change(task.against) }) };
}

export function saveTicket(ticket: Ticket): void {
  writeDurably(join(ticket.folder, TICKET), JSON.stringify(ticket));
}

export function loadTicket(folder: string): Ticket | undefined {
  return readJson(join(folder, TICKET));
}

export function dropTicket(folder: string): void {
  rmSync(join(folder, TICKET), { force: true });
}

export function saveResult(folder: string, result: object): void {
  writeDurably(join(folder, RESULT), JSON.stringify(result));
}

export function dropResult(folder: string): void {
  rmSync(join(folder, RESULT), { force: true });
}

/**
 * An NFS client that has failed to open a file goes on calling it missing for up to a minute. Opening its folder makes
 * the client ask the server again, so the result is read only once the folder lists it.
 */
export function loadResult<Result>(folder: string): Result | undefined {
  return orElse(() => readdirSync(folder), []).includes(RESULT) ? readJson(join(folder, RESULT)) : undefined;
}

/** Of a log, which may be missing. */
export function endOf(file: string): string {
  return existsSync(file) ? readFileSync(file, 'utf8').slice(-LOG_CHARACTERS).trim() : '';
}

/** A file that is missing, or that a network file system shows only in part, is not there yet. */
function readJson<Value>(file: string): Value | undefined {
  try {
    return JSON.parse(readFileSync(file, 'utf8'));
  } catch {
    return undefined;
  }
}

function sortedKeys(_key: string, value: unknown): unknown {
  if (typeof value !== 'object' || value === null || Array.isArray(value)) return value;
  return Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)));
}
