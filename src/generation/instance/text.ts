import { printParameters } from '../../essence/printing.js';
import type { Bindings, Value } from '../../essence/value.js';
import type { Field } from '../language.js';
import type { InstanceFormat } from '../types.js';
import { dznAssignment } from './dzn.js';
import { jsonMember } from './json.js';
import { tabulate } from './table.js';

/** `instance` holds a value for each field, by the field's name. */
export function instanceText(instance: Bindings, fields: readonly Field[], format: InstanceFormat): string {
  if (format === 'param') return printParameters(instance);
  const write = format === 'dzn' ? dznAssignment : jsonMember;
  const parts = fields.map((field) => write(field, tabulate(instance.get(field.name) as Value, field)));
  return format === 'dzn' ? parts.join('') : `{\n${parts.join(',\n')}\n}\n`;
}
