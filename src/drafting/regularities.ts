// The rules of the samples as constraints of the draft.

import { spanOf } from '../instance/numbers.js';
import { isQuantity } from '../instance/structure/fields.js';
import type { Analysis } from '../samples/analysis.js';
import type { GraphKind } from '../samples/rules/graph-mending.js';
import type { Rule } from '../samples/rules/rule.js';
import { cell, firstOf, forAll, hasNumbering, lastOf, operation, type Term } from '../samples/terms/term.js';
import type { Line, Sketch } from './sketch.js';

/** Adds a constraint for each rule that Essence can say, and a doubt for the others. Gives the graph behind each array of levels. */
export function addRegularities(analysis: Analysis, sketch: Sketch): Map<string, GraphKind> {
  const levels = new Map<string, GraphKind>();
  const printer = sketch.printer(analysis);
  const left: string[] = [];
  for (const { text, term, fields } of [...analysis.rules.filter(needsConstraint), ...columnRanges(analysis)]) {
    const graph = analysis.graphs.find((one) => one.fields.includes(fields[0]) && needsLevels(one));
    const finds: Line[] = [];
    printer.declareLevels = (domain) => {
      const name = sketch.freshName(`AuxLevel_${fields[0].item.replaceAll(/\W/g, '')}`);
      finds.push({ text: `find ${name} : ${domain}` });
      levels.set(name, graph as GraphKind);
      return name;
    };
    // The samples can be checked against a numbering only if it is a topological order, which rises along every edge.
    const isOrder = graph && typeof term === 'object' && term.kind === 'numbering' && isUniversal(term.body);
    const constraint = term === undefined || (hasNumbering(term) && !isOrder) ? undefined : printer.print(term);
    if (constraint === undefined) left.push(text);
    else sketch.regularities.push(...finds, { text: `such that ${constraint}`, guess: text });
  }
  if (left.length > 0)
    sketch.doubts.push(`these hold in every sample, and the draft does not say so: ${left.join('; ')}.`);
  return levels;
}

function isUniversal(term: Term): boolean {
  return typeof term === 'object' && term.kind === 'fold' && term.fold === 'forall';
}

function needsLevels({ traits }: GraphKind): boolean {
  return traits.has('acyclic') && !traits.has('forward') && !traits.has('backward');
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
      const isBounded = rulesOn(field).some(({ follows }) => follows);
      const { target } = field;
      const floor = target && firstOf(target);
      const low =
        floor === undefined ? min : typeof floor === 'number' ? Math.min(min, floor) : operation('min', min, floor);
      const high = target ? [lastOf(target)] : isBounded ? [] : [max];
      const term = forAll(field.axes, (...at) =>
        operation(
          'and',
          operation('>=', cell(field, ...at), low),
          ...high.map((bound) => operation('<=', cell(field, ...at), bound)),
        ),
      );
      return { text: `the range of ${field.name}`, fields: [field], term: min <= max ? term : 1 };
    });
}
