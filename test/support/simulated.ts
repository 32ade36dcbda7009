import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratch } from './scratch.js';

/** A simulated run spends nearly all its time waiting for the disk. */
const IN_MEMORY = existsSync('/dev/shm') ? '/dev/shm' : undefined;

export const PROBLEM = 'given n, serial : int\nfind x : int(1..3)\nsuch that x <= n + serial\n';

/** A folder with the models of a simulated experiment, and that experiment's settings. */
export function simulatedExperiment(settings = {}) {
  const folder = scratch({ 'problem.essence': PROBLEM, 'generator.essence': '$ Simulated.\n' }, IN_MEMORY);
  return {
    problem: join(folder, 'problem.essence'),
    generator: join(folder, 'generator.essence'),
    solver: 'chuffed',
    strategy: 'irace' as const,
    budget: 60,
    jobs: 1,
    out: join(folder, 'run'),
    ...settings,
  };
}

export function journalOf(directory: string) {
  return readFileSync(join(directory, 'journal.jsonl'), 'utf8')
    .trimEnd()
    .split('\n')
    .map((line) => JSON.parse(line));
}

/** What a run decided, without its timings. */
export function decisions(directory: string) {
  return journalOf(directory)
    .filter(({ type }) => type === 'evaluation')
    .map(({ id, configuration, seed, status, penalty, instanceHash }) => ({
      id,
      configuration,
      seed,
      status,
      penalty,
      instanceHash,
    }))
    .sort((a, b) => a.id - b.id);
}
