import type { FlatZincEngine } from './engine.js';

const SECONDS = 0.25;
const MARKS = 9;

/** A Golomb ruler with some reification: small, but it takes real search and the commonest constraints. */
function exercise(): string {
  const marks = Array.from({ length: MARKS }, (_, i) => i);
  const pairs = marks.flatMap((j) => marks.slice(0, j).map((i) => ({ i, j, gap: `d${i}_${j}` })));
  return [
    ...marks.map((i) => `var 0..${MARKS ** 2}: m${i} :: output_var;`),
    ...pairs.map(({ gap }) => `var 1..${MARKS ** 2}: ${gap}; var bool: short_${gap};`),
    ...pairs.map(({ i, j, gap }) => `constraint int_lin_eq([1,-1,-1],[m${j},m${i},${gap}],0);`),
    ...pairs.map(({ gap }) => `constraint int_le_reif(${gap},${MARKS},short_${gap});`),
    `constraint bool_clause([${pairs.map(({ gap }) => `short_${gap}`)}],[]);`,
    `constraint fzn_all_different_int([${pairs.map(({ gap }) => gap)}]);`,
    `solve minimize m${MARKS - 1};`,
  ].join('\n');
}

/** The first pass pays for loading and may leave no time to search; the second one searches. */
export async function warmUp(engine: FlatZincEngine): Promise<void> {
  for (const seed of [1, 2])
    await engine.solve(exercise(), { seed, seconds: SECONDS, freeSearch: true, flags: [] }, () => {});
}
