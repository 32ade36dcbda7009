import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { Command } from 'commander';
import { execaSync } from 'execa';
import { readMinion } from '../../src/formats/minion/index.js';
import { Solver } from '../../src/solver/index.js';
import { InputError } from '../../src/support/errors.js';
import { readText } from '../../src/support/text.js';
import { MINION_CONSTRAINTS, randomMinionFile } from '../../test/formats/minion/random-files.js';
import { minionExecutable, statistic } from '../solver/minion.js';

const command = new Command('minion-conformance')
  .description("Checks the solver against the expectations in Minion's test files, and against Minion on random files.")
  .argument('<checkout>', "Minion's source tree")
  .option('--minion <executable>', 'default: build/minion in the checkout; without one, no random files are tried')
  .option('--random <count>', 'random files for each constraint', '10')
  .parse();
const [checkout] = command.args;
const flags = command.opts<{ minion?: string; random: string }>();

const SECONDS = 60;
const tallies = new Map<string, { matched: number; refused: number; wrong: number }>();
const notes = new Set<string>();

/** Compares what `answer` gives, or 'refused', with what is expected. */
function check(group: string, name: string, expected: string, answer: () => string): void {
  const tally = tallies.get(group) ?? { matched: 0, refused: 0, wrong: 0 };
  tallies.set(group, tally);
  try {
    const given = answer();
    if (given === expected) {
      tally.matched++;
    } else {
      tally.wrong++;
      notes.add(`- wrong: ${name}: expected ${expected}, got ${given}`);
    }
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    tally.refused++;
    notes.add(`- refused: ${error.message}`);
  }
}

function countSolutions(text: string, name: string): string {
  const { model, options } = readMinion(text, name);
  const result = new Solver(model).solve({ ...options, solutionLimit: Number.POSITIVE_INFINITY, seconds: SECONDS });
  return result.stop === 'complete' ? String(result.solutions) : result.stop;
}

/** The first row of the first solution. */
function firstSolution(text: string, name: string): string {
  const { model, options, outputs } = readMinion(text, name);
  const { values } = new Solver(model).solve({ ...options, solutionLimit: 1, seconds: SECONDS });
  return values ? outputs.flatMap(({ variables }) => variables.map((variable) => values[variable])).join(' ') : '';
}

/** A file marked #FAIL is malformed or states a false count, so it must be refused or answered otherwise. */
function failure(expected: string | undefined, answer: () => string): string {
  try {
    const given = answer();
    return expected === undefined || given === expected ? given : 'a failure';
  } catch (error) {
    if (error instanceof InputError) return 'a failure';
    throw error;
  }
}

const folder = join(checkout, 'test_instances');
for (const name of readdirSync(folder).filter((file) => file.endsWith('.minion'))) {
  const text = readText(join(folder, name));
  const count = /#TEST SOLCOUNT\s+(\d+)/.exec(text)?.[1];
  const solution = /#TEST CHECKONESOL(.*)/.exec(text)?.[1].trim().replaceAll(/\s+/g, ' ');
  const answer = () => (count === undefined ? firstSolution(text, name) : countSolutions(text, name));
  if (/#FAIL|#TEST EXITCODE1/.test(text))
    check('`#FAIL`, `EXITCODE1`', name, 'a failure', () => failure(count ?? solution, answer));
  else if (count !== undefined) check('`#TEST SOLCOUNT`', name, count, answer);
  else if (solution !== undefined) check('`#TEST CHECKONESOL`', name, solution, answer);
}

const minion = minionExecutable(checkout, flags.minion);
for (const constraint of MINION_CONSTRAINTS) {
  for (let seed = 0; minion && seed < Number(flags.random); seed++) {
    const input = randomMinionFile(constraint, seed);
    const name = `${constraint} with seed ${seed}`;
    const run = execaSync(minion, ['-findallsols', '-noprintsols', '--'], {
      input,
      reject: false,
      timeout: 1000 * SECONDS,
    });
    const count = statistic(run.stdout, 'Solutions Found');
    if (Number.isNaN(count)) notes.add(`- Minion gave no count for some files with ${constraint}`);
    else check('random files, against Minion', name, String(count), () => countSolutions(input, name));
  }
}

console.log('| test | files | matched | refused | wrong |\n|---|--:|--:|--:|--:|');
for (const [group, { matched, refused, wrong }] of tallies) {
  console.log(`| ${group} | ${matched + refused + wrong} | ${matched} | ${refused} | ${wrong} |`);
}
console.log(`\n${[...notes].join('\n')}`);
if ([...tallies.values()].some(({ wrong }) => wrong > 0)) process.exitCode = 1;
