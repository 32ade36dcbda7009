// Dynamic programming over all sums up to half of the total, rounded down. Time grows with the size of the numbers.
import { readFileSync } from 'node:fs';

const { numbers } = JSON.parse(readFileSync(process.argv[2], 'utf8'));
const half = Math.floor(numbers.reduce((sum, number) => sum + number, 0) / 2);

// For each sum, how many of the first numbers it takes to make it.
const needed = new Uint8Array(half + 1);
for (const [at, number] of numbers.entries()) {
  for (let sum = half; sum >= number; sum--) {
    if (!needed[sum] && (sum === number || needed[sum - number])) needed[sum] = at + 1;
  }
}

const chosen = [];
for (let sum = half; needed[sum]; sum -= numbers[chosen.at(-1)]) chosen.push(needed[sum] - 1);
console.log(needed[half] ? `half ${chosen.join(' ')}` : 'none');
