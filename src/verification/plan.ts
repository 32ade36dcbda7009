// Fixing what a verification runs.
import { basename, join } from 'node:path';
import { type BaseKey, inRoles } from '../evaluation/index.js';
import { changedBuilds } from '../experiment/builds.js';
import { changedSpeed, timingCaveats } from '../experiment/caveats.js';
import { type GoalSetup, setUpGoal } from '../experiment/goal.js';
import { identities } from '../experiment/solvers.js';
import { thisMachine } from '../processes/machine.js';
import { definedKeys } from '../settings/layer.js';
import { DEFAULTS, type Experiment } from '../settings/resolve.js';
import type { Settings } from '../settings/schema.js';
import { type Judging, writtenJudging } from '../store/index.js';
import { InputError } from '../support/errors.js';
import { randomSeed, seededRandom } from '../support/random.js';
import { type Plan, VERIFICATION_FORMAT } from './records.js';
import { replaced } from './replaced.js';
import type { Source } from './source.js';

/** `seed` gives the solvers other seeds than they had. */
export type Changes = Pick<
  Settings,
  'solver' | 'favoured' | BaseKey | 'seed' | 'clock' | 'jobs' | 'executor' | 'slurm' | 'out'
>;

export interface Draft {
  /** As it is written. */
  readonly plan: Omit<Plan, 'experiments'> & { readonly experiments: readonly object[] };
  readonly experiments: readonly GoalSetup<Judging & Pick<Experiment, keyof typeof DEFAULTS>>[];
  readonly warnings: readonly string[];
}

export async function draftPlan(
  directory: string,
  source: Source,
  changes: Changes,
  signal?: AbortSignal,
): Promise<Draft> {
  if (source.accepted.length === 0)
    throw new InputError('there is no accepted instance to verify', { file: directory });
  const keys = source.accepted.map(({ settings }) => JSON.stringify(writtenJudging(settings)));
  const distinct = [...new Set(keys)];
  const experiments: Draft['experiments'][number][] = [];
  for (const key of distinct) {
    const { settings } = source.accepted[keys.indexOf(key)];
    const asked = {
      ...DEFAULTS,
      ...settings,
      ...definedKeys<Settings>({ clock: changes.clock, confirm: 'off' }),
      ...(await replaced(settings, changes)),
    };
    experiments.push(await setUpGoal(asked, source.problemPath, {}, signal, join(directory, source.accepted[0].file)));
  }

  const machine = changes.executor === 'slurm' ? undefined : thisMachine(experiments[0].experiment.clock);
  const caveats = experiments.map(({ goal, solvers }) => timingCaveats(inRoles(goal.kind, solvers), changes));
  const warnings = source.accepted.flatMap((before, index) => {
    const experiment = distinct.indexOf(keys[index]);
    const otherBuilds = changedBuilds(before.solvers, identities(experiments[experiment].solvers));
    return [...otherBuilds, ...changedSpeed(before.machine, machine), ...caveats[experiment]];
  });
  const plan: Draft['plan'] = {
    type: 'plan',
    format: VERIFICATION_FORMAT,
    source: basename(directory),
    machine,
    experiments: experiments.map(({ experiment, solvers }) => ({
      settings: writtenJudging(experiment),
      solvers: identities(solvers),
    })),
    instances: source.accepted.map(({ file, sha256, seed, status, seconds }, index) => ({
      file,
      sha256,
      experiment: distinct.indexOf(keys[index]),
      seed: changes.seed === undefined ? seed : randomSeed(seededRandom(changes.seed, sha256)),
      before: { status, seconds },
    })),
    lost: [...source.lost],
  };
  return { plan, experiments, warnings: [...new Set(warnings)] };
}
