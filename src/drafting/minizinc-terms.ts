// Terms about the data of a MiniZinc problem, as Essence over the finds of its draft.

import { essenceText, type Formula } from '../instance/formula.js';
import type { Field, Space } from '../instance/structure/fields.js';
import type { Analysis } from '../samples/analysis.js';
import { EssenceOperators } from '../samples/terms/essence.js';
import type { Route } from '../samples/terms/paths.js';
import { atom, POWER, type Printed, type Range, unprintable } from '../samples/terms/printer.js';
import type { Term } from '../samples/terms/term.js';
import { domainText, isPartial, type Sketch } from './sketch.js';

/** A draft has enumerated types as integers, and lengths as givens. */
export class DraftPrinter extends EssenceOperators {
  constructor(
    analysis: Analysis,
    private readonly sketch: Sketch,
  ) {
    super(analysis, sketch.taken);
  }

  protected override formula(formula: Formula): Printed {
    const text = essenceText(this.sketch.translate(formula) ?? unprintable());
    return { text, power: /^\w+$/.test(text) ? POWER.atom : POWER.sum, type: 'int' };
  }

  protected override rangeOf(space: Space): Range {
    return { text: domainText(this.sketch.translateSpace(space) ?? unprintable()), type: 'int' };
  }

  private routeTo(field: Field): Route {
    const isValue = this.structure.corpus.items.some(({ name, role }) => name === field.item && role === 'value');
    const isWritten = isValue && ['int', 'bool'].includes(field.shape.base) && field.kind !== 'other';
    return (isWritten && this.routes.get(field.path ?? field.name)) || unprintable();
  }

  private isPartial({ item }: Field): boolean {
    const route = this.routes.get(item);
    return route !== undefined && isPartial(route.shape);
  }

  private argument(indices: readonly Term[]): string {
    const text = indices.map((index) => this.as('int', index).text).join(', ');
    return indices.length > 1 ? `(${text})` : text;
  }

  private written(field: Field, indices: readonly Term[]): string {
    const [{ item, steps }, rest] = [this.routeTo(field), [...indices]];
    const name = this.sketch.nameOf(item);
    if (this.isPartial(field)) return `${name}(${this.argument(indices)})`;
    return steps.reduce((text, step) => {
      if (step.kind === 'part') return `${text}[${step.name}]`;
      return `${text}[${rest
        .splice(0, step.shape.indices.length)
        .map((index) => this.as('int', index).text)
        .join(', ')}]`;
    }, name);
  }

  protected cell(field: Field, indices: readonly Term[]): Printed {
    return field.kind === 'number'
      ? atom(this.written(field, indices), field.shape.base === 'bool' ? 'bool' : 'int')
      : unprintable();
  }

  protected isGiven(field: Field, indices: readonly Term[]): Printed {
    if (!this.isPartial(field)) return atom('true', 'bool');
    return {
      text: `${this.argument(indices)} in defined(${this.sketch.nameOf(field.item)})`,
      power: POWER.comparison,
      type: 'bool',
    };
  }

  protected members(field: Field, indices: readonly Term[]): Range {
    return { text: this.written(field, indices), type: 'int', isCollection: true };
  }

  protected cardinality(field: Field, indices: readonly Term[]): Printed {
    return atom(`|${this.written(field, indices)}|`);
  }

  /** `formula` and `rangeOf` go by the draft's own scalars, so these two are not needed. */
  protected readonly measure = unprintable;
  protected readonly indexSet = unprintable;
}
