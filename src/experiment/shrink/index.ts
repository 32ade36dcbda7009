// Shrinks one instance while a fault, a gap between two solvers or the user's own test remains.
import { readdirSync } from 'node:fs';
import { resolve } from 'node:path';
import { z } from 'zod';
import { createExecutor } from '../../execution/index.js';
import { withCopies } from '../../inputs/copies.js';
import { checkLayer, definedKeys } from '../../settings/layer.js';
import { DEFAULTS, problemPath } from '../../settings/resolve.js';
import type { ExperimentInput, Settings } from '../../settings/schema.js';
import { type Finding, nextFindingFolder } from '../../store/findings.js';
import { lockDirectory } from '../../store/lock.js';
import { InputError, orElse } from '../../support/errors.js';
import { assertWritable, sha256 } from '../../support/files.js';
import { withAnySignal } from '../../support/jobs.js';
import { commandSchema } from '../../targets/commands.js';
import { faultOfCommand, loadProblem, NO_MODEL_EXTENSION } from '../../targets/index.js';
import { assertInstances } from '../../targets/problem.js';
import { writeFinding } from '../findings/folder.js';
import { Judge } from '../findings/judge.js';
import { membersOf, Shrinking, untilStopped } from '../findings/shrinking.js';
import { DEFAULT_MIN_RATIO, disagreementAim, faultAim, gapAim, testAim } from './aims.js';
import { type Start, startFromFile, startInRun } from './start.js';
import { readSubject, type Subject } from './subject.js';

const DEFAULT_SECONDS = 600;
/** The data gets this share of the time. The rest is for its traits and its FlatZinc. */
const DATA_SHARE = 0.85;

type Keys = 'problem' | 'data' | 'rules' | 'keep' | 'solver' | 'oracle' | 'favoured' | 'base';
type Limits = 'minTime' | 'maxTime' | 'oracleTime' | 'wallTime' | 'memory' | 'seed' | 'out';

export interface ShrinkOptions extends Pick<ExperimentInput, Keys | Limits> {
  /** For a gap: the base solver takes at least this many times as long as the favoured one. The default is 2. */
  readonly minRatio?: number;
  /** A command that exits with 0 for an instance worth keeping. `{input}` stands for its file. */
  readonly test?: string | readonly string[];
  /** An abort ends the shrinking, and the smallest instance so far is written. */
  readonly signal?: AbortSignal;
  readonly onNote?: (note: string) => void;
}

export interface Shrunk {
  readonly finding: Finding;
  /** The members of each entity in the instance that was given. */
  readonly before: Finding['members'];
}

