import { generalRules } from '../general/index.js';
import { boundRules } from './bounds.js';
import { cardinalityRules } from './cardinalities.js';
import { combinationRules } from './combinations.js';
import { derivationRules } from './derivations.js';
import { distinctNameRules } from './distinct-names.js';
import { graphRules } from './graphs.js';
import { limitRules } from './limits.js';
import { lineRules } from './lines.js';
import { matrixRules } from './matrices.js';
import { multiplicityRules } from './multiplicities.js';
import { ownershipRules } from './ownership.js';
import type { Finder } from './rule.js';

const SPECIAL_FINDERS: readonly Finder[] = [
  derivationRules,
  ownershipRules,
  distinctNameRules,
  multiplicityRules,
  cardinalityRules,
  graphRules,
  combinationRules,
  lineRules,
  matrixRules,
  boundRules,
];

/** Rules are shown in this order, and within each stage they are repaired in this order. */
export const FINDERS: readonly Finder[] = [...SPECIAL_FINDERS, generalRules(SPECIAL_FINDERS), limitRules];
