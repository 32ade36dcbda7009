// A stand-in solver. It reads an instance, waits as long as its weakness says, and calls the instance unsatisfiable.
import { readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { PROPERTIES, secondsFor } from './properties.js';

const [input, property] = process.argv.slice(2);
const data = JSON.parse(readFileSync(input, 'utf8'));
await sleep(1000 * secondsFor(property ? PROPERTIES[property](data) : 0));
console.log('no solution');
