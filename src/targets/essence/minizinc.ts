import {
  type Constraint,
  type Literal,
  MAX_VALUE,
  type Model,
  type Of,
  type Range,
  type Variable,
} from '../../solver/index.js';
import { clip, hull, valuesOf } from '../../solver/ranges.js';

/** The one output of the model: the values of the variables that were asked for. */
export const OUTPUT_NAME = 'found';

/** From this exponent on, only -1, 0 and 1 have a power that a variable can hold. */
const HUGE_EXPONENT = 31;

/** A flat model as self-contained MiniZinc, for version 2.6 and later. */
export function modelToMiniZinc(model: Model, shown: readonly Variable[]): string {
  return new Printer(model).text(shown);
}

const setOf = (ranges: readonly Range[]): string => {
  if (ranges.length === 1) return `${ranges[0][0]}..${ranges[0][1]}`;
  if (ranges.every(([min, max]) => min === max)) return `{${ranges.map(([value]) => value)}}`;
  return `array_union([${ranges.map((range) => setOf([range]))}])`;
};

// Calls rather than chains of operators, on which MiniZinc recurses.
const fold = (call: string, empty: string) => (parts: readonly string[]) =>
  parts.length === 0 ? empty : parts.length === 1 ? parts[0] : `${call}([${parts}])`;
const every = fold('forall', 'true');
const some = fold('exists', 'false');
const sum = fold('sum', '0');

/** In MiniZinc, as in our models, an undefined operation makes the nearest enclosing constraint false. */
class Printer {
  private readonly includes = new Set<string>();

  constructor(private readonly model: Model) {}

  text(shown: readonly Variable[]): string {
    const { domains, constraints, objective } = this.model;
    const lines: string[] = [];
    domains.forEach((domain, variable) => {
      if (domain.length === 0) lines.push('constraint false;');
      else if (this.fixed(variable) === undefined) {
        lines.push(`var ${this.isBoolean(variable) ? 'bool' : setOf(domain)}: v${variable};`);
      }
    });
    const post = (constraint: Constraint): void => {
      if (constraint.kind === 'and') constraint.constraints.forEach(post);
      else lines.push(`constraint ${this.formula(constraint, true)};`);
    };
    constraints.forEach(post);
    lines.push(`array[1..${shown.length}] of var int: ${OUTPUT_NAME} :: add_to_output = ${this.integers(shown)};`);
    const goal = objective ? `${objective.sense} ${this.integer(objective.variable)}` : 'satisfy';
    // int_search serves for Booleans too, and Chuffed's WebAssembly build crashes on bool_search.
    lines.push(`solve :: int_search(${OUTPUT_NAME}, input_order, indomain_min) ${goal};`, '');
    return [...this.includes].map((name) => `include "${name}.mzn";\n`).join('') + lines.join('\n');
  }

  private bounds(variable: Variable): Range {
    return hull(this.model.domains[variable]);
  }

  private fixed(variable: Variable): number | undefined {
    const [min, max] = this.bounds(variable);
    return min === max ? min : undefined;
  }

  private isBoolean(variable: Variable): boolean {
    const [min, max] = this.bounds(variable);
    return min === 0 && max === 1;
  }

  private integer(variable: Variable): string {
    const value = this.fixed(variable);
    if (value !== undefined) return value < 0 ? `(${value})` : `${value}`;
    return this.isBoolean(variable) ? `bool2int(v${variable})` : `v${variable}`;
  }

  private integers(variables: readonly Variable[]): string {
    return `[${variables.map((variable) => this.integer(variable))}]`;
  }

  private literal(literal: Literal): string {
    const variable = literal < 0 ? ~literal : literal;
    const value = this.fixed(variable);
    if (value !== undefined) return String((value === 1) === literal >= 0);
    return literal < 0 ? `(not v${variable})` : `v${variable}`;
  }

  private global(name: string, ...args: readonly string[]): string {
    this.includes.add(name);
    return `${name}(${args.join(', ')})`;
  }

