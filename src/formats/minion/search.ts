import {
  MAX_VALUE,
  type SearchOptions,
  type SearchPhase,
  type ValueOrder,
  type Variable,
  type VariableOrder,
} from '../../solver/index.js';
import { didYouMean } from '../../support/suggest.js';
import type { Context } from './arguments.js';
import type { Output } from './variables.js';

/** An order that the solver lacks gets its nearest relative, which finds the same solutions. */
const VARIABLE_ORDERS = new Map<string, VariableOrder>([
  ['STATIC', 'static'],
  ['ORIGINAL', 'static'],
  ['SDF', 'smallestDomain'],
  ['SRF', 'smallestDomain'],
  ['LDF', 'largestDomain'],
  ['WDEG', 'domOverWdeg'],
  ['CONFLICT', 'domOverWdeg'],
  ['DOMOVERWDEG', 'domOverWdeg'],
]);
const VALUE_ORDERS = new Map<string, ValueOrder>([
  ['a', 'ascending'],
  ['d', 'descending'],
  ['r', 'random'],
]);
const KEYWORDS = ['VARORDER', 'VALORDER', 'MINIMISING', 'MAXIMISING', 'PRINT', 'SYMORDER', 'PERMUTATION'];

interface Ordering {
  readonly variables: readonly Variable[];
  readonly variableOrder: VariableOrder;
  readonly auxiliary: boolean;
  readonly valueOrders: ValueOrder[];
}

/** Reads the statements of `**SEARCH**`. */
export class SearchSection {
  private readonly orderings: Ordering[] = [];
  private printed: Output[] | undefined;

  constructor(private readonly context: Context) {}

  readStatement(): void {
    const { scanner } = this.context;
    const keyword = scanner.name('a search statement');
    if (keyword === 'VARORDER') this.readVariableOrder();
    else if (keyword === 'VALORDER') this.readValueOrder();
    else if (/^MINIMI[SZ]ING$/.test(keyword)) this.readObjective('minimize');
    else if (/^MAXIMI[SZ]ING$/.test(keyword)) this.readObjective('maximize');
    else if (keyword === 'PRINT') this.readPrint();
    else if (keyword === 'SYMORDER' || keyword === 'PERMUTATION') this.context.variables.operands();
    else scanner.fail(`unknown search statement "${keyword}".${didYouMean(keyword, KEYWORDS)}`);
  }

  outputs(): readonly Output[] {
    return this.printed ?? this.context.variables.declared;
  }

  /** As in Minion, variables left out of every VARORDER are auxiliary: they come last and tell no solutions apart. */
  options(): SearchOptions {
    const declared = this.context.variables.declared.flatMap(({ variables }) => variables);
    const rest: SearchPhase = { variables: declared, variableOrder: 'static', valueOrder: 'ascending' };
    if (this.orderings.length === 0) return { phases: [rest] };
    return {
      phases: [...this.orderings.flatMap(phasesOf), rest],
      distinctOn: this.orderings.flatMap(({ auxiliary, variables }) => (auxiliary ? [] : variables)),
    };
  }

  private readList(): Variable[] {
    const { variables } = this.context;
    return variables.operands().map((operand) => variables.variable(operand));
  }

  private readVariableOrder(): void {
    const { scanner } = this.context;
    const auxiliary = scanner.acceptWord('AUX');
    const [, variableOrder = 'static'] = [...VARIABLE_ORDERS].find(([name]) => scanner.acceptWord(name)) ?? [];
    this.orderings.push({ variables: this.readList(), variableOrder, auxiliary, valueOrders: [] });
  }

  private readValueOrder(): void {
    const { scanner } = this.context;
    const { valueOrders } = this.orderings.at(-1) ?? scanner.fail('VALORDER needs a VARORDER before it');
    if (valueOrders.length > 0) scanner.fail('this VARORDER already has a VALORDER');
    scanner.list('[', ']', () => {
      valueOrders.push(VALUE_ORDERS.get(scanner.name('a, d or r')) ?? scanner.fail('a value order is a, d or r'));
    });
  }

  /** A list is ordered lexicographically, so it becomes the digits of one number. */
  private readObjective(sense: 'minimize' | 'maximize'): void {
    const { scanner, model, variables } = this.context;
    const { start } = scanner;
    if (model.objective) scanner.fail('the model already has an objective');
    const digits = this.readList();
    if (digits.length === 1) {
      model.objective = { sense, variable: digits[0] };
      return;
    }
    const weights: number[] = [];
    let weight = 1;
    let constant = 0;
    for (const digit of digits.toReversed()) {
      const [min, max] = variables.bounds(digit);
      weights.push(weight);
      constant += weight * min;
      weight *= max - min + 1;
    }
    if (weight > MAX_VALUE)
      scanner.fail(`a list of objectives with more than ${MAX_VALUE} combinations is not supported`, start);
    const variable = model.variable(0, weight - 1);
    model.post({
      kind: 'linear',
      coefficients: [...weights.reverse(), -1],
      variables: [...digits, variable],
      relation: '=',
      constant,
    });
    model.objective = { sense, variable };
  }

  /** A list of lists prints as one row each. */
  private readPrint(): void {
    const { scanner } = this.context;
    if (scanner.acceptWord('ALL')) {
      this.printed = undefined;
    } else if (scanner.acceptWord('NONE')) {
      this.printed = [];
    } else {
      const rows: Output[] = [];
      const readRow = (): void => {
        const name = scanner.upcomingReference() ?? `row${rows.length + 1}`;
        rows.push({ name, variables: this.readList() });
      };
      if (scanner.peek() === '[') scanner.list('[', ']', readRow);
      else readRow();
      this.printed = rows;
    }
  }
}

/** A static order is cut wherever its value order changes; a dynamic one takes the first. The last entry repeats. */
function phasesOf({ variables, variableOrder, valueOrders }: Ordering): SearchPhase[] {
  const phases: SearchPhase[] = [];
  let start = 0;
  for (let end = 1; end <= variables.length; end++) {
    const changes = variableOrder === 'static' && end < valueOrders.length && valueOrders[end] !== valueOrders[start];
    if (changes || end === variables.length) {
      phases.push({
        variables: variables.slice(start, end),
        variableOrder,
        valueOrder: valueOrders[start] ?? 'ascending',
      });
      start = end;
    }
  }
  return phases;
}
