import type { Value } from '../value.js';
import type { Domain } from './domain.js';
import { TupleDomain } from './tuple.js';

/** A tuple whose items have names, and stand in the order of those names. */
export class RecordDomain extends TupleDomain {
  override readonly kind = 'record';

  constructor(
    readonly names: readonly string[],
    items: readonly Domain[],
  ) {
    super(items);
  }

  protected override valueFrom(items: readonly Value[]): Value {
    return { kind: 'record', names: this.names, items };
  }
}
