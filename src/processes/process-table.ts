import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { codeOf, orElse } from '../support/errors.js';
import { waitIn } from './clock.js';

export interface ProcessEntry {
  readonly pid: number;
  readonly parent: number;
  /** The session on Linux, the process group elsewhere. */
  readonly leader: number;
  readonly residentBytes: number;
  readonly cpuSeconds: number;
  /** CPU time of the children that it has waited for. Only Linux tells that. */
  readonly reapedCpuSeconds?: number;
  readonly zombie: boolean;
  /** In ticks since the machine started, on Linux. */
  readonly started?: number;
}

/** What the platform tells about running processes at one moment. */
export interface ProcessTable {
  readonly pids: readonly number[];
  entry(pid: number): ProcessEntry | undefined;
  environment(pid: number): string;
}

/** How often a look at the table is affordable: `/proc` is cheap, `ps` is a process. */
export const SAMPLE_MILLISECONDS = process.platform === 'linux' ? 50 : 500;

export function processTable(): ProcessTable {
  if (process.platform === 'linux') {
    const pids = readdirSync('/proc').map(Number).filter(Number.isInteger);
    return { pids, entry: procEntry, environment: (pid) => readProc(pid, 'environ') };
  }
  const entries = new Map((process.platform === 'win32' ? [] : psEntries()).map((entry) => [entry.pid, entry]));
  return { pids: [...entries.keys()], entry: (pid) => entries.get(pid), environment: () => '' };
}

/** CPU time of the children that this process has waited for; 0 where that is not known. */
export function reapedCpuSeconds(): number {
  return procEntry(process.pid)?.reapedCpuSeconds ?? 0;
}

/** Tells a process from a later one with its id, where the platform says when it started. Nothing if it is dead. */
export function startTime(pid: number): string | undefined {
  if (process.platform === 'linux') {
    const entry = procEntry(pid);
    return entry && !entry.zombie ? String(entry.started) : undefined;
  }
  try {
    return process.kill(pid, 0) && 'unknown';
  } catch (error) {
    return codeOf(error) === 'EPERM' ? 'unknown' : undefined;
  }
}

export interface Thread {
  readonly id: string;
  readonly waitSeconds: number;
}

/** Empty where the system does not say how long threads have waited for a core. */
export function threadsOf(pid: number): Thread[] {
  return threadIds(pid).flatMap((id) => {
    const waitSeconds = waitIn(readProc(pid, `task/${id}/schedstat`));
    return waitSeconds === undefined ? [] : [{ id, waitSeconds }];
  });
}

/** Whether a thread of this process, besides the main one, is running or waiting for a core. */
export function helperThreadIsBusy(): boolean {
  const { pid } = process;
  return threadIds(pid).some((id) => id !== String(pid) && /\) R [^)]*$/.test(readProc(pid, `task/${id}/stat`)));
}

function threadIds(pid: number): string[] {
  return orElse(() => readdirSync(`/proc/${pid}/task`), []);
}

// The kernel reports times in USER_HZ, which is 100 on every architecture that Node runs on.
const TICKS_PER_SECOND = 100;

function procEntry(pid: number): ProcessEntry | undefined {
  const stat = readProc(pid, 'stat');
  if (!stat) return undefined;
  // The command name, in brackets, may hold spaces. Field numbers are those of proc(5).
  const fields = stat.slice(stat.lastIndexOf(')') + 2).split(' ');
  const field = (number: number): number => Number(fields[number - 3]);
  return {
    pid,
    parent: field(4),
    leader: field(6),
    get residentBytes() {
      return 1024 * Number(/^VmRSS:\s*(\d+)/m.exec(readProc(pid, 'status'))?.[1] ?? 0);
    },
    cpuSeconds: (field(14) + field(15)) / TICKS_PER_SECOND,
    reapedCpuSeconds: (field(16) + field(17)) / TICKS_PER_SECOND,
    zombie: fields[0] === 'Z' && field(20) <= 1,
    started: field(22),
  };
}

/** Empty when the process has gone or is someone else's. */
function readProc(pid: number, name: string): string {
  return orElse(() => readFileSync(`/proc/${pid}/${name}`, 'latin1'), '');
}

function psEntries(): ProcessEntry[] {
  return parsePs(execFileSync('ps', ['-A', '-o', 'pid=,ppid=,pgid=,rss=,time=,state='], { encoding: 'utf8' }));
}

export function parsePs(listing: string): ProcessEntry[] {
  return listing
    .trim()
    .split('\n')
    .map((line) => {
      const [pid, parent, leader, kibibytes, time, state] = line.trim().split(/\s+/);
      const [clock, days = '0'] = time.split('-').reverse();
      return {
        pid: Number(pid),
        parent: Number(parent),
        leader: Number(leader),
        residentBytes: 1024 * Number(kibibytes),
        cpuSeconds: 86_400 * Number(days) + clock.split(':').reduce((sum, part) => 60 * sum + Number(part), 0),
        zombie: state.startsWith('Z'),
      };
    });
}
