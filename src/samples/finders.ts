// Lists every finder of rules. A new kind of rule is added here.

import { generalRules } from './general/index.js';
import { boundRules } from './rules/bounds.js';
import { cardinalityRules } from './rules/cardinalities.js';
import { combinationRules } from './rules/combinations.js';
import { derivationRules } from './rules/derivations.js';
import { distinctNameRules } from './rules/distinct-names.js';
import { distinctRowRules } from './rules/distinct-rows.js';
import { graphRules } from './rules/graphs.js';
import { levelRules } from './rules/levels.js';
import { limitRules } from './rules/limits.js';
import { lineRules } from './rules/lines.js';
import { matrixRules } from './rules/matrices.js';
import { multiplicityRules } from './rules/multiplicities.js';
import { networkRules } from './rules/networks.js';
import { overlapRules } from './rules/overlaps.js';
import { ownershipRules } from './rules/ownership.js';
import { referenceOrderRules } from './rules/reference-order.js';
import type { Finder } from './rules/rule.js';

/** Each of these finders knows one kind of rule. Most of their rules have a repair that is faster than the solver. */
const SPECIAL_FINDERS: readonly Finder[] = [
  derivationRules,
  ownershipRules,
  distinctNameRules,
  multiplicityRules,
  cardinalityRules,
  graphRules,
  combinationRules,
  distinctRowRules,
  overlapRules,
  referenceOrderRules,
  lineRules,
  levelRules,
  matrixRules,
  networkRules,
  boundRules,
];

/** Rules are shown in this order, and within each stage they are repaired in this order. */
export const FINDERS: readonly Finder[] = [...SPECIAL_FINDERS, generalRules(SPECIAL_FINDERS), limitRules];
