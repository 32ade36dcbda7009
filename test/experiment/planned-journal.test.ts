import { join } from 'node:path';
import { expect, test } from 'vitest';
import { z } from 'zod';
import { journalLine, readPlannedJournal } from '../../src/store/index.js';
import { scratch } from '../support/scratch.js';

const schema = z.looseObject({ type: z.string() });
const plan = { type: 'plan', size: 2 };
const run = (place) => ({ type: 'run', place });

function read(...entries) {
  const file = join(scratch({ 'journal.jsonl': entries.map(journalLine).join('') }), 'journal.jsonl');
  return readPlannedJournal(file, schema, 'run', ({ place = 0 }, { size }) => place < size);
}

test('a journal is split into its plan and its results', () => {
  expect(read(plan, run(1), run(0))).toMatchObject({ plan, results: [run(1), run(0)] });
});

test.each([
  ['no line', [], /jsonl:1\b.*does not start with a plan/],
  ['no plan', [run(0)], /jsonl:1\b.*does not start with a plan/],
  ['a second plan', [plan, plan], /jsonl:2\b.*not a run of the plan/],
  ['a result that was not planned', [plan, run(0), run(2)], /jsonl:3\b.*not a run of the plan/],
])('a journal with %s is refused at its line', (_, entries, message) => {
  expect(() => read(...entries)).toThrow(message);
});
