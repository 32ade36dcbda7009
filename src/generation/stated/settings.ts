// Collects the values that the user's settings allow for sizes, other scalars and arrays, which a repair must respect.

import type { Field } from '../../instance/structure/fields.js';
import { labelOf } from '../../instance/structure/structure.js';
import type { Analysis } from '../../samples/analysis.js';
import { type Range, unionOf } from '../../solver/index.js';
import { parameterSetting } from '../space.js';
import type { GeneratorOptions, ParameterSetting } from '../types.js';
import { isScalar } from './book.js';

export interface Setting {
  readonly name: string;
  /** The setting as it is written on the command line, such as `--set n=5..20`. */
  readonly text: string;
  /** A scalar, or the fields of an array whose range is set. */
  readonly fields: readonly Field[];
  readonly values: readonly Range[];
}

/** Lists the settings that restrict the values of some data. Others, such as one for `change`, are left out. */
export function settingsOf(analysis: Analysis, parameters: GeneratorOptions['parameters'] = {}): Setting[] {
  return Object.entries(parameters).flatMap(([name, written]) => {
    const values = valuesOf(typeof written === 'string' ? parameterSetting(written) : written);
    const scalars = analysis.fields.filter((field) => isScalar(field) && labelOf(analysis, field) === name);
    const arrays = analysis.fields.filter(
      (field) => [field.name, field.item].includes(name) && analysis.profile(field).bounds,
    );
    const fields = scalars.length > 0 ? scalars : arrays;
    if (fields.length === 0 || values.length === 0 || values.flat().some(Number.isNaN)) return [];
    const text = values.map(([min, max]) => (min === max ? min : `${min}..${max}`)).join(',');
    return { name, text: `--set ${name}=${text}`, fields, values };
  });
}

function valuesOf(setting: ParameterSetting): readonly Range[] {
  if (typeof setting !== 'object') return [[Number(setting), Number(setting)]];
  return setting.range
    ? [setting.range]
    : unionOf((setting.values ?? []).map((value) => [Number(value), Number(value)]));
}
