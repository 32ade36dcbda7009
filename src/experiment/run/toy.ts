// Looks for the toy of a ladder. It draws from a much smaller configuration than any that the run needs, and then drops
// half of the members of an entity for as long as the instance stays satisfiable. Every step keeps the source's rules.
import { readFileSync, rmSync, statSync } from 'node:fs';
import { extname, join } from 'node:path';
import { hasSolution } from '../../evaluation/answers.js';
import type { Executor } from '../../execution/executor.js';
import { type Editable, Editor, NO_HISTORY } from '../../generation/editor.js';
import { SAMPLE_SECONDS, smallestSamples } from '../../generation/mostly-unsatisfiable.js';
import { canEdit, type Origin } from '../../generation/types.js';
import { upTo } from '../../instance/structure/fields.js';
import { type Configuration, nearestConfiguration } from '../../racing/space.js';
import { originOf } from '../../store/candidates.js';
import { updateLadderFolder } from '../../store/ladder-folder.js';
import type { Run } from '../../store/run.js';
import { readToyRecord, smallestSatisfiable, TOY_FOLDER, writeToyRecord } from '../../store/toy.js';
import { messageOf } from '../../support/errors.js';
import { sha256, writeDurably } from '../../support/files.js';
import { readText } from '../../support/text.js';
import type { Archive } from './archive.js';
import { instanceFormat, type Setup, satisfiabilityRequest } from './setup.js';

/** No size is lowered beyond this, since an instance with one or two members would test little of a model. */
const LEAST_MEMBERS = 4;
/** The integer parameters of a known configuration are multiplied by each of these in turn, until a draw is satisfiable. */
const DRAWN_SHARES = [1 / 8, 1 / 4, 1 / 2];
/** The most drops that are tried. Each may cost a solver's run, which on Slurm is a job. */
const MOST_DROPS = 16;
/** A toy must be solved within the start of the band, or within this many seconds if that is longer. */
const LEAST_LIMIT_SECONDS = 2;
/** A run that has met no satisfiable candidate in this many evaluations looks for a toy without one. */
const EVALUATIONS_WITHOUT_SOLUTION = 20;

/** An instance from which members may be dropped, if the source can edit. */
interface Start {
  readonly text: string;
  readonly origin: Origin;
}

/** Runs a call of the source when no trial is using it. */
type InTurn = <Value>(work: () => Promise<Value>) => Promise<Value>;

export class ToySearch {
  private isRunning = false;
  /** What the latest search that ended had to start from. */
  private searchedFrom?: 'a satisfiable candidate' | 'nothing';

  constructor(
    private readonly setup: Setup,
    private readonly run: Run,
    private readonly archive: Archive,
    private readonly executor: Executor,
    private readonly inTurn: InTurn,
    private readonly onWarning: (message: string) => void,
  ) {
    if (readToyRecord(run.directory)?.isFinal) this.searchedFrom = 'a satisfiable candidate';
  }

  /**
   * A job calls this between two trials. The search comes early, so that a run that is stopped has its toy.
   * `isLastChance` says that no trial will follow.
   */
  async searchIfDue(signal: AbortSignal | undefined, isLastChance = false): Promise<void> {
    const { directory, evaluations } = this.run;
    if (this.isRunning || this.searchedFrom === 'a satisfiable candidate' || signal?.aborted) return;
    const satisfiable = smallestSatisfiable(directory, evaluations);
    const mayWait = !isLastChance && evaluations.length < EVALUATIONS_WITHOUT_SOLUTION;
    const known = satisfiable ?? evaluations.find(({ instance }) => instance);
    if (!known || (!satisfiable && (mayWait || this.searchedFrom))) return;
    this.isRunning = true;
    try {
      const start = (await this.drawSmall(known.configuration, signal)) ?? (await this.takeUp(satisfiable?.id, signal));
      if (start) await this.dropMembers(start, signal);
      if (!readToyRecord(directory)) await this.offerSamples(signal);
      const record = readToyRecord(directory);
      if (record) writeToyRecord(directory, { ...record, isFinal: true });
    } catch (error) {
      if (signal?.aborted) return;
      // The steps of the ladder are worth more than its toy, so the run goes on.
      this.onWarning(`The search for a toy instance failed: ${messageOf(error)}`);
    } finally {
      this.isRunning = false;
    }
    this.searchedFrom = satisfiable || readToyRecord(directory) ? 'a satisfiable candidate' : 'nothing';
  }

