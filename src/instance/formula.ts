/**
 * An integer expression of a model, with its definitions put in. A string is a scalar of the data, or a measure of it
 * such as `lengthName` gives.
 */
export type Formula =
  | number
  | string
  /** `++` adds the sizes of the parts of an enumerated type, whose order matters. */
  | { readonly operator: Operator; readonly operands: readonly Formula[] }
  /** Anything else, with the data that it reads. */
  | { readonly text: string; readonly needs: readonly string[] };

const OPERATIONS = {
  '+': (a: number, b: number) => a + b,
  '++': (a: number, b: number) => a + b,
  '-': (a: number, b: number) => a - b,
  '*': (a: number, b: number) => a * b,
  div: (a: number, b: number) => Math.trunc(a / b),
  mod: (a: number, b: number) => a % b,
  pow: (a: number, b: number) => a ** b,
  min: Math.min,
  max: Math.max,
} as const;
export type Operator = keyof typeof OPERATIONS;

export function isOperator(word: string): word is Operator {
  return Object.hasOwn(OPERATIONS, word);
}

export function apply(operator: Operator, left: Formula, right: Formula): Formula {
  if (typeof left === 'number' && typeof right === 'number') return OPERATIONS[operator](left, right);
  if (operator === '+' && typeof right === 'number' && right < 0) return apply('-', left, -right);
  if (right === 0 && (operator === '+' || operator === '-')) return left;
  if (
    typeof right === 'number' &&
    (operator === '+' || operator === '-') &&
    typeof left === 'object' &&
    'operator' in left
  ) {
    const [inner, constant] = left.operands;
    if (typeof constant === 'number' && (left.operator === '+' || left.operator === '-'))
      return apply('+', inner, OPERATIONS[operator](OPERATIONS[left.operator](0, constant), right));
  }
  return { operator, operands: [left, right] };
}

/** NaN when a part is not known. */
export function evaluate(formula: Formula, lookUp: (name: string) => number): number {
  if (typeof formula !== 'object') return typeof formula === 'number' ? formula : lookUp(formula);
  if ('text' in formula) return Number.NaN;
  return formula.operands
    .map((operand) => evaluate(operand, lookUp))
    .reduce((a, b) => OPERATIONS[formula.operator](a, b));
}

export function substitute(formula: Formula, meaning: (name: string) => Formula): Formula {
  if (typeof formula === 'string') return meaning(formula);
  if (typeof formula === 'number' || 'text' in formula) return formula;
  return formula.operands
    .map((operand) => substitute(operand, meaning))
    .reduce((a, b) => apply(formula.operator, a, b));
}

export function namesIn(formula: Formula): string[] {
  if (typeof formula !== 'object') return typeof formula === 'string' ? [formula] : [];
  return 'text' in formula ? [...formula.needs] : formula.operands.flatMap(namesIn);
}

export function isOpaque(formula: Formula): boolean {
  return typeof formula === 'object' && ('text' in formula || formula.operands.some(isOpaque));
}

/** In MiniZinc's notation. */
export function formulaText(formula: Formula, spelling: (name: string) => string = String): string {
  if (typeof formula !== 'object') return typeof formula === 'string' ? spelling(formula) : String(formula);
  if ('text' in formula) return formula.text;
  const { operator, operands } = formula;
  if (['min', 'max', 'pow'].includes(operator))
    return `${operator}(${operands.map((operand) => formulaText(operand, spelling)).join(', ')})`;
  const bare = (operand: Formula, at: number): boolean =>
    typeof operand !== 'object' || operator[0] === '+' || (operator === '-' && at === 0);
  return operands
    .map((operand, at) => (bare(operand, at) ? formulaText(operand, spelling) : `(${formulaText(operand, spelling)})`))
    .join(` ${operator === '++' ? '+' : operator} `);
}

const ESSENCE_SIGNS: Partial<Record<Operator, string>> = { '++': '+', div: '/', mod: '%', pow: '**' };

/** In Essence's notation. An opaque part must be Essence already. */
export function essenceText(formula: Formula): string {
  if (typeof formula !== 'object' || 'text' in formula) return formulaText(formula);
  const { operator, operands } = formula;
  if (operator === 'min' || operator === 'max') return `${operator}([${operands.map(essenceText).join(', ')}])`;
  const bracketed = operands.map(essenceText).map((text) => (/^\w+$/.test(text) ? text : `(${text})`));
  return bracketed.join(` ${ESSENCE_SIGNS[operator] ?? operator} `);
}

/** The length of a dimension whose index set the data chooses, or the size of a set or an enumerated type. */
export function lengthName(path: string, dimension = 0): string {
  return `${path}#${dimension}`;
}

/** The first index of such a dimension. */
export function firstName(path: string, dimension = 0): string {
  return `${path}#${dimension}#first`;
}
