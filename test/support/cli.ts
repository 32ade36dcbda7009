import { execa } from 'execa';
import { packagePath } from '../../src/support/package.js';

/** Runs the built command line in a directory. It never rejects: look at `exitCode`. */
export function autoig(cwd: string, ...args: string[]) {
  return execa('node', [packagePath('bin/autoig.js'), ...args], { cwd, reject: false });
}
