import type { Schema, Values } from './data.js';
import type { Tables } from './structure/fields.js';
import { type Structure, structureOf } from './structure/structure.js';

/** An instance's values as tables over entities, with the structure that says what each table is. */
export interface Tabulated {
  readonly structure: Structure;
  readonly tables: Tables;
}

/**
 * The data of one instance, whether it was read from a file, solved from a generator or varied from a sample.
 * Readers give it, and writers, features, distances and moves take it. It never changes.
 */
export class Instance {
  constructor(
    readonly schema: Schema,
    readonly values: Values,
    /** Assignments that are written as they stand, such as formulas over other data. */
    readonly expressions: ReadonlyMap<string, string> = new Map(),
    private known?: Tabulated,
  ) {}

  static fromTables(known: Tabulated, expressions?: Instance['expressions']): Instance {
    return new Instance(known.structure.corpus, known.structure.valuesOf(known.tables), expressions, known);
  }

  /**
   * Its entities, and the values that refer to them. A variation has those of its samples. Any other instance works
   * them out from the declarations and its own values when it is first asked, since most are never asked.
   */
  get tabulated(): Tabulated {
    if (!this.known) {
      const { values, expressions } = this;
      // One instance has too many coincidences to guess from.
      const structure = structureOf({ ...this.schema, samples: [{ name: '', file: '', values, expressions }] }, false);
      this.known = { structure, tables: structure.samples[0] };
    }
    return this.known;
  }
}
