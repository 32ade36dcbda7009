// Adds solvers and instances to a ranking. They go at the ends of the plan's lists, so every earlier result stays valid.
import { readFileSync, rmSync } from 'node:fs';
import { basename, extname, join } from 'node:path';
import type { BatchOptions } from '../experiment/batch.js';
import { createDirectory, journalLine, lockDirectory } from '../store/index.js';
import { InputError } from '../support/errors.js';
import { claimName, sha256, writeDurably } from '../support/files.js';
import { type Draft, draftPlan, savePlan } from './plan.js';
import { type RankSettings, rankSolvers } from './rank.js';
import { RANKING } from './ranking.js';
import { hasJournal, readRankingJournal } from './records.js';

/**
 * Makes the ranking of one problem in `out` hold these solvers, and up to `sample` instances of each run or of the data
 * files. It then runs what is missing. The limits and the seed of a ranking that exists already stay as they are.
 */
export async function growRanking(
  inputs: readonly string[],
  settings: RankSettings & { readonly out: string; readonly sample: number },
  options: BatchOptions,
): ReturnType<typeof rankSolvers> {
  const { out, sample, jobs, executor, slurm, scoring, wholeSeconds, mixBuilds } = settings;
  const draft = await draftPlan(inputs, settings, options, sample);
  if (hasJournal(out)) addToPlan(out, draft, sample);
  else createDirectory(out, (folder) => savePlan(folder, draft));
  return rankSolvers([out], { jobs, executor, slurm, scoring, wholeSeconds, mixBuilds }, options);
}

function addToPlan(directory: string, draft: Draft, mostOfEachSource: number): void {
  const lock = lockDirectory(directory);
  try {
    const { plan, file } = readRankingJournal(directory);
    const known = new Set(Object.values(plan.files));
    if (draft.problems.some(({ files }) => files.some(({ hash }) => !known.has(hash))))
      throw new InputError('this ranking was made with another model, so it cannot grow', { file: directory });

    const instances = [...plan.instances];
    const files = { ...plan.files };
    const names = new Set(instances.map(({ path }) => basename(path).toLowerCase()));
    for (const [index, instance] of draft.plan.instances.entries()) {
      const text = draft.texts[index];
      const isFull = instances.filter(({ source }) => source === instance.source).length >= mostOfEachSource;
      if (isFull || known.has(sha256(text))) continue;
      const extension = extname(instance.path);
      const path = `instances/${claimName(names, basename(instance.path, extension), extension)}`;
      writeDurably(join(directory, path), text);
      files[path] = sha256(text);
      instances.push({ ...instance, path });
    }
    const newSolvers = draft.plan.solvers.filter(({ label }) => !plan.solvers.some((old) => old.label === label));
    if (instances.length === plan.instances.length && newSolvers.length === 0) return;

    // The scores go first, so that a kill cannot leave them beside a plan that they do not cover.
    rmSync(join(directory, RANKING), { force: true });
    const journal = readFileSync(file, 'utf8');
    const grown = { ...plan, solvers: [...plan.solvers, ...newSolvers], instances, files };
    writeDurably(file, journalLine(grown) + journal.slice(journal.indexOf('\n') + 1));
  } finally {
    lock.release();
  }
}
