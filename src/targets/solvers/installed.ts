import { existsSync, readdirSync } from 'node:fs';
import { homedir } from 'node:os';
import { delimiter, join, resolve, sep } from 'node:path';
import { execa } from 'execa';
import { z } from 'zod';
import { findProgram } from '../../processes/find-program.js';
import { InputError, messageOf, orElse } from '../../support/errors.js';
import { autoigHome } from '../../support/paths.js';
import { readText } from '../../support/text.js';
import { type KnownSolver, type SolverBuild, withCompiler } from './catalogue.js';
import {
  type Configuration,
  commandOf,
  configurationSchema,
  isPlainFlatZinc,
  libraryOf,
  readConfiguration,
} from './configuration.js';
import { withMipCorrections } from './mip.js';
import { parseConfiguration } from './msc-syntax.js';
import { faultOfLauncher, THROTTLE_FLAG } from './yuck.js';

/** The path of a native MiniZinc, or `none` to hide it and the solvers of this machine's usual folders. */
const SWITCH = 'AUTOIG_MINIZINC';
/** The first version with `--json-stream`. */
const OLDEST_VERSION = '2.6';
const QUERY_MILLISECONDS = 120_000;
const SYSTEM_FOLDERS = ['/usr/local/share/minizinc/solvers', '/usr/share/minizinc/solvers'];
const INCOMPLETE_TAGS = ['cbls', 'ls', 'local-search', 'lns', 'incomplete'];

interface NativeMiniZinc {
  readonly path: string;
  readonly version: string;
}

export interface Installation {
  readonly minizinc?: NativeMiniZinc;
  readonly configurations: readonly Configuration[];
  /** What could not be used, and why. */
  readonly complaints: readonly string[];
}

/** Holds one folder for each solver that `autoig install` has set up, with its `.msc` file. */
export function installedSolversFolder(): string {
  return join(autoigHome(), 'solvers');
}

const surveys = new Map<string, Promise<Installation>>();

/** What this machine has besides autoig. Looked up once for each state of the environment. */
export function installation(): Promise<Installation> {
  const key = JSON.stringify([
    ...[SWITCH, 'MZN_SOLVER_PATH', 'PATH', 'HOME'].map((name) => process.env[name]),
    ...entriesOf(installedSolversFolder()),
  ]);
  const survey = surveys.get(key) ?? surveyMachine();
  surveys.set(key, survey);
  return survey;
}

async function surveyMachine(): Promise<Installation> {
  const setting = process.env[SWITCH];
  const hidden = setting?.toLowerCase() === 'none';
  const complaints: string[] = [];
  const path = hidden ? undefined : findMiniZinc(setting);
  const read = (folders: readonly string[]): Configuration[] =>
    [...new Set(folders)].flatMap(configurationFiles).flatMap((file) => {
      try {
        const found = readConfiguration(file);
        return found.isGUIApplication ? [] : [found];
      } catch (error) {
        complaints.push(messageOf(error));
        return [];
      }
    });
  const ours = read(entriesOf(installedSolversFolder()));
  if (path) {
    try {
      const { minizinc, configurations } = await askMiniZinc(path);
      return { minizinc, configurations: [...configurations, ...ours], complaints };
    } catch (error) {
      const complaint = `${path} is not used: ${messageOf(error)}`;
      if (setting) throw new InputError(`${SWITCH}: ${complaint}`);
      complaints.push(complaint);
    }
  }
  const folders = [...(process.env.MZN_SOLVER_PATH ?? '').split(delimiter), ...(hidden ? [] : usualFolders())];
  return { configurations: [...read(folders), ...ours], complaints };
}

function findMiniZinc(setting?: string): string | undefined {
  if (!setting) return findProgram('minizinc') ?? findProgram('minizinc', bundleFolders());
  const path = findProgram(setting, ['.']);
  if (!path) throw new InputError(`${SWITCH} must be "none" or the path of a minizinc program, not "${setting}"`);
  return path;
}

/** Where the MiniZinc IDE keeps its programs, when it was installed for this user or else for all users. */
function bundleFolders(): string[] {
  if (process.platform === 'darwin') {
    return [homedir(), '/'].map((root) => join(root, 'Applications', 'MiniZincIDE.app', 'Contents', 'Resources'));
  }
  if (process.platform !== 'win32') return [];
  const { LOCALAPPDATA = join(homedir(), 'AppData', 'Local'), ProgramFiles = 'C:\\Program Files' } = process.env;
  return [join(LOCALAPPDATA, 'Programs', 'MiniZinc'), join(ProgramFiles, 'MiniZinc')];
}

