import { type RaceSettings, usualCount } from '../settings.js';

const MAX_ENTRANTS = 1024;

export interface Plan {
  readonly iterations: number;
  readonly minSurvivors: number;
}

/** irace's `mu`: the seeds that each newcomer is expected to need. */
function expectedSeeds({ firstTest }: RaceSettings): number {
  return Math.max(5, firstTest);
}

/** The smallest budget on which irace agrees to start. */
export function minimumBudget({ iterations, minSurvivors }: Plan, settings: RaceSettings): number {
  const { eachTest, elitistNewInstances } = settings;
  const step = Math.max(eachTest, elitistNewInstances);
  const growth = iterations <= 5 ? (iterations - 1) * step : (iterations - 5) * elitistNewInstances + 5 * step;
  return (minSurvivors + 1) * iterations * (expectedSeeds(settings) + eachTest + growth);
}

/** irace's plan, with fewer iterations and then fewer survivors when the budget is too small for it. */
export function makePlan(dimensions: number, budget: number, settings: RaceSettings): Plan {
  const usual = usualCount(dimensions);
  let { iterations = usual, minSurvivors = usual } = settings;
  const isTooLarge = () => minimumBudget({ iterations, minSurvivors }, settings) > budget;
  while (iterations > 1 && isTooLarge()) iterations--;
  while (minSurvivors > 1 && isTooLarge()) minSurvivors--;
  return { iterations, minSurvivors };
}

export interface Situation {
  readonly iteration: number;
  readonly budget: number;
  readonly elites: number;
  readonly oldSeeds: number;
}

/** How many new configurations join the elites: none when the race's budget is too small. */
export function countNewcomers(situation: Situation, plan: Plan, settings: RaceSettings): number {
  const { iteration, budget, elites, oldSeeds } = situation;
  const { eachTest, elitistNewInstances } = settings;
  const mu = expectedSeeds(settings);
  const seen = oldSeeds === 0 ? 0 : oldSeeds + elitistNewInstances;
  const seeds = Math.max(mu + eachTest * Math.min(5, iteration), eachTest * Math.ceil(seen / eachTest));
  const entrants = Math.min(MAX_ENTRANTS, Math.floor((budget + elites * oldSeeds) / seeds));
  const newcomers = entrants - elites;
  const isAffordable = newcomers * mu + elites * Math.min(elitistNewInstances, mu) <= budget;
  return entrants > plan.minSurvivors && newcomers > 0 && isAffordable ? newcomers : 0;
}
