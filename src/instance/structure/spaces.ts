import { apply, type Formula, formulaText } from '../formula.js';
import type { Block, Entity, Space } from './fields.js';

/** `k * n` is `k` blocks up to this `k`, as pick-ups and deliveries are, and beyond it `k` neighbours for each member. */
const MOST_REPEATS = 4;

interface Sum {
  readonly blocks: readonly Block[];
  /** Constant indices whose place the expression does not give. */
  readonly constant: number;
}

/** Lays an index set out in blocks. `entityOf` is asked for each name, and for each part that has no layout. */
export function spaceOf(first: Formula, size: Formula, entityOf: (size: Formula) => Entity): Space {
  const whole = (formula: Formula): Sum => ({ blocks: [{ entities: [entityOf(formula)], copies: 1 }], constant: 0 });
  const sum = typeof size === 'number' ? whole(size) : sumOf(size, whole);
  const { blocks: own, constant } = sum.constant < 0 && sum.blocks.length > 1 ? whole(size) : sum;
  // Indices below 1 come before the members. Otherwise one extra index is a dummy at the end, and two are at both ends.
  const leading =
    constant <= 0
      ? 0
      : typeof first === 'number' && first < 1
        ? Math.min(constant, Math.max(1, 1 - first))
        : Math.min(1, constant - 1);
  const blocks = [{ entities: [], copies: leading }, ...own, { entities: [], copies: constant - leading }].filter(
    ({ copies }) => copies > 0,
  );
  return withKey({ blocks, trimmed: Math.max(0, -constant), first, size });
}

/** The space of one block. */
export function blockSpace(block: Block): Space {
  const size = block.entities.reduce<Formula>(
    (product, { size: own }) => (product === 1 ? own.name : apply('*', product, own.name)),
    block.copies,
  );
  return withKey({ blocks: [block], trimmed: 0, first: 1, size });
}

function withKey(space: Omit<Space, 'key'>): Space {
  return { ...space, key: `${space.blocks.map(blockKey).join(' + ')} - ${space.trimmed}` };
}

function blockKey({ entities, copies }: Block): string {
  return [...entities.map(({ size }) => size.name), copies].join(' * ');
}

function sumOf(formula: Formula, whole: (formula: Formula) => Sum): Sum {
  if (typeof formula === 'number') return { blocks: [], constant: formula };
  if (typeof formula === 'string' || 'text' in formula) return whole(formula);
  const { operator, operands } = formula;
  if (!['+', '++', '-', '*'].includes(operator)) return whole(formula);
  if (operator === '-' && formulaText(operands[0]) === formulaText(operands[1])) return { blocks: [], constant: 0 };
  const [left, right] = operands.map((operand) => sumOf(operand, whole));
  if (operator === '+') return { blocks: [...left.blocks, ...right.blocks], constant: left.constant + right.constant };
  if (operator === '++') {
    const placed = [left, right].flatMap(({ blocks, constant }) => [...blocks, { entities: [], copies: constant }]);
    return left.constant < 0 || right.constant < 0 ? whole(formula) : { blocks: placed, constant: 0 };
  }
  if (operator === '-') {
    const blocks = [...left.blocks];
    for (const block of right.blocks) {
      const at = blocks.findIndex((other) => blockKey(other) === blockKey(block));
      if (at < 0) return whole(formula);
      blocks.splice(at, 1);
    }
    return { blocks, constant: left.constant - right.constant };
  }
  const [factor, other] = left.blocks.length === 0 ? [left, right] : [right, left];
  if (other.constant !== 0 || (factor.blocks.length > 0 && factor.constant !== 0)) return whole(formula);
  if (factor.blocks.length === 0) {
    if (factor.constant < 1) return whole(formula);
    const blocks =
      factor.constant <= MOST_REPEATS
        ? Array.from({ length: factor.constant }, () => other.blocks).flat()
        : other.blocks.map((block) => ({ ...block, copies: block.copies * factor.constant }));
    return { blocks, constant: 0 };
  }
  if (left.blocks.length > 1 || right.blocks.length > 1) return whole(formula);
  const [a, b] = [left.blocks[0], right.blocks[0]];
  return { blocks: [{ entities: [...a.entities, ...b.entities], copies: a.copies * b.copies }], constant: 0 };
}
