import type { SlurmSettings } from '../execution/executor.js';
import type { Settings } from './schema.js';

export function slurmSettings({ pollTime, resultTime, ...others }: Settings['slurm'] = {}): SlurmSettings {
  return { ...others, pollSeconds: pollTime, resultSeconds: resultTime };
}
