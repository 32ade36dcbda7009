// A stand-in solver. It reads an instance, waits as long as changes.js says, and calls the instance unsatisfiable.
import { readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { secondsFor } from './changes.js';

const [input, change, side, seed, seedNoise] = process.argv.slice(2);
const data = JSON.parse(readFileSync(input, 'utf8'));
await sleep(1000 * secondsFor(data, change, { side, seed, seedNoise: Number(seedNoise) }));
console.log('no solution');
