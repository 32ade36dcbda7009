// The analysis of the samples, with the user's last word on it.

import type { Corpus } from '../../instance/data.js';
import type { Place } from '../../support/errors.js';
import { type Analysis, analyse } from '../analysis.js';

export interface Overrules {
  /** The file of rules. */
  readonly file?: string;
  /** What the user has set by name: a value, or an object with a `range` or a list of `values`. */
  readonly parameters?: Readonly<Record<string, unknown>>;
  /** Where the user wrote each of those, by keys such as `parameters.n`. */
  readonly places?: Readonly<Record<string, Place>>;
}

export interface Overruled {
  readonly analysis: Analysis;
  /** The lines on which a constraint of the file starts that is an inferred rule word for word, each with that rule. */
  readonly recognised: ReadonlyMap<number, Analysis['rules'][number]>;
  /** The names in `parameters` that set the range of an array. */
  readonly ranged: readonly string[];
}

export function analyseWithOverrules(corpus: Corpus, _: Overrules): Overruled {
  return { analysis: analyse(corpus), recognised: new Map(), ranged: [] };
}
