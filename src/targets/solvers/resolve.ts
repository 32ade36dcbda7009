import { resolve } from 'node:path';
import { InputError } from '../../support/errors.js';
import { didYouMean } from '../../support/suggest.js';
import { isSolverFile } from '../commands.js';
import type { SolverChoice, SolverListing, TargetSolver } from '../types.js';
import { KNOWN_SOLVERS, type KnownSolver, type SolverBuild } from './catalogue.js';
import { type Configuration, readConfiguration } from './configuration.js';
import { buildOf, compareVersions, type Installation, installation } from './installed.js';
import type { Route } from './route.js';
import { assertInstalled, readSolverFile } from './solver-file.js';

const PREFIX = /^(embedded|native):/i;

/** Finds a solver. Throws an InputError that says how to get it, and which solvers are ready. */
export async function resolveSolver(choice: SolverChoice): Promise<TargetSolver> {
  const found = await findBuild(choice.name);
  if (!found?.route) throw await notReady(choice.name, found);
  const { name, version, build, complete, warnings = [] } = found;
  const prefix = PREFIX.exec(choice.name)?.[0].toLowerCase() ?? '';
  const label = choice.label ?? [prefix + name, ...(choice.flags ?? [])].join(' ');
  const incomplete = choice.incomplete ?? !complete;
  return {
    label,
    name,
    version,
    build,
    complete: !incomplete,
    choice,
    warnings,
    ...(found.route.kind === 'program' && { program: found.route.program }),
  };
}

/** How to run a resolved solver on this machine. No other build stands in for the one that was recorded. */
export async function routeOf({ choice, name, build, version, program }: TargetSolver): Promise<Route> {
  if (program) {
    assertInstalled(program);
    return { kind: 'program', program };
  }
  const found = await findBuild(build === 'native' ? choice.name : `embedded:${name}`);
  if (!found?.route) throw await notReady(choice.name, found);
  if (found.build === build && found.version === version) return found.route;
  throw new InputError(`${name} should be the ${build} ${version}, but here it is the ${found.build} ${found.version}`);
}

/** Every build of every solver that is known or installed. A bare name means the first ready one of that name. */
export async function listSolvers(): Promise<SolverListing[]> {
  const machine = await installation();
  const claimed = new Set(KNOWN_SOLVERS.flatMap((known) => configurationsOf(known, machine)));
  const others = machine.configurations.filter((configuration) => !claimed.has(configuration));
  const builds = [
    ...KNOWN_SOLVERS.flatMap((known) => buildsOf(known, machine)),
    ...others.map((configuration) => buildOf(configuration, { name: shortName(configuration) }, machine)),
  ];
  return builds.map(({ name, version, build, complete, route, missing }, index) => {
    const shadowed = builds.slice(0, index).some((other) => other.name === name && other.route);
    const usage = shadowed && build !== 'native' ? `embedded:${name}` : name;
    return { name: usage, version, build, complete, ready: route !== undefined, missing };
  });
}

async function findBuild(given: string): Promise<SolverBuild | undefined> {
  if (isSolverFile(given)) return readSolverFile(resolve(given));
  const only = PREFIX.exec(given)?.[1].toLowerCase();
  const bare = given.replace(PREFIX, '').trim();
  const wanted = bare.toLowerCase();
  const known = KNOWN_SOLVERS.find(({ name, aliases = [] }) => name === wanted || aliases.includes(wanted));
  if (only === 'embedded' || (!only && known && isOnlyOurs(known))) return known && ownBuild(known);
  const machine = await installation();
  if (known) {
    const builds = buildsOf(known, machine).filter(({ build }) => !only || build === 'native');
    return builds.find((build) => build.route) ?? builds[0];
  }
  const configuration = wanted.endsWith('.msc') ? readConfiguration(resolve(bare)) : matching(wanted, machine);
  if (!configuration) return undefined;
  const kin = KNOWN_SOLVERS.find((solver) => describes(configuration, solver));
  return kin
    ? nativeBuild(kin, configuration, machine)
    : buildOf(configuration, { name: shortName(configuration) }, machine);
}

/** In order of preference: a native build is faster, and is what published results are usually about. */
function buildsOf(known: KnownSolver, machine: Installation): SolverBuild[] {
  const natives = configurationsOf(known, machine).map((configuration) => nativeBuild(known, configuration, machine));
  const builds = [natives.find((build) => build.route) ?? natives[0], ownBuild(known)].filter((build) => !!build);
  const { name, incomplete, install } = known;
  return builds.length > 0 ? builds : [{ name, version: '', build: 'native', complete: !incomplete, missing: install }];
}

function ownBuild({ name, incomplete, own }: KnownSolver): SolverBuild | undefined {
  return own && { name, complete: !incomplete, ...own() };
}

function nativeBuild(known: KnownSolver, configuration: Configuration, machine: Installation): SolverBuild {
  const build = buildOf(configuration, known, machine);
  return { ...build, complete: build.complete && !known.incomplete };
}

function describes(configuration: Configuration, known: KnownSolver): boolean {
  const { name, ids = [] } = known;
  return !isOnlyOurs(known) && (ids.includes(configuration.id.toLowerCase()) || shortName(configuration) === name);
}

/** There is no native build of it, whatever an installed solver is called. */
function isOnlyOurs({ own, ids }: KnownSolver): boolean {
  return own !== undefined && ids === undefined;
}

function configurationsOf(known: KnownSolver, { configurations }: Installation): Configuration[] {
  return newestFirst(configurations.filter((configuration) => describes(configuration, known)));
}

function newestFirst(configurations: readonly Configuration[]): Configuration[] {
  return configurations.toSorted((one, other) => compareVersions(other.version, one.version));
}

function shortName({ id }: Configuration): string {
  return id.slice(id.lastIndexOf('.') + 1).toLowerCase();
}

/** Like MiniZinc, takes an id, its last part, a name or a tag; unlike it, never guesses between different solvers. */
function matching(wanted: string, { configurations }: Installation): Configuration | undefined {
  const keys: readonly ((configuration: Configuration) => readonly string[])[] = [
    ({ id, version }) => [id, `${id}@${version}`],
    (configuration) => [shortName(configuration), configuration.name],
    ({ tags }) => tags,
  ];
  for (const key of keys) {
    const matches = configurations.filter((found) => key(found).some((word) => word.toLowerCase() === wanted));
    const ids = [...new Set(matches.map(({ id }) => id))];
    if (ids.length > 1) throw new InputError(`"${wanted}" fits several solvers. Name one of: ${ids.join(', ')}.`);
    if (ids.length === 1) return newestFirst(matches)[0];
  }
  return undefined;
}

async function notReady(name: string, found?: SolverBuild): Promise<InputError> {
  const listing = await listSolvers();
  const names = listing.map((solver) => solver.name);
  const hint = PREFIX.test(name) ? '' : didYouMean(name, names);
  const ready = listing.filter((solver) => solver.ready).map((solver) => solver.name);
  const cause = found
    ? `The solver "${name}" is not available. ${found.missing}`
    : `There is no solver "${name}".${hint} To add one, give the path of its .msc file or of a solver file (.yaml).`;
  const { complaints } = await installation();
  return new InputError([cause, ...complaints, `Ready to use: ${ready.join(', ')}.`].join('\n'));
}
