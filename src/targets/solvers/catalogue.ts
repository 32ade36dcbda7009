import { type EngineName, ORTOOLS_PACKAGE_VERSION, ortoolsVersion } from '../../engines/index.js';
import { packagePath, packageVersion } from '../../support/package.js';
import type { SolverIdentity } from '../types.js';
import { CBC_SEED_FLAGS } from './mip.js';
import { type Abilities, type EmbeddedRoute, type Route, UNBOUNDED_GECODE } from './route.js';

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
  /** Unlike most, it runs several threads unless told otherwise. */
  readonly parallel?: boolean;
  /** The build that comes with autoig. */
  readonly own?: () => Omit<SolverBuild, 'name' | 'complete'>;
  /** How to get a solver that does not. */
  readonly install?: string;
}

export const EMBEDDED_MINIZINC_VERSION = '2.10.0';

export function withCompiler(version: string, compilerVersion = EMBEDDED_MINIZINC_VERSION): string {
  return `${version} (MiniZinc ${compilerVersion})`;
}

function embedded(version: string, route: Partial<EmbeddedRoute> & Pick<EmbeddedRoute, 'id' | 'library'>) {
  const plain = { kind: 'embedded', standardFlags: [], ownFlags: [], abilities: { floats: true } } as const;
  return { build: 'wasm', version: withCompiler(version), route: { ...plain, ...route } } as const;
}

const LARGEST_32_BIT = 2 ** 31 - 2;

const CHUFFED: Abilities = {
  floats: false,
  largestInteger: LARGEST_32_BIT,
  assumedBound: 500_000_000,
  searchAnnotations: [
    ...['int_search', 'bool_search', 'seq_search', 'priority_search', 'assume'],
    ...['warm_start_int', 'warm_start_bool', 'warm_start_array'],
    ...['restart_none', 'restart_constant', 'restart_linear', 'restart_luby'],
  ],
};

function engine(name: EngineName, library: string): Route {
  return { kind: 'engine', engine: name, library: { directory: packagePath('mznlib', library) } };
}

function builtin(name: EngineName) {
  return { build: 'javascript', version: withCompiler(packageVersion()), route: engine(name, 'builtin') } as const;
}

/** A version as it is written today. Earlier runs name the embedded CP-SAT by the version of its package. */
export function currentSpelling({ version, build }: { readonly version: string; readonly build: string }): string {
  return build === 'wasm' && version === withCompiler('0.9.1') ? withCompiler('CP-SAT 9.15') : version;
}

export const KNOWN_SOLVERS: readonly KnownSolver[] = [
  {
    name: 'chuffed',
    ids: ['org.chuffed.chuffed', 'org.minizinc.chuffed'],
    own: () =>
      embedded('0.14.0', {
        id: 'org.minizinc.chuffed',
        library: { name: 'chuffed_internal' },
        standardFlags: ['-f', '-r'],
        abilities: CHUFFED,
      }),
  },
  {
    name: 'gecode',
    ids: ['org.gecode.gecode'],
    own: () => ({
      ...embedded('6.4.0', {
        id: 'org.minizinc.gecode_presolver',
        library: { name: 'gecode_presolver' },
        ownFlags: [UNBOUNDED_GECODE],
        abilities: { floats: true, largestInteger: LARGEST_32_BIT, assumedBound: LARGEST_32_BIT },
      }),
      warnings: [
        "The embedded Gecode is MiniZinc's presolver interface to it: it has no free search and takes no seed. " +
          'Install a native Gecode for results about Gecode itself.',
      ],
    }),
  },
  {
    name: 'highs',
    ids: ['org.minizinc.mip.highs'],
    own: () => embedded('1.15.1', { id: 'org.minizinc.mip.highs', library: { name: 'linear' }, standardFlags: ['-r'] }),
  },
  {
    name: 'cbc',
    aliases: ['coin-bc', 'coinbc', 'osicbc'],
    ids: ['org.minizinc.mip.coin-bc'],
    own: () =>
      embedded('2.10.13/1.17.11', {
        id: 'org.minizinc.mip.coin-bc',
        library: { name: 'linear' },
        seedFlags: CBC_SEED_FLAGS,
      }),
  },
  {
    name: 'ortools',
    aliases: ['or-tools', 'cp-sat', 'cpsat'],
    ids: ['cp-sat', 'com.google.ortools.sat', 'com.google.or-tools'],
    own: () => {
      const version = ortoolsVersion();
      if (version) return { build: 'wasm', version: withCompiler(version), route: engine('ortools', 'ortools') };
      const missing = `Add the optional package with "npm install or-tools-wasm@${ORTOOLS_PACKAGE_VERSION}", or install a native OR-Tools.`;
      return { build: 'wasm', version: '', missing };
    },
  },
  {
    name: 'sat',
    own: () => ({
      build: 'wasm',
      version: withCompiler(`CaDiCaL 3.0.1, autoig ${packageVersion()}`),
      route: engine('sat', 'sat'),
    }),
  },
  { name: 'builtin', own: () => builtin('builtin') },
  { name: 'builtin-lns', incomplete: true, own: () => builtin('builtin-lns') },
  {
    name: 'picat',
    aliases: ['picatsat', 'picat-sat'],
    ids: ['org.picat-lang.picat'],
    install: 'Get it with "autoig install picat".',
  },
  {
    name: 'yuck',
    incomplete: true,
    parallel: true,
    install: 'Download its ZIP package from github.com/informarte/yuck, then run "autoig install yuck --from FILE".',
  },
];
