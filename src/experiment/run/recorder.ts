import { existsSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { basename, join } from 'node:path';
import { isAccepted } from '../../evaluation/index.js';
import { problemOf } from '../../evaluation/instance-runs.js';
import { writeFault } from '../../store/faults.js';
import { JournalWriter } from '../../store/journal.js';
import { updateLadderFolder } from '../../store/ladder-folder.js';
import type { Lock } from '../../store/lock.js';
import type { Evaluation, Resumption } from '../../store/records.js';
import { acceptedOf, JOURNAL, type Run } from '../../store/run.js';
import { rounded, type Summary, writeSummary } from '../../store/summary.js';
import { writeDurably } from '../../support/files.js';
import { otherSideOf } from '../sides.js';
import type { Schedule } from './schedule.js';
import type { Setup } from './setup.js';
import type { FinishedTrial } from './trials.js';

const SUMMARY_INTERVAL_MS = 5000;
/** Rewriting the summary and listing the elites get dearer as a run grows, so they get rarer by this much. */
const RARITY = 100;

/** Writes a run. Whatever an evaluation leaves behind is on disk before its journal line, which makes it count. */
export class Recorder {
  readonly run: Run & { readonly entries: (Evaluation | Resumption)[]; readonly evaluations: Evaluation[] };
  private readonly journal: JournalWriter<Evaluation | Resumption>;
  private readonly startedMs = performance.now();
  private readonly earlierSeconds: number;
  private cpu = process.cpuUsage();
  private summaryDueMs = 0;
  private elitesDue = 0;

  constructor(
    run: Run & { readonly journalBytes: number },
    private readonly setup: Setup,
    private readonly schedule: Schedule,
    private readonly lock: Lock,
    resumption?: Resumption,
  ) {
    const budget = resumption?.budget ?? run.budget;
    this.run = {
      directory: run.directory,
      header: run.header,
      entries: [...run.entries],
      evaluations: [...run.evaluations],
      budget,
      lost: run.lost,
    };
    this.earlierSeconds = run.evaluations.at(-1)?.elapsedSeconds ?? 0;
    this.journal = new JournalWriter(join(run.directory, JOURNAL), run.journalBytes);
    if (resumption) this.append(resumption);
    this.removeUnaccepted();
    updateLadderFolder(this.run);
  }

  record(finished: FinishedTrial): Evaluation {
    this.lock.assertHeld();
    const { user, system } = process.cpuUsage(this.cpu);
    this.cpu = process.cpuUsage();
    const number = this.run.evaluations.length + 1;
    const evaluation: Evaluation = {
      type: 'evaluation',
      number,
      asked: this.schedule.asked,
      ...finished,
      instance: this.keepInstance(finished),
      faults: this.keepFaults(finished),
      cpuSeconds: rounded(finished.cpuSeconds + (user + system) / 1e6),
      elapsedSeconds: rounded(this.elapsedSeconds()),
    };
    this.schedule.tell(evaluation);
    const withElites = number >= this.elitesDue || number === this.run.budget;
    if (withElites) this.elitesDue = number + Math.ceil(number / RARITY);
    const line: Evaluation = {
      ...evaluation,
      ...(withElites && { elites: this.schedule.elites() }),
      ...(this.schedule.isBandEmpty && { bandIsEmpty: true }),
    };
    this.append(line);
    this.run.evaluations.push(line);
    if (line.replaces) this.removeUnaccepted();
    if (isAccepted(line.status)) updateLadderFolder(this.run);
    if (line.replaces || performance.now() >= this.summaryDueMs) this.summarise();
    return line;
  }

  summarise(): Summary {
    this.lock.assertHeld();
    const started = performance.now();
    const summary = writeSummary(this.run, this.elapsedSeconds());
    this.summaryDueMs = started + Math.max(SUMMARY_INTERVAL_MS, RARITY * (performance.now() - started));
    return summary;
  }

  close(): void {
    this.journal.close();
  }

  private append(entry: Evaluation | Resumption): void {
    this.journal.append(entry);
    this.run.entries.push(entry);
  }

  private elapsedSeconds(): number {
    return this.earlierSeconds + (performance.now() - this.startedMs) / 1000;
  }

  private keepInstance({ status, instance }: FinishedTrial): string | undefined {
    if (instance === undefined || !isAccepted(status)) return instance;
    const kept = `instances/${basename(instance)}`;
    writeDurably(join(this.run.directory, kept), readFileSync(join(this.run.directory, instance)));
    return kept;
  }

  private keepFaults({ id, faults, instance }: FinishedTrial): Evaluation['faults'] {
    const { directory } = this.run;
    return faults.map((fault, index) => {
      const folder = `faults/${id}-${index + 1}-${fault.kind}`;
      const [key = '', solver] = Object.entries(this.setup.solvers).find(([, one]) => one.label === fault.solver) ?? [];
      if (!solver || instance === undefined) throw new Error(`a fault of ${fault.solver} cannot be traced to its run`);
      writeFault(join(directory, folder), fault, {
        solver: solver.choice,
        problemPath: problemOf(key, this.setup).path,
        otherSide: otherSideOf(key, this.setup),
        instancePath: join(directory, instance),
        memoryBytes: this.setup.experiment.memory,
      });
      return { kind: fault.kind, solver: fault.solver, reason: fault.reason, folder };
    });
  }

  /** These are the instances that wider ones have replaced, and any that a kill left between its copy and its line. */
  private removeUnaccepted(): void {
    const folder = join(this.run.directory, 'instances');
    if (!existsSync(folder)) return;
    const accepted = new Set(
      acceptedOf({ evaluations: this.run.evaluations }).map(({ instance }) => basename(instance)),
    );
    for (const name of readdirSync(folder)) {
      const ours = name.endsWith('.partial') || existsSync(join(this.run.directory, 'candidates', name));
      if (ours && !accepted.has(name)) rmSync(join(folder, name));
    }
  }
}
