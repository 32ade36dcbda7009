// Prints terms as Essence expressions.

import { type DomainSyntax, printDomain, readSpecification, type Specification } from '../../essence/index.js';
import { Shapes } from '../../instance/essence/shapes.js';
import type { Field } from '../../instance/structure/fields.js';
import type { Structure } from '../../instance/structure/structure.js';
import type { Dimension, Route } from './paths.js';
import {
  accessesIn,
  atom,
  bracketed,
  enumIn,
  type Loop,
  POWER,
  type Printed,
  Printer,
  type Range,
  subterms,
  typeOfCell,
  unprintable,
  type ValueType,
} from './printer.js';
import {
  type Counter,
  type Fold,
  type Numbering,
  type Operator,
  operation,
  shifted,
  sizeOf,
  type Term,
} from './term.js';

/** The operators and quantifiers of Essence. A subclass says how the data is reached. */
export abstract class EssenceOperators extends Printer {
  protected readonly signs = { div: '/', mod: '%', not: '!' };

  protected interval(low: Printed, high: Printed): string {
    return `int(${low.text}..${high.text})`;
  }

  protected override of(term: Term): Printed {
    const printed = super.of(term);
    return printed.type === 'float' ? unprintable() : printed;
  }

  /** Essence cannot convert between numbers and members of an enumerated type, so this counts or lists the members. */
  protected convert(printed: Printed, type: ValueType, term: Term): Printed {
    const [from, to, member] = [enumIn(printed.type), enumIn(type), this.freshName(['m'])];
    if (!to)
      return atom(from ? `sum([toInt(${member} <= ${printed.text}) | ${member} : ${from}])` : `toInt(${printed.text})`);
    const step = this.stepIn(type, term);
    if (step) return atom(`${step.isNext ? 'succ' : 'pred'}(${step.from})`, type);
    return atom(this.endOf(to, term) ?? `[${member} | ${member} : ${to}][${this.as('int', term).text}]`, type);
  }

  /** A member that can be named without counting: one that the model lists, the first or the last. */
  private endOf(type: string, position: Term): string | undefined {
    const isLast = this.of(position).text === `|\`${type}\`|`;
    return (
      this.memberName(type, position) ??
      (position === 1 || isLast ? `${isLast ? 'max' : 'min'}(\`${type}\`)` : undefined)
    );
  }

  protected override comparison(operator: Operator, left: Term, right: Term): Printed {
    const root = operator === '=' ? rootEquation(left, right) : undefined;
    if (root !== undefined) return this.of(root);
    const own = this.of(left);
    const type = enumIn(own.type);
    const member = type && this.endOf(type, right);
    return member
      ? this.infix(operator, POWER.comparison, [own, atom(member)], 'bool')
      : super.comparison(operator, left, right);
  }

  protected call(operator: Operator | 'pow', operands: readonly Term[]): Printed {
    if (operator === 'if') {
      const [condition, then, otherwise] = operands;
      if ([then, otherwise].every((branch) => this.of(branch).type === 'bool'))
        return this.of(
          operation('or', operation('and', condition, then), operation('and', operation('not', condition), otherwise)),
        );
      // The branch that is not taken may be undefined, so it must not be evaluated.
      const guarded = (value: Term, guard: Term) =>
        `sum([${this.as('int', value).text} | ${this.as('bool', guard).text}])`;
      const taken = [
        guarded(then, condition),
        ...(otherwise === 0 ? [] : [guarded(otherwise, operation('not', condition))]),
      ];
      return { text: taken.join(' + '), power: taken.length > 1 ? POWER.sum : POWER.atom, type: 'int' };
    }
    const numbers = operands.map((operand) => this.as('int', operand));
    if (operator === 'abs') return atom(`|${numbers[0].text}|`);
    if (operator === 'pow')
      return { ...atom(numbers.map((one) => bracketed(one, POWER.atom)).join(' ** ')), power: POWER.prefix };
    return operator === 'min' || operator === 'max'
      ? atom(`${operator}([${numbers.map(({ text }) => text).join(', ')}])`)
      : unprintable();
  }

  protected loop({ fold, generators, where, body, mayBeEmpty }: Loop): Printed {
    const ranges = (among: string) =>
      generators.map(({ names, range }) => `${names.join(', ')} ${range.isCollection ? among : ':'} ${range.text}`);
    const condition = where ? `, ${bracketed(where, POWER.implication)}` : '';
    if (fold === 'forall' || fold === 'exists') {
      const quantifiers = ranges('in').map((range) => `${fold === 'forall' ? 'forAll' : fold} ${range}`);
      return { text: `${quantifiers.join(' . ')}${condition} . ${body.text}`, power: POWER.open, type: 'bool' };
    }
    const list = `[${bracketed(body, POWER.implication)} | ${ranges('<-').join(', ')}${condition}]`;
    if (fold === 'allDifferent') return atom(`allDiff(${list})`, 'bool');
    return atom(fold !== 'sum' && mayBeEmpty ? `catchUndef(${fold}(${list}), 0)` : `${fold}(${list})`);
  }

