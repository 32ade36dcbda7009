import { spawnSync } from 'node:child_process';
import { type ProcessEntry, processTable } from './process-table.js';

/** Holds the marks of all trees that a process is in. Descendants inherit it even when they daemonise. */
export const MARK_VARIABLE = 'AUTOIG_PROCESS_TREES';

const KILL_ROUNDS = 200;
const KILL_PAUSE_MILLISECONDS = 2;

/** A session leader and all that descends from it, followed by parentage, by session and by an inherited mark. */
export class ProcessTree {
  /** The most CPU time that any look at the tree has accounted for. */
  cpuSeconds = 0;
  private members = new Map<number, ProcessEntry>();
  private strangers = new Set<number>();
  private departedCpuSeconds = 0;

  constructor(
    private readonly mark: string,
    private readonly root?: number,
  ) {}

  /** The members that ran at the latest look. */
  get running(): number[] {
    return [...this.members.values()].filter(({ zombie }) => !zombie).map(({ pid }) => pid);
  }

  /** Brings `cpuSeconds` up to date and returns the resident memory of the whole tree. */
  measure(): number {
    return this.refresh().reduce((bytes, member) => bytes + member.residentBytes, 0);
  }

  /** Asks every member to finish. */
  terminate(): void {
    if (process.platform === 'win32') this.kill();
    else for (const { pid } of this.refresh()) send(pid, 'SIGTERM');
  }

  /** Returns once no member runs. Members may fork meanwhile, hence the rounds. */
  kill(): void {
    if (process.platform === 'win32') {
      if (this.root) spawnSync('taskkill', ['/T', '/F', '/PID', String(this.root)], { windowsHide: true });
      return;
    }
    const pause = new Int32Array(new SharedArrayBuffer(4));
    for (let round = 0; round < KILL_ROUNDS; round++) {
      const running = this.refresh().filter((member) => !member.zombie);
      if (running.length === 0) return;
      for (const { pid } of running) send(pid, 'SIGKILL');
      Atomics.wait(pause, 0, 0, KILL_PAUSE_MILLISECONDS);
    }
  }

  private refresh(): ProcessEntry[] {
    const table = processTable();
    const members = new Map<number, ProcessEntry>();
    const strangers = new Set<number>();
    for (const pid of table.pids) {
      const entry = this.strangers.has(pid) ? undefined : table.entry(pid);
      const belongs =
        entry &&
        (this.members.has(pid) ||
          pid === this.root ||
          entry.leader === this.root ||
          members.has(entry.parent) ||
          this.members.has(entry.parent) ||
          table.environment(pid).includes(this.mark));
      if (belongs) members.set(pid, withKnownCpuTime(entry, this.members.get(pid)));
      else strangers.add(pid);
    }
    for (const gone of this.members.values()) {
      // On Linux, the time of a member that another one waited for now shows in that one's total.
      const isInherited = this.members.get(gone.parent)?.reapedCpuSeconds !== undefined;
      if (!members.has(gone.pid) && !isInherited) this.departedCpuSeconds += totalCpuSeconds(gone);
    }
    this.members = members;
    this.strangers = strangers;
    const entries = [...members.values()];
    const seen = entries.reduce((seconds, entry) => seconds + totalCpuSeconds(entry), this.departedCpuSeconds);
    this.cpuSeconds = Math.max(this.cpuSeconds, seen);
    return entries;
  }
}

/** The `ps` of macOS shows no CPU time for a process that has ended and has not been waited for yet. */
function withKnownCpuTime(entry: ProcessEntry, earlier?: ProcessEntry): ProcessEntry {
  return entry.zombie && earlier && earlier.cpuSeconds > entry.cpuSeconds
    ? { ...entry, cpuSeconds: earlier.cpuSeconds }
    : entry;
}

function totalCpuSeconds(entry: ProcessEntry): number {
  return entry.cpuSeconds + (entry.reapedCpuSeconds ?? 0);
}

function send(pid: number, signal: NodeJS.Signals): void {
  try {
    process.kill(pid, signal);
  } catch {
    // It has ended by itself.
  }
}
