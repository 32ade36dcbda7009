// How often instances from `generate --from` keep the one rule of each small case, with no rule stated.

import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import seedrandom from 'seedrandom';
import { FORMULA_CASES } from '../samples/formula-cases.js';
import { type JudgeOptions, judgeAll, judgeCommand, type Subject } from '../samples/judge.js';
import { SMALL_CASES } from '../samples/small-cases.js';

const SAMPLE_SIZES = [9, 14, 18, 25];

const command = judgeCommand('samples-cases')
  .argument('<folder>', 'holds CASE/m.mzn and CASE/data for each case of bench/samples/small-cases.js')
  .parse();
const filesOf = (folder: string) => ({ model: join(folder, 'm.mzn'), data: join(folder, 'data') });

await judgeAll(
  Object.keys({ ...SMALL_CASES, ...FORMULA_CASES }),
  (name, folder) =>
    name in SMALL_CASES
      ? { ...filesOf(join(command.args[0], name)), ...SMALL_CASES[name as keyof typeof SMALL_CASES] }
      : writeFormulaCase(name as keyof typeof FORMULA_CASES, folder),
  command.opts<JudgeOptions>(),
);

function writeFormulaCase(name: keyof typeof FORMULA_CASES, folder: string): Subject {
  const { model, sample, checks } = FORMULA_CASES[name];
  const files = filesOf(folder);
  const random = seedrandom(name);
  const draw = (low: number, high: number) => low + Math.floor(random() * (high - low + 1));
  mkdirSync(files.data, { recursive: true });
  writeFileSync(files.model, model);
  for (const size of SAMPLE_SIZES) writeFileSync(join(files.data, `${size}.json`), JSON.stringify(sample(size, draw)));
  return { ...files, checks };
}
