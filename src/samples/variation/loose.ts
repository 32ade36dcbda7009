// Relaxes the rules for an edit that is allowed to go beyond what was inferred from the samples.

import type { Edit } from '../../instance/moves.js';
import type { Tables } from '../../instance/structure/fields.js';
import type { Rule } from '../rules/rule.js';
import { rangeRule } from '../rules/set-ranges.js';
import type { Freedom } from './freedom.js';

/**
 * Drops all rules but the ranges that the user has set and the rules that hold the data together: which members belong
 * to which, and how one field is computed from others. The rule for a computed field is dropped too if an edit has set
 * that field.
 */
export function loosened(freedom: Freedom, parent: Tables, edit: Edit): Freedom {
  const { analysis } = freedom;
  const set = new Set(edit.kind === 'set' ? edit.settings.map(({ field }) => field) : []);
  const stays = ({ ownership, stage, fields, holds }: Rule): boolean =>
    ownership !== undefined || (stage === 'derived' && !set.has(fields[0].name) && holds?.(parent) !== false);
  const ranges = [...analysis.ranges].map(([field, range]) => rangeRule(field, range));
  return { ...freedom, analysis: { ...analysis, rules: [...analysis.rules.filter(stays), ...ranges] } };
}
