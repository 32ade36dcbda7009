// The rules of the samples as constraints of the draft.

import { essenceText } from '../instance/formula.js';
import { spanOf } from '../instance/numbers.js';
import { type Field, isQuantity } from '../instance/structure/fields.js';
import type { Analysis } from '../samples/analysis.js';
import type { Notation, Rule } from '../samples/rules/rule.js';
import { domainText, type Sketch } from './sketch.js';

/** This is thrown when the draft has no way to write part of a rule. */
class Unstated extends Error {}

function unstated(): never {
  throw new Unstated();
}

/** Adds a constraint for each rule that Essence can say, and a doubt for the others. Gives the graph behind each array of levels. */
export function addRegularities(analysis: Analysis, sketch: Sketch): Map<string, Field> {
  const levels = new Map<string, Field>();
  const notation = notationOf(sketch, levels);
  const rules = [...analysis.rules.filter(needsConstraint), ...columnRanges(analysis)];
  const left: string[] = [];
  for (const { text, statement } of rules) {
    try {
      sketch.regularities.push({ text: `such that ${(statement ?? unstated)(notation)}`, guess: text });
    } catch (error) {
      if (!(error instanceof Unstated)) throw error;
      left.push(text);
    }
  }
  if (left.length > 0)
    sketch.doubts.push(`these hold in every sample, and the draft does not say so: ${left.join('; ')}.`);
  return levels;
}

function needsConstraint({ minor, holds, fields, mentions }: Rule): boolean {
  // Relations between scalars are stated with the givens, and the domain of a partial function says that it is injective.
  const isOnScalars = fields.every(({ axes, kind }) => axes.length === 0 && kind === 'number');
  const isInjection = mentions?.most === 1 && fields[0].shape.blank;
  return !minor && holds !== undefined && !isOnScalars && !isInjection;
}

/** The columns of a table share a domain, and each has a range of its own in it. */
function columnRanges({ free, samples, rulesOn }: Analysis): Rule[] {
  return free
    .filter(
      (field) =>
        (field.target || isQuantity(field)) &&
        field.kind === 'number' &&
        field.axes.length > 0 &&
        field.indices?.some((index) => /^-?\d/.test(index)),
    )
    .map((field) => {
      const [min, max] = spanOf(samples.flatMap((sample) => spanOf(sample.numbers(field))));
      const isBounded = rulesOn(field).some(({ linear }) => linear?.tracks);
      const statement = (notation: Notation): string =>
        notation.forAll(field, (...at) => {
          const cell = notation.cell(field, at);
          if (!(min <= max)) return 'true';
          const domain = field.target && `\`${notation.domain(field, 'target')}\``;
          return domain
            ? `${cell} >= min([${min}, min(${domain})]) /\\ ${cell} <= max(${domain})`
            : `${cell} >= ${min}${isBounded ? '' : ` /\\ ${cell} <= ${max}`}`;
        });
      return { text: `the range of ${field.name}`, fields: [field], statement };
    });
}

function notationOf(sketch: Sketch, levels: Map<string, Field>): Notation {
  const domain: Notation['domain'] = (field, axis) =>
    domainText(
      sketch.translateSpace((axis === 'target' ? field.target : field.axes[axis]) ?? unstated()) ?? unstated(),
    );
  const at = (field: Field, counters: readonly string[]): string => {
    const rest = [...counters];
    const indices = (field.indices ?? []).map((index) =>
      index === '_' ? (rest.shift() ?? unstated()) : /^-?\d/.test(index) ? index : unstated(),
    );
    return sketch.access(field, indices) ?? unstated();
  };
  const cell: Notation['cell'] = (field, counters, over = field) => {
    if (field.axes.length === 0 && field.path === undefined)
      return essenceText(sketch.translate(field.name) ?? unstated());
    const own =
      field.axes.length === over.axes.length
        ? counters
        : field.axes.map(({ key }) => counters[over.axes.findIndex((axis) => axis.key === key)]);
    return field.shape.base === 'bool' && field.kind === 'number' ? `toInt(${at(field, own)})` : at(field, own);
  };
  return {
    spare: sketch.counters.slice(-2),
    domain,
    cell,
    forAll(field, body) {
      const counters = sketch.counters.slice(0, field.axes.length);
      return (
        counters.map((counter, axis) => `forAll ${counter} : ${domain(field, axis)} . `).join('') + body(...counters)
      );
    },
    holds(field, counters, member) {
      if (!field.indicator)
        return field.kind === 'set'
          ? `(${member} in ${cell(field, counters)})`
          : `(${cell(field, counters)} = ${member})`;
      const flag = at(field, field.indicator === 'rows' ? [...counters, member] : [member, ...counters]);
      return field.shape.base === 'bool' ? flag : `(${flag} = 1)`;
    },
    levels(field) {
      const nodes = domain(field, 'target');
      const name = sketch.freshName(`AuxLevel_${field.item.replaceAll(/\W/g, '')}`);
      sketch.regularities.push({ text: `find ${name} : matrix indexed by [${nodes}] of ${nodes}` });
      levels.set(name, field);
      return name;
    },
  };
}
