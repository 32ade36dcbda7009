import { join } from 'node:path';
import { execa } from 'execa';
import { findProgram } from '../../processes/find-program.js';
import { InputError } from '../../support/errors.js';
import { readConfiguration } from '../solvers/configuration.js';
import { withQuotedClassPath } from '../solvers/yuck.js';
import type { Recipe } from './recipe.js';

const CONFIGURATION = 'mzn/yuck.msc';
const WINDOWS_LAUNCHER = 'bin/yuck.bat';
const LAUNCHER = process.platform === 'win32' ? WINDOWS_LAUNCHER : 'bin/yuck';
const HELP_MILLISECONDS = 120_000;

/** A ZIP package from Yuck's releases. Any version will do, so no sum is known. */
export const YUCK: Recipe = {
  name: 'yuck',
  source: {
    advice: 'Download yuck-VERSION.zip from the releases of github.com/informarte/yuck, and pass it with --from.',
  },
  landmark: CONFIGURATION,
  programs: [LAUNCHER],

  verify(files) {
    if (!files.has(LAUNCHER)) throw new InputError(`${LAUNCHER} is missing`);
    const script = files.get(WINDOWS_LAUNCHER);
    if (!script) return files;
    const mended = withQuotedClassPath(Buffer.from(script).toString('latin1'));
    return new Map([...files, [WINDOWS_LAUNCHER, Buffer.from(mended, 'latin1')]]);
  },

  async configurations(folder) {
    const help = await execa(join(folder, LAUNCHER), ['--help'], {
      stdin: 'ignore',
      reject: false,
      timeout: HELP_MILLISECONDS,
    });
    if (help.failed && !findProgram('java'))
      throw new InputError('Yuck needs Java 11 or later, and there is no "java" on the PATH');
    const { id, name, version, tags, stdFlags } = readConfiguration(join(folder, CONFIGURATION));
    return [{ id, name, version, executable: `./${LAUNCHER}`, mznlib: 'mzn/lib', tags, stdFlags }];
  },
};
