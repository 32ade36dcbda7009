import type { Ranking } from '../ranking.js';
import type { Plan } from '../records.js';
import type { FeatureGroup } from './feature-groups.js';
import type { Performances } from './performance.js';

/** What every format is written from. */
export interface Scenario extends Performances {
  readonly name: string;
  readonly plan: Plan;
  readonly ranking: Ranking;
  /** `problem/file` for each instance. */
  readonly ids: readonly string[];
  readonly groups: readonly FeatureGroup[];
}

/** Fills a folder, and returns what the user should be warned of. */
export type ScenarioWriter = (folder: string, scenario: Scenario) => string[];