  private async drawSmall(known: Configuration, signal?: AbortSignal): Promise<Start | undefined> {
    const { generator, experiment } = this.setup;
    const { space, samples } = generator;
    for (const [attempt, share] of DRAWN_SHARES.entries()) {
      const sizes = space.parameters.flatMap(({ kind, name }) => {
        const value = Number(known[name]);
        return kind === 'integer' && value > LEAST_MEMBERS ? [[name, Math.max(LEAST_MEMBERS, share * value)]] : [];
      });
      const configuration = nearestConfiguration({ ...known, ...Object.fromEntries(sizes) }, space);
      if (space.isForbidden?.(configuration)) continue;
      const request = { configuration, seed: experiment.seed + attempt, history: NO_HISTORY, wantsSolution: !!samples };
      const made = await this.inTurn(() => generator.generate(request, signal));
      if (made.status !== 'generated' || !(await this.offer(made.text, signal))) continue;
      return { text: made.text, origin: { configuration: made.movedTo ?? configuration, choices: made.choices ?? '' } };
    }
    return undefined;
  }

  /** A candidate of the run may be too slow for a toy, and still become one once it has lost some members. */
  private async takeUp(id: number | undefined, signal?: AbortSignal): Promise<Start | undefined> {
    const candidate = this.archive.candidateOf(id);
    if (!candidate) return undefined;
    const text = readFileSync(join(this.run.directory, candidate.path), 'utf8');
    await this.offer(text, signal);
    return { text, origin: originOf(candidate) };
  }

  /** The data of a puzzle is so tightly coupled that only the user's own files may have solutions. */
  private async offerSamples(signal?: AbortSignal): Promise<void> {
    const { experiment, problem } = this.setup;
    const files = (experiment.from ?? []).filter((file) => extname(file) === `.${instanceFormat(problem)}`);
    for (const file of smallestSamples(files)) if (await this.offer(readText(file), signal, SAMPLE_SECONDS)) return;
  }

  private async dropMembers({ text, origin }: Start, signal?: AbortSignal): Promise<void> {
    const { generator, experiment } = this.setup;
    if (!canEdit(generator) || origin.choices === '') return;
    const editor = new Editor(generator, Object.keys(experiment.parameters ?? {}), experiment.seed, signal);
    let best: Editable = await this.inTurn(() => editor.open(origin, text));
    /** For each entity, how many drops have failed. Each failure halves the next drop. */
    const failures = new Map<string, number>();
    for (let drop = 0; drop < MOST_DROPS; drop++) {
      const drops = best.outline.entities.map(({ name, size }) => {
        const count = Math.min(size - LEAST_MEMBERS, Math.floor(size / 2 ** (1 + (failures.get(name) ?? 0))));
        return { entity: name, count, size };
      });
      const [largest] = drops.filter(({ count }) => count > 0).sort((a, b) => b.count - a.count);
      if (!largest) return;
      const { entity, count, size } = largest;
      const members = { entity, positions: upTo(count, size - count) };
      const next = await this.inTurn(() => editor.edit(best, { kind: 'drop', members }, false));
      const isSmaller = next && next.candidate.text.length < best.candidate.text.length && !emptiesEntity(best, next);
      if (isSmaller && (await this.offer(next.candidate.text, signal))) best = next;
      else failures.set(entity, (failures.get(entity) ?? 0) + 1);
    }
  }

  /** Returns whether the instance is quickly solved and satisfiable. If so, it becomes the toy unless that is smaller. */
  private async offer(text: string, signal?: AbortSignal, leastSeconds = LEAST_LIMIT_SECONDS): Promise<boolean> {
    const { directory } = this.run;
    const { experiment, problem } = this.setup;
    const key = `toy-${sha256(text).slice(0, 12)}`;
    const instance = `${TOY_FOLDER}/${key}.${instanceFormat(problem)}`;
    const earlier = readToyRecord(directory);
    if (earlier?.instance === instance) return true;

    const instancePath = join(directory, instance);
    writeDurably(instancePath, text);
    const request = satisfiabilityRequest(this.setup, instancePath, Math.max(leastSeconds, experiment.minTime));
    const { run, faults } = await this.executor.solve(key, request, signal);
    const isToy = faults.length === 0 && hasSolution(run) && run.stop === 'exited';
    const earlierPath = earlier && join(directory, earlier.instance);
    const isKept = isToy && (!earlierPath || Buffer.byteLength(text) < statSync(earlierPath).size);
    if (isKept) {
      writeToyRecord(directory, { instance, isChecked: run.check === 'valid', isFinal: false });
      updateLadderFolder(this.run);
    }
    const unwanted = isKept ? earlierPath : instancePath;
    if (unwanted) rmSync(unwanted);
    this.executor.forget(key);
    return isToy;
  }
}

/** Dropping the nodes of a graph may take all its edges along, for example. */
function emptiesEntity(before: Editable, after: Editable): boolean {
  const countEmpty = ({ outline }: Editable): number => outline.entities.filter(({ size }) => size === 0).length;
  return countEmpty(after) > countEmpty(before);
}