/** `target` is the folder of a fault or a finding, or a data file. */
export async function shrink(target: string, options: ShrinkOptions = {}): Promise<Shrunk> {
  const { minRatio, test, signal, onNote, ...keys } = options;
  const { settings: given, notes } = checkLayer(keys, { directory: process.cwd() });
  for (const note of notes) onNote?.(note);
  const words = test === undefined ? undefined : testCommand(test);
  if ([given.solver, given.favoured ?? given.base, words].filter(Boolean).length > 1)
    throw new InputError(
      'keep one thing: a fault (--solver), a gap (--favoured and --base), or your own test (--test)',
    );
  if (given.base2) throw new InputError('a gap has one base solver');
  const subject = readSubject(target);
  const { instancePath, run } = subject;
  const settings = withDefaults(given, subject, words !== undefined);
  if (settings.problem === undefined)
    throw new InputError('this data file needs its model (--problem)', { file: target });
  if (given.out !== undefined) assertEmpty(given.out);

  const wallSeconds = given.wallTime ?? DEFAULT_SECONDS;
  const [deadline, end] = [DATA_SHARE, 1].map((share) => AbortSignal.timeout(Math.ceil(1000 * share * wallSeconds)));
  const isInRun = run && subject.origin && !(given.problem ?? given.data ?? given.rules ?? given.keep);
  if (run && !isInRun && !run.settings.from)
    onNote?.("This instance is shrunk without the run's generator, so only the model says what is valid.");
  const model = problemPath(settings.problem);
  const inputs = { problem: model, data: given.data, from: [instancePath], rules: settings.rules };
  const lend = (use: (copies: typeof inputs) => Promise<Shrunk>) =>
    isInRun || model.endsWith(NO_MODEL_EXTENSION)
      ? use(inputs)
      : withCopies(inputs, onNote, (copies) => use({ ...inputs, ...copies }));

  // A run that is under way numbers its findings itself.
  const lock = run && given.out === undefined ? lockDirectory(run.directory) : undefined;
  const executor = createExecutor({ kind: 'local', directory: process.cwd() });
  let start: Start | undefined;
  try {
    return await lend(async ({ problem: path, from: [file], rules }) => {
      const problem = await loadProblem(path, signal, file);
      if (!isInRun) await assertInstances(problem, [file], signal);
      return withAnySignal([signal, end], async (halt) => {
        // A run with two models drew its instances for the first, whichever one had the fault.
        const drawnFor =
          isInRun && run.settings.against ? await loadProblem(run.settings.problem ?? path, halt, file) : problem;
        start =
          isInRun && subject.origin
            ? await startInRun(subject, run, subject.origin, drawnFor, halt)
            : await startFromFile(file, problem, { ...settings, rules }, halt);
        const { editor, first, format } = start;
        const { fault } = subject;
        const otherSide = given.solver || words || given.favoured ? undefined : fault?.otherSide;
        const against = otherSide && (await loadProblem(otherSide.problemPath, halt, file));
        const memoryBytes = settings.memory ?? DEFAULTS.memory;
        const judge = new Judge(executor, { problem, against, memoryBytes }, format);
        const means = { settings, judge, signal: halt };
        const { text } = first.candidate;
        const aim = words
          ? testAim(words, means)
          : (settings.favoured ?? settings.base)
            ? await gapAim(minRatio ?? DEFAULT_MIN_RATIO, means)
            : fault && against
              ? await disagreementAim(fault, resolve(target), means)
              : await faultAim(subject, resolve(target), text, means);

        const shrinking = new Shrinking(editor, first, aim.property, deadline);
        await shrinking.shown('the instance', async () => {
          if (!(await shrinking.measureRate())) throw new InputError(aim.absence(text), { file: instancePath });
          await untilStopped([halt, deadline], () => shrinking.shrink());
          if (aim.kind !== 'gap') await untilStopped([halt], () => shrinking.findNeededTraits());
        });

        const { candidate, origin } = shrinking.best;
        const { reason, faulty } = aim.outcome(candidate.text);
        const earlier = given.out === undefined && faulty && !given.solver ? subject.finding : undefined;
        const described = {
          kind: aim.kind,
          symptom: aim.symptom,
          reason,
          ...shrinking.description,
          side: earlier?.side,
          evaluations: earlier?.evaluations ?? [],
          origin: isInRun ? { ...origin, hash: sha256(candidate.text) } : undefined,
          folder: given.out ?? earlier?.folder ?? nextFindingFolder(run?.directory ?? process.cwd(), aim.kind),
        };
        const content = { text: candidate.text, faulty: faulty && { ...faulty, signal: halt } };
        return { finding: await writeFinding(described, content, judge), before: membersOf(first.outline) };
      });
    });
  } catch (error) {
    if (![end, deadline].some(({ aborted, reason }) => aborted && reason === error)) throw error;
    throw new InputError('the time was up before the instance had been tested. Raise --wall-time.', { file: target });
  } finally {
    await Promise.all([start?.editor.source.close(), executor.close()]);
    lock?.release();
  }
}

/** A fault knows its problem and its memory limit. An instance of a run takes those and its solvers from the run. */
function withDefaults(given: Settings, { fault, run }: Subject, hasTest: boolean): Settings {
  const { problem, memory, rules, keep, solver, favoured, base, minTime, maxTime } = run?.settings ?? {};
  const namesAim = hasTest || fault || (given.solver ?? given.favoured ?? given.base);
  return {
    ...definedKeys({ problem: fault?.problemPath ?? problem, memory: fault?.memoryBytes ?? memory, rules, keep }),
    ...(!namesAim && definedKeys({ solver, favoured, base, minTime, maxTime })),
    ...definedKeys(given),
  };
}

function testCommand(test: string | readonly string[]): string[] {
  const parsed = commandSchema.safeParse(test);
  if (!parsed.success) throw new InputError(`test: ${z.prettifyError(parsed.error).replace(/^✖ /, '')}`);
  const fault = faultOfCommand('test', parsed.data, process.cwd());
  if (fault) throw new InputError(`test: ${fault}`);
  return parsed.data;
}

function assertEmpty(folder: string): void {
  assertWritable(folder, 'directory');
  if (orElse(() => readdirSync(folder), []).length > 0)
    throw new InputError('this directory is not empty. Choose another --out.', { file: folder });
}
