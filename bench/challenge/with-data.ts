import { loadProblem } from '../../src/targets/index.js';
import { type ChallengeModel, challengeModels } from './problems.js';

const [FIRST_YEAR, LAST_YEAR] = [2018, 2021];

/** The distinct models of 2018 to 2021 that have data files. `only` is a list of names, with or without their year. */
export function modelsWithData(checkout: string, only?: string): ChallengeModel[] {
  return challengeModels(checkout, FIRST_YEAR, LAST_YEAR)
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
