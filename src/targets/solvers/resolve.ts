import { resolve } from 'node:path';
import { parseArgsStringToArgv } from 'string-argv';
import { InputError, orElse } from '../../support/errors.js';
import { sha256 } from '../../support/files.js';
import { didYouMean } from '../../support/suggest.js';
import { isSolverFile } from '../commands.js';
import { SetUpError } from '../set-up-error.js';
import type { BuildPart, SolverChoice, SolverListing, TargetSolver } from '../types.js';
import { KNOWN_SOLVERS, type KnownSolver, type SolverBuild } from './catalogue.js';
import { type Configuration, readConfiguration } from './configuration.js';
import { configurationParts } from './fingerprint.js';
import { buildOf, compareVersions, type Installation, installation } from './installed.js';
import type { Route } from './route.js';
import { readSolverFile } from './solver-file.js';

const PREFIX = /^(embedded|native):/i;

const FINGERPRINT_CHARACTERS = 16;

/** A build that lies in files of this machine has parts. */
type FoundBuild = SolverBuild & { readonly parts?: readonly BuildPart[] };

/** Finds a solver. Throws an InputError that says how to get it, and which solvers are ready. */
export async function resolveSolver(choice: SolverChoice): Promise<TargetSolver> {
  const found = await findBuild(choice.name);
  if (!found?.route) throw await notReady(choice.name, found);
  const { name, version, build, complete, route, parts = [], warnings = [] } = found;
  const program = route.kind === 'program' ? route.program : undefined;
  // A solver file's version holds a hash of its interpreter, which differs from machine to machine.
  const identity = [build, program ? '' : version, ...parts.map(({ digest }) => digest)];
  const taken = flagsFor(route, choice);
  const prefix = PREFIX.exec(choice.name)?.[0].toLowerCase() ?? '';
  const label = choice.label ?? [prefix + name, ...(choice.flags ?? [])].join(' ');
  const incomplete = choice.incomplete ?? !complete;
  return {
    label,
    name,
    version,
    build,
    complete: !incomplete,
    fingerprint: sha256(identity.join('\n')).slice(0, FINGERPRINT_CHARACTERS),
    choice: taken.choice,
    warnings: [
      ...warnings,
      ...taken.leftOut.map((flag) => `${label}: ${flag} is left out, because no MiniZinc driver starts this solver.`),
    ],
    parts,
    ...(program && { program }),
  };
}

/** Where no MiniZinc driver starts the solver, flags go straight to it. Those meant for a driver are dealt with here. */
function flagsFor({ kind }: Route, choice: SolverChoice): { choice: SolverChoice; leftOut: string[] } {
  const { flags: given } = choice;
  if (!given || (kind !== 'executable' && kind !== 'engine')) return { choice, leftOut: [] };
  const isForBackend = (index: number) => given[index - 1] === '--backend-flags';
  const leftOut = given.filter((flag, index) => /^-O\d$/.test(flag) && !isForBackend(index));
  const flags = given.flatMap((flag, index) => {
    if (isForBackend(index)) return parseArgsStringToArgv(flag);
    return flag === '--backend-flags' || leftOut.includes(flag) ? [] : [flag];
  });
  return { choice: { ...choice, flags }, leftOut };
}

/**
 * How to run a resolved solver on this machine, which may be a node of a cluster. No other build stands in for the
 * one that was recorded: that is a SetUpError.
 */
export async function routeOf({ choice, label, name, build, version, program, parts }: TargetSolver): Promise<Route> {
  const found = await findBuild(program?.file ?? (build === 'native' ? choice.name : `embedded:${name}`));
  if (!found?.route) throw await notReady(choice.name, found);
  if (!program && (found.build !== build || found.version !== version))
    throw new SetUpError(
      `${name} should be the ${build} ${version}, but here it is the ${found.build} ${found.version}`,
    );
  const changed = parts && (firstChanged(found.parts, parts) ?? firstChanged(parts, found.parts));
  if (!changed) return found.route;
  throw new SetUpError(
    `${label} has changed since this command started: ${changed.path} is no longer the same. ` +
      'No result of the new build was recorded. Put the earlier build back before you resume, or resume with --mix-builds.',
  );
}

/** The first of some parts that differs from the other part in its place. */
function firstChanged(parts: readonly BuildPart[] = [], others: readonly BuildPart[] = []): BuildPart | undefined {
  return parts.find(({ digest }, index) => digest !== others[index]?.digest);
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

async function findBuild(given: string): Promise<FoundBuild | undefined> {
  if (isSolverFile(given)) return readSolverFile(resolve(given));
  const only = PREFIX.exec(given)?.[1].toLowerCase();
  const bare = given.replace(PREFIX, '').trim();
  const wanted = bare.toLowerCase();
  const known = KNOWN_SOLVERS.find(({ name, aliases = [] }) => name === wanted || aliases.includes(wanted));
  if (only === 'embedded' || (!only && known && isOnlyOurs(known))) return known && ownBuild(known);
  const machine = await installation();
  if (known) {
    const builds = buildsOf(known, machine).filter(({ build }) => !only || build === 'native');
    const build = builds.find(({ route }) => route) ?? builds.at(0);
    return build?.configuration ? withParts(build.configuration, machine, build) : build;
  }
  const configuration = wanted.endsWith('.msc') ? readConfiguration(resolve(bare)) : matching(wanted, machine);
  if (!configuration) return findOtherBuild(given, wanted);
  const kin = KNOWN_SOLVERS.find((solver) => describes(configuration, solver));
  return withParts(
    configuration,
    machine,
    kin
      ? nativeBuild(kin, configuration, machine)
      : buildOf(configuration, { name: shortName(configuration) }, machine),
  );
}

/** The MiniZinc IDE names a solver by its id and version, and the same file may be used where that one is missing. */
async function findOtherBuild(given: string, wanted: string): Promise<FoundBuild | undefined> {
  const [id, version] = wanted.split('@');
  const name = version === undefined ? KNOWN_SOLVERS.find(({ ids }) => ids?.includes(id))?.name : id;
  const found = name && (await findBuild((PREFIX.exec(given)?.[0] ?? '') + name));
  if (!found || version === undefined || found.version.startsWith(`${version} `)) return found || undefined;
  const warning = `${given} is not installed, so ${found.name} ${found.version} runs in its place.`;
  return { ...found, warnings: [warning, ...(found.warnings ?? [])] };
}

/** The survey of the machine is made once, so a solver's file is read again to see what it says now. */
function withParts(surveyed: Configuration, machine: Installation, build: SolverBuild): FoundBuild {
  const { file } = surveyed;
  // A native MiniZinc may have read what we cannot. If the file has gone since, the parts differ as they should.
  const configuration = file ? orElse(() => readConfiguration(file), surveyed) : surveyed;
  return { ...build, parts: configurationParts(configuration, machine.minizinc?.path) };
}

/** In order of preference: a native build is faster, and is what published results are usually about. */
function buildsOf(known: KnownSolver, machine: Installation): (SolverBuild & { configuration?: Configuration })[] {
  const natives = configurationsOf(known, machine).map((configuration) => ({
    ...nativeBuild(known, configuration, machine),
    configuration,
  }));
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
