import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { basename, dirname, join, relative } from 'node:path';
import { parseArgs } from 'node:util';
import {
  checkSolution,
  compile,
  parseParameters,
  printParameters,
  readSpecification,
  type Specification,
} from '../../src/essence/index.js';
import { Solver } from '../../src/solver/index.js';
import { InputError, messageOf, TooLargeError } from '../../src/support/errors.js';
import { readText } from '../../src/support/text.js';

const USAGE = `Usage: npm run bench -- essence-conformance CONJURE_CHECKOUT [--suite basic] [--seconds 10]
Counts the solutions of each test in tests/exhaustive/SUITE and compares with the solutions that Conjure recorded.
Every solution is also checked by the direct evaluator.`;

interface Result {
  readonly outcome: 'matched' | 'refused' | 'timed out' | 'wrong';
  readonly detail?: string;
}

const { values: options, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    suite: { type: 'string', default: 'basic' },
    seconds: { type: 'string', default: '10' },
    help: { type: 'boolean' },
  },
});

/** Conjure solves each test with several models. Any of them may repeat a solution, so texts are compared. */
function recordedCounts(directory: string, parameters: string | undefined): Set<number> {
  const suffix = parameters ? `-${basename(parameters, '.param')}` : '';
  const byModel = new Map<string, Set<string>>();
  for (const name of readdirSync(directory)) {
    const model = /^(.*)-solution\d+\.solution$/.exec(name)?.[1];
    if (!model?.endsWith(suffix) || model.slice(0, model.length - suffix.length).includes('-')) continue;
    const text = readFileSync(join(directory, name), 'utf8').replaceAll(/\$.*|\s/g, '');
    byModel.set(model, (byModel.get(model) ?? new Set<string>()).add(text));
  }
  return new Set(byModel.size > 0 ? [...byModel.values()].map(({ size }) => size) : [0]);
}

function runInstance(specification: Specification, parameters: string | undefined, expected: Set<number>): Result {
  const bindings = parseParameters(
    parameters ? readText(parameters) : '',
    parameters ?? specification.file,
    specification,
  );
  const { model, finds } = compile(specification, bindings);
  const seen = new Set<string>();
  let fault: string | undefined;
  const { stop, solutions } = new Solver(model).solve({
    distinctOn: finds.flatMap(({ variables }) => variables),
    solutionLimit: Infinity,
    seconds: Number(options.seconds),
    onSolution(values) {
      const solution = new Map(finds.map(({ name, decode }) => [name, decode(values)]));
      const verdict = checkSolution(specification, bindings, solution);
      if (!verdict.valid) fault ??= `line ${verdict.place.line}: ${verdict.reason}`;
      seen.add(printParameters(solution));
    },
  });
  if (fault) return { outcome: 'wrong', detail: fault };
  if (seen.size < solutions) return { outcome: 'wrong', detail: 'a solution was found twice' };
  if (stop !== 'complete') return { outcome: 'timed out' };
  // For an objective, Conjure records the optimum alone.
  const count = specification.sense ? Math.min(1, solutions) : solutions;
  return expected.has(count)
    ? { outcome: 'matched' }
    : { outcome: 'wrong', detail: `${count} solutions, not ${[...expected].join(' or ')}` };
}

/** A test matches when all its parameter files do. */
function runTest(file: string): Result {
  const directory = dirname(file);
  const parameterFiles = readdirSync(directory)
    .filter((name) => name.endsWith('.param'))
    .map((name) => join(directory, name));
  try {
    const specification = readSpecification(file);
    const results = (parameterFiles.length > 0 ? parameterFiles : [undefined]).map((parameters) =>
      runInstance(specification, parameters, recordedCounts(join(directory, 'expected'), parameters)),
    );
    return (
      results.find(({ outcome }) => outcome === 'wrong') ??
      results.find(({ outcome }) => outcome !== 'matched') ??
      results[0]
    );
  } catch (error) {
    if (error instanceof InputError)
      return { outcome: 'refused', detail: `line ${error.place?.line}: ${error.reason}` };
    return { outcome: error instanceof TooLargeError ? 'refused' : 'wrong', detail: messageOf(error) };
  }
}

if (options.help || positionals.length !== 1) {
  console.log(USAGE);
  process.exitCode = options.help ? 0 : 2;
} else {
  const root = join(positionals[0], 'tests', 'exhaustive', options.suite);
  const files = readdirSync(root, { recursive: true, encoding: 'utf8' })
    .filter((name) => name.endsWith('.essence'))
    .sort()
    .map((name) => join(root, name));
  const tests = files.filter((file) => existsSync(join(dirname(file), 'expected')));
  const results = tests.map((file) => ({ name: relative(root, dirname(file)), ...runTest(file) }));
  console.log('| outcome | tests |\n|---|---|');
  for (const outcome of ['matched', 'refused', 'timed out', 'wrong']) {
    console.log(`| ${outcome} | ${results.filter((result) => result.outcome === outcome).length} |`);
  }
  console.log(
    `| nothing recorded, so not run | ${files.length - tests.length} |\n\n| test | outcome | why |\n|---|---|---|`,
  );
  for (const { name, outcome, detail = '' } of results) {
    if (outcome !== 'matched') console.log(`| ${name} | ${outcome} | ${detail.replaceAll('|', '\\|')} |`);
  }
  if (results.some(({ outcome }) => outcome === 'wrong')) process.exitCode = 1;
}
