import { expect, test } from 'vitest';
import { editFor, MOVE_KINDS } from '../../src/generation/moves.js';
import { seededRandom } from '../../src/support/random.js';

const fields = [
  { name: 'duration', cells: [2, 3, 4, 1] },
  { name: 'successors', cells: [[3], [4], [2], []] },
].map((field) => ({ ...field, over: ['task'], refersTo: [] }));
const outline = { entities: [{ name: 'task', size: 4 }], fields };

test.each(fields)('every move gives $name only values that it has already', ({ name, cells }) => {
  const settings = MOVE_KINDS.flatMap((kind) =>
    [1, 2, 3].flatMap((seed) => editFor({ kind, item: name, share: 1 }, outline, seededRandom(seed))?.settings ?? []),
  );
  expect(settings.length).toBeGreaterThan(20);
  for (const { value } of settings) expect(cells).toContainEqual(value);
});