  protected numbering({ levels, body }: Numbering): Printed {
    const values = this.interval(atom('1'), this.of(sizeOf(levels.space)));
    const domain = `matrix indexed by [${this.rangeOf(levels.space).text}] of ${values}`;
    const name = this.declareLevels?.(domain);
    const own = this.bind(levels, 'int', name ?? this.freshName(['level']));
    const condition = this.as('bool', body);
    return name
      ? condition
      : { text: `exists ${own} : ${domain} . ${condition.text}`, power: POWER.open, type: 'bool' };
  }

  /**
   * The drafting of a generator sets this callback, which declares a numbering as a `find` and returns its name.
   * Without the callback, a numbering is printed with `exists`.
   */
  declareLevels?: (domain: string) => string;
}

/** Essence has no square roots, so `d = round(hypot(x, y))` becomes bounds on the sum of the squares. */
function rootEquation(distance: Term, rounded: Term): Term | undefined {
  if (typeof rounded === 'number' || rounded.kind !== 'operation') return undefined;
  const [root] = rounded.operands;
  if (typeof root !== 'object' || root.kind !== 'operation' || root.operator !== 'hypot') return undefined;
  const squares = operation('+', ...root.operands.map((side) => operation('*', side, side)));
  const product = (a: number, b: number) => operation('*', shifted(distance, a), shifted(distance, b));
  const above = (bound: Term) => operation('or', operation('=', distance, 0), operation('>', squares, bound));
  const bounds =
    rounded.operator === 'floor'
      ? [operation('>=', squares, product(0, 0)), operation('<', squares, product(1, 1))]
      : rounded.operator === 'ceil'
        ? [above(product(-1, -1)), operation('<=', squares, product(0, 0))]
        : [above(product(0, -1)), operation('<=', squares, product(0, 1))];
  return operation('and', operation('>=', distance, 0), ...bounds);
}

/** A part of a given, and the domain that it is declared with. */
interface Reached {
  readonly text: string;
  readonly domain: DomainSyntax;
}

/** Prints terms over the givens of an Essence specification. */
export class EssencePrinter extends EssenceOperators {
  private readonly shapes: Shapes;
  /** The counters that take the elements of a collection, and not their positions. */
  private readonly elements = new Set<Term>();

  constructor(
    structure: Structure,
    private readonly specification: Specification = readSpecification(structure.corpus.path),
  ) {
    const declared = specification.syntax.flatMap((one) =>
      one.kind === 'lettingEnum' ? [one, ...one.members] : 'name' in one ? [one] : [],
    );
    super(
      structure,
      declared.map(({ name }) => name),
    );
    this.shapes = new Shapes(specification);
  }

  /**
   * Prints the access along a route, such as `box[i][mass]`. Once `indices` are used up, each array gets its first
   * index.
   */
  private follow({ item, steps }: Route, indices: readonly Term[] = []): Reached {
    const rest = [...indices];
    const given = this.specification.givens.find(({ name }) => name === item)?.domain ?? unprintable();
    return steps.reduce<Reached>(
      ({ text, domain }, step) => {
        const inner = (reached: string, of: DomainSyntax) => ({ text: reached, domain: this.shapes.resolve(of) });
        if (step.kind === 'part') {
          const parts =
            domain.kind === 'record'
              ? domain.fields.map((field) => field.item)
              : domain.kind === 'tuple'
                ? domain.items
                : [];
          return inner(`${text}[${step.name}]`, parts[step.position]);
        }
        const own = step.shape.indices.map(({ low = 1 }): Term => rest.shift() ?? { kind: 'formula', formula: low });
        const axes = this.shapes.axesOf(domain);
        if (axes && (domain.kind === 'matrix' || domain.kind === 'function')) {
          const at = axes.map((axis, number) => this.as(this.typeOfAxis(axis), own[number]).text).join(', ');
          if (domain.kind === 'matrix') return inner(`${text}[${at}]`, domain.item);
          return inner(`${text}(${axes.length > 1 ? `(${at})` : at})`, domain.to);
        }
        if (!('attributes' in domain)) return unprintable();
        const index = this.as('int', own[0]).text;
        if (domain.kind === 'sequence') return inner(`${text}(${index})`, domain.item);
        const element = this.freshName(['m']);
        const listed = `[${element} | ${element} <- ${collectionOf({ text, domain })}][${index}]`;
        return inner(this.elements.has(own[0]) ? index : listed, this.shapes.elementOf(domain));
      },
      { text: item, domain: this.shapes.resolve(given) },
    );
  }

