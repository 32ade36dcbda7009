// Reads inputs from a seed on, until it is ended. It prints a line for each failure.
import { openSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { InputError, TooLargeError } from '../../src/support/errors.js';
import { inputsOf } from './inputs.js';
import { READERS } from './readers.js';

const [name, first, scratch, ...folders] = process.argv.slice(2);
const inputs = inputsOf(name, folders);
const progress = openSync(join(scratch, 'progress'), 'r+');
let results = 0;

for (let seed = Number(first); ; seed++) {
  const text = inputs.at(seed);
  writeSync(progress, `${seed} ${results} ${process.resourceUsage().maxRSS}`.padEnd(40), 0);
  try {
    await READERS[name].read(text, scratch);
    results++;
  } catch (error) {
    if (error instanceof TooLargeError || (error instanceof InputError && error.place)) continue;
    const [message, where = ''] = String(error instanceof Error ? error.stack : error).split('\n');
    writeSync(1, `${JSON.stringify([seed, `${message.slice(0, 80)} ${where.trim()}`])}\n`);
  }
}