  /** Not every global has a reified form in every library, so below the `root` some are spelled out. */
  private formula(constraint: Constraint, root = false): string {
    switch (constraint.kind) {
      case 'linear': {
        const terms = constraint.variables.map((variable, i) => {
          const coefficient = constraint.coefficients[i];
          return coefficient === 1 ? this.integer(variable) : `${coefficient}*${this.integer(variable)}`;
        });
        return `${sum(terms)} ${constraint.relation} ${constraint.constant}`;
      }
      case 'clause':
        return some(constraint.literals.map((literal) => this.literal(literal)));
      case 'xor': {
        const literals = constraint.literals.map((literal) => this.literal(literal));
        return literals.length === 2 ? literals.join(' != ') : fold('xorall', 'false')(literals);
      }
      case 'member':
        return constraint.ranges.length === 0
          ? 'false'
          : `${this.integer(constraint.variable)} in ${setOf(constraint.ranges)}`;
      case 'product':
        return `${this.integer(constraint.result)} = ${this.integer(constraint.left)} * ${this.integer(constraint.right)}`;
      case 'power':
        return this.power(constraint);
      case 'divide':
      case 'modulo':
        return this.division(constraint);
      case 'absolute':
        return `${this.integer(constraint.result)} = abs(${this.integer(constraint.operand)})`;
      case 'minimum':
      case 'maximum':
        if (constraint.variables.length === 0) return 'false';
        return `${this.integer(constraint.result)} = ${constraint.kind.slice(0, 3)}(${this.integers(constraint.variables)})`;
      case 'element': {
        const { variables, index, firstIndex, result } = constraint;
        const last = firstIndex + variables.length - 1;
        if (clip(this.model.domains[index], firstIndex, last).length === 0) return 'false';
        return `${this.integer(result)} = array1d(${firstIndex}..${last}, ${this.integers(variables)})[${this.integer(index)}]`;
      }
      case 'table':
      case 'negativeTable':
        return this.table(constraint, root);
      case 'allDifferent': {
        const { variables, except } = constraint;
        if (variables.length < 2) return 'true';
        const list = this.integers(variables);
        if (except === undefined) return this.global('all_different', list);
        if (root) return this.global('alldifferent_except', list, `{${except}}`);
        return `let {array[int] of var int: x = ${list}} in forall(i, j in index_set(x) where i < j)(x[i] = ${except} \\/ x[i] != x[j])`;
      }
      case 'occurrence': {
        const { variables, value, count } = constraint;
        if (root && variables.length > 0)
          return this.global('count_eq', this.integers(variables), `${value}`, this.integer(count));
        return `${this.integer(count)} = ${sum(variables.map((variable) => `bool2int(${this.integer(variable)} = ${value})`))}`;
      }
      case 'lex':
        return this.lex(constraint, root);
      case 'cumulative':
        return this.cumulative(constraint, root);
      case 'circuit':
        return this.circuit(constraint, root);
      case 'and':
      case 'or':
        return (constraint.kind === 'and' ? every : some)(constraint.constraints.map((part) => this.formula(part)));
      case 'reify':
      case 'imply':
        return `${this.literal(constraint.literal)} ${constraint.kind === 'reify' ? '<->' : '->'} (${this.formula(constraint.constraint)})`;
    }
  }

  private table({ kind, variables, tuples }: Of<'table' | 'negativeTable'>, root: boolean): string {
    if (kind === 'table' && root && variables.length > 0 && tuples.length > 0) {
      return this.global('table', this.integers(variables), `[|${tuples.join('|')}|]`);
    }
    const compare = (relation: string) => (tuple: readonly number[]) =>
      tuple.map((value, i) => `${this.integer(variables[i])} ${relation} ${value}`);
    return kind === 'table' ? some(tuples.map(compare('=')).map(every)) : every(tuples.map(compare('!=')).map(some));
  }

  /** MiniZinc 2.6 can abort on its own reified lex_less. `b{i}` compares the two lists from position i on. */
  private lex({ left, right, strict }: Of<'lex'>, root: boolean): string {
    if (root && left.length > 0)
      return this.global(strict ? 'lex_less' : 'lex_lesseq', this.integers(left), this.integers(right));
    const steps = left.map((variable, i) => {
      const [a, b] = [this.integer(variable), this.integer(right[i])];
      return `var bool: b${i} = ${a} < ${b} \\/ (${a} = ${b} /\\ b${i + 1})`;
    });
    return `let {${[`bool: b${left.length} = ${!strict}`, ...steps.reverse()]}} in b0`;
  }

