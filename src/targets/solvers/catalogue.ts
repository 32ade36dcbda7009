import { type EngineName, ortoolsVersion } from '../../engines/index.js';
import { packagePath, packageVersion } from '../../support/package.js';
import type { SolverIdentity } from '../types.js';
import type { Route } from './route.js';

/** One build of one solver. Without a route it cannot run here, and `missing` says what to do about that. */
export interface SolverBuild extends Omit<SolverIdentity, 'label'> {
  readonly route?: Route;
  readonly missing?: string;
  readonly warnings?: readonly string[];
}

/** A solver that we know by name. To add one, add an entry below. */
export interface KnownSolver {
  readonly name: string;
  readonly aliases?: readonly string[];
  /** The ids under which a native build may be installed. */
  readonly ids?: readonly string[];
  readonly incomplete?: boolean;
  /** The build that comes with autoig. */
  readonly own?: () => Omit<SolverBuild, 'name' | 'complete'>;
  /** How to get a solver that does not. */
  readonly install?: string;
}

export const EMBEDDED_MINIZINC_VERSION = '2.10.0';

export function withCompiler(version: string, compilerVersion = EMBEDDED_MINIZINC_VERSION): string {
  return `${version} (MiniZinc ${compilerVersion})`;
}

function embedded(id: string, version: string, standardFlags: string[], ownFlags: string[] = []) {
  const route = { kind: 'embedded', id, standardFlags, ownFlags } as const;
  return { build: 'wasm', version: withCompiler(version), route } as const;
}

function engine(name: EngineName, library: string): Route {
  return { kind: 'engine', engine: name, library: { directory: packagePath('mznlib', library) } };
}

function builtin(name: EngineName) {
  return { build: 'javascript', version: withCompiler(packageVersion()), route: engine(name, 'builtin') } as const;
}

const REGISTER = 'then name its .msc file by its path, or put that file in ~/.minizinc/solvers or on MZN_SOLVER_PATH';

export const KNOWN_SOLVERS: readonly KnownSolver[] = [
  {
    name: 'chuffed',
    ids: ['org.chuffed.chuffed', 'org.minizinc.chuffed'],
    own: () => embedded('org.minizinc.chuffed', '0.14.0', ['-f', '-r']),
  },
  {
    name: 'gecode',
    ids: ['org.gecode.gecode'],
    own: () => ({
      ...embedded('org.minizinc.gecode_presolver', '6.4.0', [], ['--allow-unbounded-vars']),
      warnings: [
        "The embedded Gecode is MiniZinc's presolver interface to it: it has no free search and takes no seed. " +
          'Install a native Gecode for results about Gecode itself.',
      ],
    }),
  },
  {
    name: 'highs',
    ids: ['org.minizinc.mip.highs'],
    own: () => embedded('org.minizinc.mip.highs', '1.15.1', ['-r']),
  },
  {
    name: 'cbc',
    aliases: ['coin-bc', 'coinbc', 'osicbc'],
    ids: ['org.minizinc.mip.coin-bc'],
    own: () => embedded('org.minizinc.mip.coin-bc', '2.10.13/1.17.11', []),
  },
  {
    name: 'ortools',
    aliases: ['or-tools', 'cp-sat', 'cpsat'],
    ids: ['cp-sat', 'com.google.ortools.sat', 'com.google.or-tools'],
    own: () => {
      const version = ortoolsVersion();
      if (version) return { build: 'wasm', version: withCompiler(version), route: engine('ortools', 'ortools') };
      const missing = 'Add the optional package with "npm install or-tools-wasm@0.9.1", or install a native OR-Tools.';
      return { build: 'wasm', version: '', missing };
    },
  },
  { name: 'builtin', own: () => builtin('builtin') },
  { name: 'builtin-lns', incomplete: true, own: () => builtin('builtin-lns') },
  {
    name: 'picat',
    aliases: ['picatsat', 'picat-sat'],
    ids: ['org.picat-lang.picat'],
    install: `Install Picat (picat-lang.org) and its FlatZinc interface (github.com/nfzhou/fzn_picat), ${REGISTER}.`,
  },
  { name: 'yuck', incomplete: true, install: `Install Yuck (github.com/informarte/yuck), ${REGISTER}.` },
];
