// Exits with 0 if the solution lists the places of numbers that make half of the total, rounded down.
import { readFileSync } from 'node:fs';

const { numbers } = JSON.parse(readFileSync(process.argv[2], 'utf8'));
const half = Math.floor(numbers.reduce((sum, number) => sum + number, 0) / 2);
const places = new Set(readFileSync(process.argv[3], 'utf8').trim().split(' ').map(Number));
const sum = [...places].reduce((total, at) => total + numbers[at], 0);

if (sum !== half) {
  console.log(`they make ${sum}, not ${half}`);
  process.exitCode = 1;
}
