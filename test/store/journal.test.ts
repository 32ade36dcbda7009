import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { JournalWriter } from '../../src/store/index.js';
import { scratch } from '../support/scratch.js';

test('no line follows one that could not be written', () => {
  const file = join(scratch(), 'journal.jsonl');
  const writer = new JournalWriter(file, 0);
  const unwritable = {
    toJSON() {
      throw new Error('the disk is full');
    },
  };
  writer.append({ number: 1 });
  expect(() => writer.append(unwritable)).toThrow('the disk is full');
  expect(() => writer.append({ number: 3 })).toThrow('the disk is full');
  writer.close();
  expect(readFileSync(file, 'utf8')).toBe('{"number":1}\n');
});
