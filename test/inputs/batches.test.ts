import { expect, test } from 'vitest';
import { inBatches } from '../../src/minizinc/batch.js';

async function tally(count: number, isDoubtful: (item: number) => boolean, bytes = 100) {
  const calls = { together: 0, alone: [] };
  const items = Array.from({ length: count }, (_, item) => item);
  const results = await inBatches('Testing', items, {
    bytesOf: () => bytes,
    async together(batch) {
      calls.together++;
      return batch.some(isDoubtful) ? undefined : batch;
    },
    alone: async (item) => calls.alone.push(item) && item,
  });
  expect(results).toEqual(items);
  return calls;
}

test('a thousand small files take few runs, and a doubtful one is looked at alone', async () => {
  const { together, alone } = await tally(1000, (item) => item === 500);
  expect(together).toBeLessThan(25);
  expect(alone).toContain(500);
  expect(alone.length).toBeLessThan(70);
});

test('batches are not tried for long where they never work, and never for large files', async () => {
  expect((await tally(100, () => true)).together).toBe(3);
  expect((await tally(10, () => false, 2 ** 20)).together).toBe(0);
});
