import type { SlurmSettings } from '../execution/executor.js';
import type { Settings } from './schema.js';

/** Later keys win. */
export function slurmSettings(...layers: readonly Settings['slurm'][]): SlurmSettings {
  const { pollTime, resultTime, ...others }: NonNullable<Settings['slurm']> = Object.assign({}, ...layers);
  return { ...others, pollSeconds: pollTime, resultSeconds: resultTime };
}
