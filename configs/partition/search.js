// Depth-first search for numbers that make half of the total, rounded down. Time doubles with each number.
import { readFileSync } from 'node:fs';

const { numbers } = JSON.parse(readFileSync(process.argv[2], 'utf8'));
const half = Math.floor(numbers.reduce((sum, number) => sum + number, 0) / 2);

function choose(next, missing) {
  if (missing === 0) return [];
  if (missing < 0 || next === numbers.length) return undefined;
  return choose(next + 1, missing - numbers[next])?.concat(next) ?? choose(next + 1, missing);
}

const chosen = choose(0, half);
console.log(chosen ? `half ${chosen.join(' ')}` : 'none');
