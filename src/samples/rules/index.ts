import { cardinalityRules } from './cardinalities.js';
import { combinationRules } from './combinations.js';
import { derivationRules } from './derivations.js';
import { distinctNameRules } from './distinct-names.js';
import { graphRules } from './graphs.js';
import { intervalRules } from './intervals.js';
import { limitRules } from './limits.js';
import { linearRules } from './linear.js';
import { lineRules } from './lines.js';
import { matrixRules } from './matrices.js';
import { multiplicityRules } from './multiplicities.js';
import { ownershipRules } from './ownership.js';
import type { Finder } from './rule.js';

/** Rules are shown in this order, and within each stage they are repaired in this order. */
export const FINDERS: readonly Finder[] = [
  derivationRules,
  ownershipRules,
  distinctNameRules,
  multiplicityRules,
  cardinalityRules,
  graphRules,
  combinationRules,
  lineRules,
  intervalRules,
  matrixRules,
  linearRules,
  limitRules,
];
