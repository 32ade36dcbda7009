import { join } from 'node:path';
import { findProgram } from '../../processes/find-program.js';
import { InputError } from '../../support/errors.js';
import { sha256 } from '../../support/files.js';
import type { PackageFiles } from './files.js';
import type { Recipe } from './recipe.js';

const PROGRAM = 'fzn_picat_sat';
const LIBRARY = 'mznlib';

export interface PicatRelease {
  readonly commit: string;
  readonly url: string;
  /** SHA-256 sums, with text in Unix line ends. A folder's is of the `sha256sum` lines of its files, sorted by name. */
  readonly sums: Readonly<Record<string, string>>;
}

const COMMIT = 'a4baee3bbac1fb59b25506b8ee63cbc941868724';

const PINNED: PicatRelease = {
  commit: COMMIT,
  url: `https://github.com/nfzhou/fzn_picat/archive/${COMMIT}.tar.gz`,
  sums: {
    fzn_picat_sat: '916f530410733b994ab0b27f1d40810a4753776b095084c845db85b06667311c',
    'fzn_picat_sat.pi': '20ea6bff077063b74108b149c6d17ee2d05f7e5b2d0bd7c09b9ac682d84adc58',
    'fzn_parser.pi': '1a2d6006cd3ab9dac2ebfd49a0be5dcad692a1acf0e7b6c272090226853f4d00',
    'fzn_tokenizer.pi': '0e2b913925355027f2eaaf72b6cea24804df50df5e0638750013fd5aa1139e7f',
    mznlib: 'f6195df3042b12890b995c73ca3e2c5e4422efdbe44889349d694114bdaba2be',
  },
};

/** nfzhou/fzn_picat: a program for Linux on x86-64, and the same in Picat's own language for everywhere else. */
export function picatRecipe({ commit, url, sums }: PicatRelease = PINNED): Recipe {
  return {
    name: 'picat',
    source: { url },
    landmark: `${PROGRAM}.pi`,
    programs: [PROGRAM],

    verify(files) {
      const kept = new Map([...files].filter(([path]) => Object.hasOwn(sums, path.split('/')[0])));
      for (const [part, expected] of Object.entries(sums)) {
        const actual = sumOf(part, kept);
        if (actual === expected) continue;
        throw new InputError(
          `${part} ${actual ? `has the SHA-256 sum ${actual}, not ${expected}` : 'is missing'}. ` +
            `autoig installs commit ${commit} of nfzhou/fzn_picat; for any other, fill in its picat.msc.in by hand.`,
        );
      }
      return kept;
    },

    async configurations(folder) {
      const picat = findProgram('picat');
      const executables = [
        ...(process.platform === 'linux' && process.arch === 'x64' ? [`./${PROGRAM}`] : []),
        ...(picat ? [[picat, '-path', folder, join(folder, `${PROGRAM}.pi`)]] : []),
      ];
      if (executables.length === 0) {
        throw new InputError(
          'off Linux on x86-64, Picat needs the program "picat" on the PATH: get it from picat-lang.org, Homebrew or nixpkgs',
        );
      }
      return executables.map((executable) => ({
        id: 'org.picat-lang.picat',
        name: 'Picat SAT',
        version: `fzn_picat ${commit.slice(0, 7)}${Array.isArray(executable) ? ' on the picat of the PATH' : ''}`,
        executable,
        mznlib: LIBRARY,
        tags: ['sat', 'int'],
        stdFlags: ['-a', '-f', '-n', '-p'],
      }));
    },
  };
}

function sumOf(part: string, files: PackageFiles): string | undefined {
  const content = files.get(part);
  if (content) return sha256(part === PROGRAM ? content : withUnixLineEnds(content));
  const below = [...files.keys()].filter((path) => path.startsWith(`${part}/`)).sort();
  const lines = below.map((path) => `${sumOf(path, files)}  ${path.slice(part.length + 1)}\n`);
  return lines.length > 0 ? sha256(lines.join('')) : undefined;
}

/** Git changes line ends when it checks text out on Windows. */
function withUnixLineEnds(content: Uint8Array): Buffer {
  return Buffer.from(Buffer.from(content).toString('latin1').replaceAll('\r\n', '\n'), 'latin1');
}
