import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { packagePath } from '../../src/support/package.js';
import { loadProblem, validateInstance } from '../../src/targets/index.js';
import { fileWith, generateAll } from './support.js';

const manual = readFileSync(packagePath('docs/reference/generators.md'), 'utf8');
const examples = (language) =>
  [...manual.matchAll(new RegExp(`\`\`\`${language}\\r?\\n([^\`]*)`, 'g'))].map(([, text]) => text);

test("the manual's generators give instances that its problem accepts", async () => {
  const [model, miniZinc] = examples('minizinc');
  const [essence, repair] = examples('essence');
  const problem = await loadProblem(fileWith('knapsack.mzn', model));
  const set = { n: '20', maxWeight: '50', noise: '5' };
  const requests = [
    [fileWith('g.mzn', miniZinc), { set: { ...set, fill: '0.5' } }],
    [
      fileWith('g.essence', essence),
      { set: { ...set, fillPercent: '50', noise: '90' }, repairPath: fileWith('r.essence', repair) },
    ],
  ];
  for (const [path, options] of requests) {
    const [{ text, features }] = await generateAll(path, { ...options, problem, count: 1 });
    expect(await validateInstance(problem, fileWith('instance.dzn', text))).toBeUndefined();
    expect(features['data.capacity']).toBe(Math.floor(Math.round(20 * features['data.weight.mean']) / 2));
  }
});