  /** An index domain with gaps is unprintable, because the data is read as if its indices were consecutive. */
  private typeOfAxis(axis: DomainSyntax): ValueType {
    if (axis.kind === 'bool') return 'bool';
    if (axis.kind === 'named') return axis.ranges ? unprintable() : `enum ${axis.name}`;
    return axis.kind === 'int' && (axis.ranges?.length ?? 0) <= 1 ? 'int' : unprintable();
  }

  private reach(field: Field, indices: readonly Term[]): Reached {
    return this.follow(this.routes.get(field.path ?? field.name) ?? unprintable(), indices);
  }

  protected cell(field: Field, indices: readonly Term[]): Printed {
    return field.kind === 'number' ? atom(this.reach(field, indices).text, typeOfCell(field)) : unprintable();
  }

  protected isGiven(): Printed {
    return atom('true', 'bool');
  }

  protected members(field: Field, indices: readonly Term[]): Range {
    const { text, domain } = this.reach(field, indices);
    const pair = this.freshName(['m']);
    const isMapping = domain.kind === 'sequence' || domain.kind === 'function';
    return {
      text: isMapping ? `[${pair}[2] | ${pair} <- ${text}]` : text,
      type: typeOfCell(field),
      isCollection: true,
    };
  }

  protected cardinality(field: Field, indices: readonly Term[]): Printed {
    return atom(`|${this.reach(field, indices).text}|`);
  }

  protected measure(route: Route, dimension: number, which: 'length' | 'first'): Printed {
    if (this.isEnum(route)) return atom(which === 'first' ? '1' : `|\`${route.item}\`|`);
    const reached = this.follow(route);
    const axis = this.writtenAxes(reached.domain)?.[dimension];
    if (!axis) return atom(which === 'first' ? '1' : `|${collectionOf(reached)}|`);
    if (which === 'first') return atom(`min(\`${printDomain(axis)}\`)`);
    return atom(
      dimension === 0 && reached.domain.kind === 'matrix' ? `|${reached.text}|` : `|\`${printDomain(axis)}\`|`,
    );
  }

  /** The index domains of a matrix or a total function, by the names that they have in its declaration. */
  private writtenAxes(domain: DomainSyntax): readonly DomainSyntax[] | undefined {
    if (domain.kind === 'matrix') return domain.indices;
    if (domain.kind !== 'function' || !this.shapes.axesOf(domain)) return undefined;
    const from = this.shapes.resolve(domain.from);
    return from.kind === 'tuple' ? from.items : [domain.from];
  }

  protected indexSet({ array, number, declared }: Dimension): Range | undefined {
    if (this.isEnum(array)) return { text: array.item, type: `enum ${array.item}` };
    const axis = this.writtenAxes(this.follow(array).domain)?.[number];
    const isMeasured = !declared.enum && typeof declared.high === 'string' && declared.high.includes('#');
    return axis && !isMeasured
      ? { text: printDomain(axis), type: this.typeOfAxis(this.shapes.resolve(axis)) }
      : undefined;
  }

  /**
   * If a counter is used only to index one unordered given, such as a set of tuples, it ranges over the elements
   * themselves.
   */
  protected override counterRange(counter: Counter, scope: Fold): Range {
    const picks = accessesIn(scope).filter(({ field, at }) => at[0] === counter && field.indices?.[0] === '_');
    const route = this.routes.get(picks[0]?.field.item);
    const isElement =
      !('kind' in counter.over) &&
      route?.shape.kind === 'array' &&
      route.shape.unordered &&
      !this.shapes.axesOf(this.follow(route).domain) &&
      picks.every(
        ({ field }) => field.item === route.item && field.axes[0].key === (counter.over as Field['axes'][0]).key,
      ) &&
      subterms(scope).filter((part) => part === counter).length === picks.length;
    if (!isElement) {
      this.elements.delete(counter);
      return super.counterRange(counter, scope);
    }
    this.elements.add(counter);
    return { text: collectionOf(this.follow(route)), type: 'int', isCollection: true };
  }
}

function collectionOf({ text, domain }: Reached): string {
  return domain.kind === 'partition' ? `parts(${text})` : domain.kind === 'relation' ? `toSet(${text})` : text;
}