  private cumulative({ starts, durations, demands, capacity }: Of<'cumulative'>, root: boolean): string {
    const [s, d, r] = [starts, durations, demands].map((variables) => this.integers(variables));
    const limit = this.integer(capacity);
    const signed = [...durations, ...demands, capacity].filter((variable) => this.bounds(variable)[0] < 0);
    if (root && signed.length === 0 && starts.length > 0) return this.global('cumulative', s, d, r, limit);
    const arrays = `array[int] of var int: s = ${s}, array[int] of var int: d = ${d}, array[int] of var int: r = ${r}`;
    const load = 'sum(i in index_set(s))(bool2int(s[i] <= t /\\ t < s[i] + d[i]) * r[i])';
    return every([
      ...signed.map((variable) => `${this.integer(variable)} >= 0`),
      `let {${arrays}} in forall(t in s)(${load} <= ${limit})`,
    ]);
  }

  /** Spelled out: the successors are a permutation, and a walk from one node in the cycle meets all the others. */
  private circuit({ successors, firstIndex, partial }: Of<'circuit'>, root: boolean): string {
    if (successors.length === 0) return 'true';
    const last = firstIndex + successors.length - 1;
    const nodes = `${firstIndex}..${last}`;
    const next = `array1d(${nodes}, ${this.integers(successors)})`;
    const inRange = successors.map((variable) => `${this.integer(variable)} in ${nodes}`);
    if (successors.length === 1) return inRange[0];
    if (root) return every([...inRange, this.global(partial ? 'subcircuit' : 'circuit', next)]);
    const start = `min(i in ${nodes})(if s[i] != i then i else ${last} endif)`;
    const walk = successors.map((_, k) => `var int: p${k} = ${k === 0 ? start : `s[p${k - 1}]`}`);
    const met = some(successors.map((_, k) => `p${k} = i`));
    const placed = `forall(i in ${nodes})(${partial ? 's[i] = i \\/' : 's[i] != i /\\'} ${met})`;
    return every([
      ...inRange,
      this.global('all_different', this.integers(successors)),
      `let {array[int] of var int: s = ${next}, ${walk}} in ${placed}`,
    ]);
  }

  /** MiniZinc truncates. Flooring differs when the division is inexact and the signs are opposite. */
  private division({ kind, rounding, left, right, result }: Of<'divide' | 'modulo'>): string {
    const [a, b, target] = [left, right, result].map((variable) => this.integer(variable));
    const operator = kind === 'divide' ? 'div' : 'mod';
    const [least] = this.bounds(left);
    const divisor = this.fixed(right);
    if (divisor === 0) return 'false';
    if (rounding === 'truncate' || (least >= 0 && this.bounds(right)[0] >= 0))
      return `${target} = ${a} ${operator} ${b}`;
    if (divisor !== undefined && divisor > 0) {
      const shift = Math.ceil(-least / divisor);
      return `${target} = (${a} + ${shift * divisor}) ${operator} ${b}${kind === 'divide' ? ` - ${shift}` : ''}`;
    }
    const differs = `bool2int(${a} mod ${b} != 0 /\\ (${a} < 0) != (${b} < 0))`;
    return `${target} = ${a} ${operator} ${b} ${kind === 'divide' ? '-' : `+ ${b} *`} ${differs}`;
  }

  /** A case for each exponent, because few solvers have int_pow and MiniZinc's bounds for it overflow. */
  private power({ left, right, result }: Of<'product' | 'power'>): string {
    const [base, exponent, target] = [left, right, result].map((variable) => this.integer(variable));
    const cases = valuesOf(clip(this.model.domains[right], 0, HUGE_EXPONENT - 1)).map((n) => {
      if (n <= 2) return `${exponent} = ${n} /\\ ${target} = ${['1', base, `${base} * ${base}`][n]}`;
      const root = Math.floor(MAX_VALUE ** (1 / n));
      const bases = valuesOf(clip(this.model.domains[left], -root, root));
      const powers = bases.map((value) => `${base} = ${value} /\\ ${target} = ${BigInt(value) ** BigInt(n)}`);
      return `${exponent} = ${n} /\\ (${some(powers)})`;
    });
    if (this.bounds(right)[1] >= HUGE_EXPONENT) {
      const odd = `${exponent} mod 2 = 1`;
      const unit = `${base} in -1..1 /\\ ${target} = if ${odd} then ${base} else abs(${base}) endif`;
      cases.push(`${exponent} >= ${HUGE_EXPONENT} /\\ ${unit}`);
    }
    return some(cases);
  }
}
