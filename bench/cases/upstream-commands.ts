// Runs every setup.py command line of AutoIG's docs and scripts through `autoig run`, with a small budget.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { execa } from 'execa';
import { parseArgsStringToArgv } from 'string-argv';
import { withScratch } from '../../src/processes/scratch.js';
import { packagePath } from '../../src/support/package.js';
import { printHeader, printRow, readArguments } from '../generation/harness.js';

const { positionals, numbers } = readArguments('upstream-commands AUTOIG_CHECKOUT', 1, { budget: 2 });
const checkout = resolve(positionals[0]);

const texts = readdirSync(checkout, { recursive: true, encoding: 'utf8' })
  .filter((file) => /\.(md|rst|sh)$/.test(file))
  .map((file) => readFileSync(join(checkout, file), 'utf8'));
const lines = texts
  .flatMap((text) => [...text.matchAll(/setup\.py"? (--[^`\n]*)/g)])
  .map(([, flags]) => flags.replaceAll(/[\\"]/g, '').trim());

printHeader('problem', 'solvers', 'exit code', 'result');
for (const line of new Set(lines)) {
  const flags = parseArgsStringToArgv(line).map((word) => word.replace('$AUTOIG', checkout));
  const { exitCode, stdout, stderr } = await withScratch((cwd) =>
    execa('node', [packagePath('bin/autoig.js'), 'run', ...flags, '--budget', String(numbers.budget)], {
      cwd,
      reject: false,
    }),
  );
  const values = (name: RegExp) => flags.filter((_, at) => name.test(flags[at - 1] ?? ''));
  // A solver that is not installed and a file that upstream lacks are rightly refused.
  const lacksFile = values(/Model$/).some((file) => !existsSync(file));
  if (exitCode !== 0 && !lacksFile && !/The solver .* is not available/.test(stderr)) process.exitCode = 1;
  const result = exitCode === 0 ? /statuses +(.*)/.exec(stdout)?.[1] : /^error: .*/m.exec(stderr)?.[0];
  printRow(
    values(/^--generatorModel$/)[0]
      .split('/')
      .slice(-2)
      .join('/'),
    values(/^--\w*solver$/i).join(' '),
    String(exitCode),
    result ?? '',
  );
}
