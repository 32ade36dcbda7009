import { InputError, type Place } from '../../support/errors.js';
import type { Budget } from '../budget.js';
import type { Binder } from '../checking/term.js';
import type { Domain } from '../domains/domain.js';
import type { Value, ValueOf } from '../value.js';

/** What each name stands for, by slot. A slot is empty when its letting is undefined. */
export interface Frame {
  readonly values: (Value | undefined)[];
  readonly domains: (Domain | undefined)[];
  readonly budget: Budget;
  objective?: number;
}

export function newFrame(budget: Budget): Frame {
  return { values: [], domains: [], budget };
}

export function bindValue(frame: Frame, binder: Binder, value: Value | undefined, place: Place): void {
  if (typeof binder === 'number') {
    frame.values[binder] = value;
    return;
  }
  const items = (value as ValueOf<'tuple' | 'matrix'> | undefined)?.items;
  if (items && items.length !== binder.length) throw patternMismatch(binder, items, place);
  for (let at = 0; at < binder.length; at++) bindValue(frame, binder[at], items?.[at], place);
}

export function patternMismatch(binder: readonly Binder[], items: readonly unknown[], place: Place): InputError {
  return new InputError(`a pattern with ${binder.length} items does not match a matrix with ${items.length}`, place);
}