async function askMiniZinc(path: string): Promise<Omit<Installation, 'complaints'>> {
  const ask = async (flag: string) =>
    (await execa(path, [flag], { stdin: 'ignore', timeout: QUERY_MILLISECONDS })).stdout;
  const version = /version (\d[\d.]*)/.exec(await ask('--version'))?.[1] ?? '0';
  if (compareVersions(version, OLDEST_VERSION) < 0) throw new Error(`MiniZinc ${OLDEST_VERSION} or later is needed`);
  const configurations = z
    .array(configurationSchema)
    .parse(parseConfiguration(await ask('--solvers-json'), path))
    .filter(({ isGUIApplication, tags }) => !isGUIApplication && !tags.includes('__internal__'))
    .map((entry) => ({ ...entry, file: entry.extraInfo?.configFile || undefined }));
  return { minizinc: { path, version }, configurations };
}

export function compareVersions(one: string, other: string): number {
  return one.localeCompare(other, 'en', { numeric: true });
}

function usualFolders(): string[] {
  const home =
    process.platform === 'win32' ? join(process.env.APPDATA ?? '', 'MiniZinc') : join(homedir(), '.minizinc');
  return [...preferredFolders(join(home, 'Preferences.json')), join(home, 'solvers'), ...SYSTEM_FOLDERS];
}

function preferredFolders(preferences: string): string[] {
  const schema = z.object({ mzn_solver_path: z.array(z.string()) });
  return orElse(() => schema.parse(JSON.parse(readText(preferences))).mzn_solver_path, []);
}

function configurationFiles(folder: string): string[] {
  return entriesOf(folder).filter((path) => path.endsWith('.msc'));
}

function entriesOf(folder: string): string[] {
  return orElse(() => readdirSync(folder).sort(), []).map((name) => resolve(folder, name));
}

/**
 * A native MiniZinc runs a solver if there is one, since the solver's library was written for that version. What
 * `autoig install` has set up was tried with the embedded MiniZinc, and stays with it.
 */
export function buildOf(
  configuration: Configuration,
  { name, parallel }: Pick<KnownSolver, 'name' | 'parallel'>,
  machine: Installation,
): SolverBuild {
  const { id, version, tags, stdFlags: standardFlags, extraFlags, file, executable } = configuration;
  const minizinc = file?.startsWith(autoigHome() + sep) ? undefined : machine.minizinc;
  const ownFlags = [
    ...(parallel && standardFlags.includes('-p') ? [['-p', '1']] : []),
    ...(extraFlags.some(([flag]) => flag === THROTTLE_FLAG) ? [[THROTTLE_FLAG, '0']] : []),
  ];
  const identity = {
    name,
    version: withCompiler(version, minizinc?.version),
    build: 'native',
    complete: !tags.some((tag) => INCOMPLETE_TAGS.includes(tag)),
  } as const;
  const lacking = (missing: string): SolverBuild => ({ ...identity, version: '', missing });
  const command = commandOf(configuration);
  if ([executable].flat()[0] && !command) {
    return lacking(`${file ?? id} names the program "${[executable].flat()[0]}", which is missing or not executable.`);
  }
  const yuckLauncher = name === 'yuck' ? command : undefined;
  const fault = yuckLauncher && faultOfLauncher(yuckLauncher);
  if (fault) return lacking(fault);
  if (minizinc) {
    const unset = configuration.requiredFlags.filter((flag) => !configuration.extraInfo?.defaultFlags?.includes(flag));
    if (version.includes('unknown version') && (unset.length > 0 || !file)) {
      return lacking(`MiniZinc cannot load it${unset.length > 0 ? `; set ${unset[0]} in its Preferences.json` : ''}.`);
    }
    const flags = withMipCorrections({ standardFlags, ownFlags }, configuration, minizinc.version);
    return { ...identity, route: { kind: 'native', minizinc: minizinc.path, id: file ?? id, ...flags, yuckLauncher } };
  }
  if (!command || !isPlainFlatZinc(configuration)) {
    return lacking(`${file} describes no program that runs on FlatZinc alone, so it needs a native MiniZinc.`);
  }
  const library = libraryOf(configuration);
  if (!library.name && library.directory && !existsSync(library.directory)) {
    return lacking(`${file} names the library ${library.directory}, which is missing.`);
  }
  return { ...identity, route: { kind: 'executable', command, library, standardFlags, ownFlags, yuckLauncher } };
}
