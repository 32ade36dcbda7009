#!/usr/bin/env node
// This file and those that it imports keep to the syntax of Node 12, so that an old Node gets a message and not a SyntaxError.
import { existsSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { satisfies } from './versions.js';

/** Below this version, autoig's own code cannot load. Above it, only a dependency may be unsupported. */
const LOADS_ON = '>=20.5';

const inPackage = (path) => new URL(`../${path}`, import.meta.url);

function stop(message) {
  console.error(`error: ${message}`);
  process.exit(1);
}

function checkNode() {
  const supported = JSON.parse(readFileSync(inPackage('package.json'), 'utf8')).engines.node;
  if (satisfies(process.versions.node, supported)) return;
  const wanted = supported
    .replace(/\^(\d+)(\.\d+)\.0/g, '$1$2 or a later $1')
    .replace(/>=(\d+\.\d+)\.0/, '$1 or later');
  const message =
    `autoig needs Node ${wanted.replace(/ \|\| /g, ', or ')}. This is Node ${process.versions.node} (${process.execPath}). ` +
    'Get a newer one from https://nodejs.org/.';
  if (satisfies(process.versions.node, LOADS_ON)) console.error(`warning: ${message}`);
  else stop(message);
}

function checkBuild() {
  if (existsSync(inPackage('dist/cli/main.js'))) return;
  const folder = fileURLToPath(inPackage(''));
  const remedy = existsSync(inPackage('src'))
    ? 'To build it, run this in that folder:\n  npm ci && npm run build'
    : 'The package manager did not run its build script. Run this in a clone of autoig, and install the .tgz file that it writes:\n' +
      '  npm ci && npm run build && npm pack';
  stop(`autoig in ${folder} has not been built. ${remedy}`);
}

checkNode();
checkBuild();

// A command that never finishes, although nothing is left to wait for, must not look like a success.
process.once('beforeExit', () => {
  if (process.exitCode === undefined) process.exitCode = 1;
});
import('../dist/cli/main.js').then(async ({ main }) => {
  process.exitCode = await main(process.argv.slice(2));
});
