import type { RunRecord } from '../evaluation/index.js';
import type { Clock } from '../processes/clock.js';
import { type Machine, usableCores } from '../processes/machine.js';
import type { Settings } from '../settings/schema.js';
import { isChecked } from '../targets/index.js';
import type { Problem, TargetSolver } from '../targets/types.js';

/** What could make the times of some solvers mean less than they seem to. */
export function timingCaveats(
  solvers: readonly TargetSolver[],
  { executor, jobs = 1 }: Pick<Settings, 'executor' | 'jobs'>,
): string[] {
  const caveats = solvers.flatMap(({ warnings }) => warnings);
  const wasm = solvers.filter(({ build }) => build === 'wasm').map(({ label }) => label);
  if (wasm.length > 0 && wasm.length < solvers.length) {
    const others = solvers.filter(({ build }) => build !== 'wasm');
    const choice = others.some(({ build }) => build === 'native')
      ? ' Where a solver has both builds, choose one with a prefix, as in embedded:gecode or native:chuffed.'
      : '';
    caveats.push(
      `Some solvers are WebAssembly builds (${wasm.join(', ')}) and some are not (${others.map(({ label }) => label).join(', ')}), ` +
        `so times reflect the builds as well as the solvers.${choice}`,
    );
  }
  if (executor !== 'slurm' && jobs > usableCores()) {
    caveats.push(`${jobs} jobs share ${usableCores()} cores, so solvers will wait for each other. Lower --jobs.`);
  }
  return caveats;
}

export function uncheckedCaveats(solvers: readonly TargetSolver[], problem: Problem): string[] {
  return solvers
    .filter((solver) => !isChecked(solver, problem))
    .map(({ label }) => `The solutions of ${label} are unchecked, and count as they are. Give it a "check" command.`);
}

/** Speeds that differ by less than this factor may be one machine on two days; by less than the next, two CPU models. */
const [SAME_SPEED, SAME_SPEED_OF_MODELS] = [1.7, 1.15];

/** A warning when times from two machines do not compare. */
export function changedSpeed(before: Machine | undefined, now: Machine | undefined): string[] {
  if (!before || !now) return [];
  const factor = Math.max(before.speed / now.speed, now.speed / before.speed);
  if (factor < (before.cpu === now.cpu ? SAME_SPEED : SAME_SPEED_OF_MODELS)) return [];
  const change = `${factor.toFixed(1)} times ${now.speed > before.speed ? 'faster' : 'slower'}`;
  return [
    `Solvers now run on a machine (${now.cpu}) that is ${change} than the earlier one (${before.cpu}), so their times are not comparable.`,
  ];
}

/** The load is judged over runs of this much wall time together. */
const LOAD_SECONDS = 1.5;
/** Workers that warm up beside a solver make it wait for up to a third of the time. */
const BUSY_SHARE = 0.4;
const REMINDER_MS = 3_600_000;

/** Watches finished runs for a busy machine, and for nodes of a cluster that differ in speed. */
export class LoadWatch {
  private wallSeconds = 0;
  private waitSeconds = 0;
  private quietUntilMs = 0;
  private firstNode?: Machine;
  private readonly otherModels = new Set<string>();

  constructor(
    private readonly clock: Clock,
    private readonly onWarning?: (message: string) => void,
  ) {}

  observe({ runs, machine }: { readonly runs: readonly RunRecord[]; readonly machine?: Machine }): void {
    this.firstNode ??= machine;
    for (const message of changedSpeed(this.firstNode, machine)) {
      if (machine && !this.otherModels.has(machine.cpu)) this.onWarning?.(`${message} Ask Slurm for one kind of node.`);
      if (machine) this.otherModels.add(machine.cpu);
    }
    for (const { wallSeconds = 0, waitSeconds = 0 } of runs) {
      this.wallSeconds += wallSeconds;
      this.waitSeconds += waitSeconds;
    }
    if (this.wallSeconds < LOAD_SECONDS) return;
    const share = this.waitSeconds / this.wallSeconds;
    this.wallSeconds = this.waitSeconds = 0;
    if (share < BUSY_SHARE || performance.now() < this.quietUntilMs) return;
    this.quietUntilMs = performance.now() + REMINDER_MS;
    const effect =
      this.clock === 'wall'
        ? 'The wall clock charges them for it, so verdicts are wrong: free the machine, or start again with --clock net.'
        : 'They are not charged for it, but the work takes longer, and shared caches still slow them.';
    this.onWarning?.(
      `The machine is busy: solvers spend ${Math.round(100 * share)}% of their wall time waiting for a core. ${effect}`,
    );
  }
}
