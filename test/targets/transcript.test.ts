import fc from 'fast-check';
import { expect, test } from 'vitest';
import { featuresOf, isWhole } from '../../src/minizinc/features.js';
import { NO_SOURCES } from '../../src/minizinc/sources.js';
import { includesOf, topLevelItems } from '../../src/minizinc/text/items.js';
import { driverEvents } from '../../src/targets/events.js';
import { Transcript } from '../../src/targets/running/transcript.js';

function resultOf(events, stop, seconds) {
  const transcript = new Transcript({ problem: { sense: 'minimize' }, limits: { seconds: 10 } });
  for (const event of events) transcript.add(event);
  return transcript.result({ stop, seconds, cpuSeconds: seconds });
}

const solution = (seconds: number, objective: number) => ({
  kind: 'solution',
  seconds,
  objective,
  text: `${objective}`,
});
const proof = (seconds: number) => ({ kind: 'claim', seconds, claim: 'optimal' });

test('an answer after the deadline is a timeout', () => {
  expect(resultOf([solution(1, 9), solution(10.01, 8), proof(10.02)], 'exited', 10.03)).toMatchObject({
    claim: 'satisfiable',
    stop: 'time-limit',
    seconds: 10,
    objective: 9,
    solution: '9',
  });
});

test('an answer in time counts from when it came, however long the solver takes to go', () => {
  const result = resultOf([solution(1, 9), proof(9.9)], 'time-limit', 10.1);
  expect(result).toMatchObject({ claim: 'optimal', stop: 'exited', seconds: 9.9 });
});

test('calling an instance unsatisfiable after solving it is an error', () => {
  const denial = { kind: 'claim', seconds: 2, claim: 'unsatisfiable' };
  expect(resultOf([solution(1, 9), denial], 'exited', 2)).toMatchObject({
    claim: 'satisfiable',
    stop: 'error',
    message: 'the solver gave a solution and then said that there is none',
  });
});

test('a worse solution does not replace the best one, which is the one to check', () => {
  expect(resultOf([solution(1, 5), solution(2, 9)], 'time-limit', 10)).toMatchObject({
    objective: 5,
    solution: '5',
    trace: [{ seconds: 1, objective: 5 }],
  });
});

test('a crash is an error before the deadline and a timeout after it', () => {
  expect(resultOf([solution(1, 9), proof(2)], 'error', 3).stop).toBe('error');
  expect(resultOf([], 'error', 11).stop).toBe('time-limit');
});

test("a solver's own complaint about memory is the memory limit", () => {
  expect(resultOf([{ kind: 'output', line: 'what(): std::bad_alloc' }], 'error', 3).stop).toBe('memory-limit');
});

test('output is bounded, and keeps its start and its end', () => {
  const lines = Array.from({ length: 100_000 }, (_, index) => ({ kind: 'output', line: `line ${index}` }));
  const { output } = resultOf(lines, 'exited', 1);
  expect(output.length).toBeLessThan(100_000);
  expect(output).toMatch(/^line 0\n.*\[\.\.\.\].*line 99999\n$/s);
});

test('features count variables by type and constraints by name', () => {
  const flatZinc = `predicate p(var int: x);
var 1..4: a:: output_var;
var {1,3}: b;
var int: c;
var bool: d;
var 0.0..1.5: e;
var set of 1..3: f;
array [1..2] of var int: g = [a,b];
constraint int_le(a,b);
constraint int_le(b,c);
constraint p(a);
solve  satisfy;
`;
  expect(featuresOf(flatZinc)).toEqual({
    variables: 6,
    boolVariables: 1,
    intVariables: 3,
    floatVariables: 1,
    setVariables: 1,
    constraints: 3,
    searchSpaceBits: 4,
    'constraints.int_le': 2,
    'constraints.p': 1,
  });
  expect([flatZinc, flatZinc.slice(0, -5), flatZinc.slice(0, -30)].map(isWhole)).toEqual([true, false, false]);
});

test('semicolons and includes in comments, strings and brackets split nothing', () => {
  const source = `% include "a.mzn";
/* ; */ include /* here */ "b c.mzn";
output ["; include \\"d.mzn\\"; \\(join(";", [")"])) %"];
int: 'x;y' = let { int: z = 1; } in z; include "e.mzn"`;
  expect(topLevelItems(source).map(({ line }) => line)).toEqual([2, 3, 4, 4]);
  expect(includesOf(source).map(({ start, end }) => source.slice(start, end))).toEqual(['"b c.mzn"', '"e.mzn"']);
});

test('any text splits into items that lie in order within it', () => {
  const text = fc.string({ unit: fc.constantFrom(...'"\'\\()[]{};%/*\n a') });
  const ordered = fc.property(text, (source) => {
    const bounds = topLevelItems(source).flatMap(({ offset, text }) => [offset, offset + text.length]);
    expect([...bounds, source.length]).toEqual([...bounds, source.length].sort((one, other) => one - other));
  });
  fc.assert(ordered, { seed: 1, numRuns: 500 });
});

test.each([
  '{"type": "solution"}',
  '{"type": "solution", "output": {"dzn": 3}}',
  '{"type": "solution", "output": {"dzn": "x = 1;"}, "time": "soon"}',
  '{"type": "status", "status": "UNSATISFIABLE", "time": -1}',
  '{"type": "statistics", "statistics": null}',
  '{"type": "error", "message": null}',
  '{"type": "error", "stack": 1}',
  '{"type": "error", "location": null}',
])('%s only looks like a message of the driver, and is plain output', (line) => {
  expect(driverEvents(line, 1, NO_SOURCES)).toEqual([{ kind: 'output', line }]);
});
