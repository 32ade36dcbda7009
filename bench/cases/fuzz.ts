// Feeds a reader generated and damaged inputs. Each must give a result or a located error, in bounded time and memory.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { execa } from 'execa';
import { withScratch } from '../../src/processes/scratch.js';
import { packagePath } from '../../src/support/package.js';
import { inputsOf } from '../fuzz/inputs.js';
import { READERS } from '../fuzz/readers.js';
import { printHeader, printRow, readArguments } from '../generation/harness.js';

const CAPS = { seconds: 20, mebibytes: 2048 };

const usage = `fuzz OUT [${Object.keys(READERS).join('|')}...] [FOLDER_OF_REAL_FILES...]`;
const { positionals, numbers } = readArguments(usage, 1, { seconds: 600, seed: 1 });
const [out, ...words] = positionals;
const chosen = words.filter((word) => Object.hasOwn(READERS, word));
const folders = words.filter((word) => !chosen.includes(word));
mkdirSync(out, { recursive: true });

async function fuzz(name: string, scratch: string): Promise<void> {
  const inputs = inputsOf(name, folders);
  const end = performance.now() + 1000 * numbers.seconds;
  const failures = new Set<string>();
  const fail = (seed: number, cause: string): void => {
    if (failures.size === failures.add(cause).size) return;
    writeFileSync(join(out, `${name}-${seed}.txt`), inputs.at(seed));
    console.error(`${name}-${seed}.txt: ${cause}`);
  };
  let [seed, results] = [numbers.seed, 0];
  for (; performance.now() < end; seed++) {
    writeFileSync(join(scratch, 'progress'), `${seed} 0 0`);
    const args = [...process.execArgv, packagePath('bench/fuzz/child.ts'), name, String(seed), scratch, ...folders];
    const child = execa(process.execPath, args, { reject: false, lines: true, killSignal: 'SIGKILL' });
    let [changed, read, kibibytes] = [performance.now(), 0, 0];
    let cause: string | undefined;
    while (!cause && performance.now() < end) {
      await sleep(100);
      const earlier = seed;
      [seed, read, kibibytes] = readFileSync(join(scratch, 'progress'), 'utf8').split(' ').map(Number);
      if (seed !== earlier) changed = performance.now();
      if (child.exitCode !== null || child.signalCode !== null) cause = 'the process died';
      else if (performance.now() - changed > 1000 * CAPS.seconds) cause = `it took over ${CAPS.seconds} s`;
      else if (kibibytes > 1024 * CAPS.mebibytes) cause = `it or one just before took over ${CAPS.mebibytes} MiB`;
    }
    child.kill();
    for (const line of (await child).stdout) fail(...(JSON.parse(line) as [number, string]));
    if (cause) fail(seed, `${cause} (${seed})`);
    results += read;
  }
  printRow(name, inputs.files, seed - numbers.seed, results, failures.size);
  if (failures.size > 0) process.exitCode = 1;
}

printHeader('reader', 'real files', 'inputs', 'read without an error', 'kinds of failure');
for (const name of chosen.length > 0 ? chosen : Object.keys(READERS))
  await withScratch((scratch) => fuzz(name, scratch));
