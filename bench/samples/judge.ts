// Runs `autoig generate --from` of some build, and judges what it writes by validity checks.

import { existsSync, mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Command } from 'commander';
import { execa } from 'execa';
import { withScratch } from '../../src/processes/scratch.js';
import { InputError } from '../../src/support/errors.js';
import { runJobs } from '../../src/support/jobs.js';
import { packagePath } from '../../src/support/package.js';
import { describeNovelty } from './novelty.js';
import { type Plain, readPlain } from './plain.js';

/** A problem reaches the target when this share of the instances that were asked for is valid. */
const TARGET_SHARE = 0.95;

/** What a check may use besides the instance. */
export interface Context {
  readonly samples: readonly Plain[];
  /** Everything that `generate` printed on standard error. */
  readonly notes: string;
}

/** Conditions on an instance, each under a sentence that states it. */
export type Checks = Readonly<Record<string, (data: Plain, context: Context) => boolean>>;

/** Gives a function that lists the conditions that an instance breaks. A check that throws has found it malformed. */
export function brokenBy(checks: Checks, context: Context = { samples: [], notes: '' }): (data: Plain) => string[] {
  return (data) =>
    Object.keys(checks).filter((condition) => {
      try {
        return !checks[condition](data, context);
      } catch {
        return true;
      }
    });
}

export interface Subject {
  readonly model: string;
  /** The folder of the samples. */
  readonly data: string;
  /** Every sample must pass these too. */
  readonly checks: Checks;
  /** Conditions on what was asked for, such as a size, which the samples need not meet. */
  readonly requests?: Checks;
  /** More arguments for `generate`. */
  readonly flags?: readonly string[];
}

export interface JudgeOptions {
  readonly only?: string[];
  readonly count: number;
  readonly seed: number[];
  readonly jobs: number;
  readonly keep?: string;
  readonly checkout: string;
}

/** A command that has the options of `JudgeOptions`. */
export const judgeCommand = (name: string): Command =>
  new Command(name)
    .option('--only <list>', 'just these problems', (list) => list.split(','))
    .option('--count <n>', 'instances of each problem for each seed; 0 only checks the samples', Number, 40)
    .option('--seed <list>', 'one or more seeds, with commas between', (list) => list.split(',').map(Number), [1])
    .option('--jobs <n>', 'problems at a time', Number, 2)
    .option('--keep <directory>', 'keep the instances, and what generate printed, in a folder for each problem')
    .option('--checkout <directory>', 'the built checkout whose generate is measured', packagePath());

/** Prints a table with a row for each problem. `prepare` gets the problem's name and a folder that it may write to. */
export async function judgeAll(
  names: readonly string[],
  prepare: (name: string, folder: string) => Subject | Promise<Subject>,
  options: JudgeOptions,
): Promise<void> {
  const unknown = options.only?.find((name) => !names.includes(name));
  if (unknown !== undefined) throw new Error(`--only names "${unknown}", which is not one of these problems.`);
  const chosen = options.only ?? names;
  const waiting = [...chosen];
  let reached = 0;
  console.log('| problem | valid | seconds | new sizes | new rows | arrays never changed | broken conditions |');
  console.log('|---|--:|--:|--:|--:|---|---|');
  await withScratch((scratch) =>
    runJobs({
      jobs: options.jobs,
      next: () => waiting.shift(),
      async work(name) {
        const folder = join(options.keep ?? scratch, name);
        mkdirSync(folder, { recursive: true });
        const { cells, reaches } = await judge(await prepare(name, folder), folder, options);
        if (reaches) reached++;
        console.log(`| ${[name, ...cells].join(' | ')} |`);
      },
    }),
  );
  if (options.count > 0) console.log(`\n${reached} of ${chosen.length} problems reach ${100 * TARGET_SHARE}% valid.`);
}

async function judge(subject: Subject, folder: string, { count, seed: seeds, checkout }: JudgeOptions) {
  const { model, data, checks, requests, flags = [] } = subject;
  const samples = await readPlain(model, filesIn(data));
  const remark = (text: string) => ({ cells: ['', '', '', '', '', text], reaches: false });
  const [wrong] = samples.flatMap(brokenBy(checks, { samples, notes: '' }));
  if (wrong !== undefined) {
    process.exitCode = 1;
    return remark(`A sample breaks the condition "${wrong}", so that check is wrong.`);
  }
  if (count === 0) return remark(`Samples that pass: ${samples.length} of ${samples.length}.`);

  const instances: Plain[] = [];
  const faults = new Map<string, number>();
  const addFault = (fault: string, times = 1) => faults.set(fault, (faults.get(fault) ?? 0) + times);
  let valid = 0;
  let milliseconds = 0;
  for (const seed of seeds) {
    const out = join(folder, `seed-${seed}`);
    rmSync(out, { recursive: true, force: true });
    const source = ['--problem', model, '--from', data, ...flags];
    const { stderr: notes, durationMs } = await execa(
      process.execPath,
      [
        join(checkout, 'bin', 'autoig.js'),
        'generate',
        ...source,
        '--count',
        `${count}`,
        '--seed',
        `${seed}`,
        '--out',
        out,
      ],
      { reject: false },
    );
    writeFileSync(`${out}.log`, `${notes}\n`);
    milliseconds += durationMs;
    const files = filesIn(out);
    const read = await readThoseThatFit(model, files);
    const reason = (notes.match(/^error:.*/m)?.[0] ?? notes.split('\n').at(-1) ?? '')
      .slice(0, 160)
      .replaceAll('|', '\\|');
    if (files.length < count) addFault(`not written, with "${reason}"`, count - files.length);
    if (read.length < files.length) addFault('the data fits the declarations', files.length - read.length);
    for (const broken of read.map(brokenBy({ ...checks, ...requests }, { samples, notes }))) {
      if (broken.length === 0) valid++;
      for (const condition of broken) addFault(condition);
    }
    instances.push(...read);
  }
  const asked = count * seeds.length;
  const cells = [
    `${valid} of ${asked}`,
    (milliseconds / 1000).toFixed(0),
    ...describeNovelty(samples, instances),
    [...faults].map(([fault, times]) => `${fault} (${times})`).join('; '),
  ];
  return { cells, reaches: valid / asked >= TARGET_SHARE };
}

const filesIn = (folder: string) => (existsSync(folder) ? readdirSync(folder).map((file) => join(folder, file)) : []);

/** One file that does not fit the model makes the reader refuse them all, so the rest are then found by halving. */
async function readThoseThatFit(model: string, files: readonly string[]): Promise<Plain[]> {
  try {
    return await readPlain(model, files);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    if (files.length === 1) return [];
    const half = files.length >> 1;
    return [
      ...(await readThoseThatFit(model, files.slice(0, half))),
      ...(await readThoseThatFit(model, files.slice(half))),
    ];
  }
}
