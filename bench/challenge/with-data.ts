import { sha256 } from '../../src/support/files.js';
import { loadProblem } from '../../src/targets/index.js';
import { type ChallengeModel, challengeModels } from './problems.js';

const problemOf = ({ name }: ChallengeModel): string => name.split('/')[1];

export const EARLIER = ['--earlier', 'the problems of 2012 to 2017 that did not come back later'] as const;

/** The last model of each such problem. */
function earlierModels(checkout: string, later: readonly ChallengeModel[]): ChallengeModel[] {
  const known = new Set(later.map(problemOf));
  return challengeModels(checkout, 2012, 2017).filter(
    (model) => !known.has(problemOf(model)) && known.add(problemOf(model)),
  );
}

/** The distinct models of 2018 to 2021 that have data files. `only` is a list of names, with or without their year. */
export function modelsWithData(checkout: string, only?: string, earlier = false): ChallengeModel[] {
  const later = challengeModels(checkout, 2018, 2021);
  return (earlier ? earlierModels(checkout, later) : later)
    .filter(
      ({ name, instances }) =>
        instances.length > 0 && (only?.split(',').some((own) => `/${name}`.endsWith(`/${own}`)) ?? true),
    )
    .sort((a, b) => (a.name < b.name ? -1 : 1));
}

/** A model that MiniZinc refuses counts as having arrays. */
export async function hasArrays({ model }: ChallengeModel): Promise<boolean> {
  return loadProblem(model).then(
    ({ parameters }) => parameters.some(({ dimensions, set }) => dimensions > 0 || set),
    () => true,
  );
}

/** The `count` models with arrays whose names have the least SHA-256, or else those that `only` lists. */
export async function drawnModels(
  checkout: string,
  count: number,
  only?: string,
  earlier?: boolean,
): Promise<ChallengeModel[]> {
  const byHash = modelsWithData(checkout, only, earlier).sort((a, b) => (sha256(a.name) < sha256(b.name) ? -1 : 1));
  const models: ChallengeModel[] = [];
  for (const model of byHash) if (only || (models.length < count && (await hasArrays(model)))) models.push(model);
  return models;
}
