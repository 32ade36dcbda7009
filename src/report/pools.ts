// Rankings whose scores can be added up, such as those of the same solvers on several problems.
import { standingsFromScores } from '../evaluation/standings.js';
import type { Ranking } from '../ranking/index.js';
import { DEFAULTS } from '../settings/resolve.js';
import { InputError } from '../support/errors.js';
import type { NamedRanking } from './sources.js';

export const ORIGINS = ['real', 'generated'] as const;
export type Origin = (typeof ORIGINS)[number];
export type RankedInstance = Ranking['instances'][number];

/** Instances of one origin, and the standings on them. */
export interface Part {
  readonly origin: Origin;
  readonly instances: readonly RankedInstance[];
  readonly standings: Ranking['standings'];
}

export interface Pool extends Pick<Ranking, 'scoring' | 'limitSeconds'> {
  readonly rankings: readonly NamedRanking[];
  /** Best first on the last part, which holds the generated instances if there are any. */
  readonly solvers: readonly string[];
  /** Real and generated instances are never scored together. */
  readonly parts: readonly Part[];
}

/**
 * Rankings share a pool if they have the same builds of the same solvers, the same scoring and the same limit, and no
 * instance in common. One that has no finished instance is in none. The pool of the most rankings comes first.
 */
export function poolsOf(rankings: readonly NamedRanking[]): Pool[] {
  const pools: { terms: string; rankings: NamedRanking[]; instances: Set<string> }[] = [];
  for (const ranking of rankings.filter(({ instances }) => instances.length > 0)) {
    const terms = termsOf(ranking);
    const own = ranking.instances.map((instance) =>
      JSON.stringify([instance.problem, instance.name, originOf(instance)]),
    );
    const found = pools.find((pool) => pool.terms === terms && !own.some((key) => pool.instances.has(key)));
    const pool = found ?? { terms, rankings: [], instances: new Set() };
    if (!found) pools.push(pool);
    pool.rankings.push(ranking);
    for (const key of own) pool.instances.add(key);
  }
  pools.sort((a, b) => b.rankings.length - a.rankings.length);
  return pools.map((pool) => {
    const parts = partsOf(
      pool,
      pool.rankings.flatMap(({ instances }) => instances),
    );
    const [{ scoring, limitSeconds }] = pool.rankings;
    const solvers = parts[parts.length - 1].standings.map(({ solver }) => solver);
    return { rankings: pool.rankings, scoring, limitSeconds, solvers, parts };
  });
}

/** Scores some of the instances of a pool. */
export function partsOf({ rankings }: Pick<Pool, 'rankings'>, chosen: readonly RankedInstance[]): Part[] {
  return ORIGINS.flatMap((origin) => {
    const instances = chosen.filter((instance) => originOf(instance) === origin);
    return instances.length > 0 ? { origin, instances, standings: standingsOn(instances, rankings) } : [];
  });
}

/** An instance that came from no run or set was given as a data file. */
export function originOf({ source }: RankedInstance): Origin {
  return source === undefined ? 'real' : 'generated';
}

/** Such as "5 real, 120 generated". */
export function sizeOf(parts: readonly Part[]): string {
  return parts.map(({ origin, instances }) => `${instances.length} ${origin}`).join(', ');
}

export function resultOf({ name, results }: RankedInstance, solver: string): RankedInstance['results'][number] {
  const result = results.find((each) => each.solver === solver);
  if (!result) throw new InputError(`a ranking is damaged: it has no result of ${solver} on ${name}`);
  return result;
}

function termsOf({ standings, solvers, scoring, wholeSeconds, limitSeconds }: Ranking): string {
  const builds = solvers.map(({ label, version, build }) => `${label} ${version} ${build}`);
  const labels = standings.map(({ solver }) => solver);
  return JSON.stringify([labels.sort(), builds.sort(), scoring, wholeSeconds, limitSeconds]);
}

/** The instances of exactly one ranking keep its recorded standings, so that the intervals agree with its own files. */
function standingsOn(instances: readonly RankedInstance[], rankings: readonly NamedRanking[]): Ranking['standings'] {
  const whole = rankings.find(
    (ranking) =>
      ranking.instances.length === instances.length && ranking.instances.every((each, at) => each === instances[at]),
  );
  if (whole) return whole.standings;
  const [{ standings, scoring }] = rankings;
  const solvers = standings.map(({ solver }) => solver);
  const scored = instances.map((instance) =>
    solvers.map((solver) => {
      const { score, outcome } = resultOf(instance, solver);
      const proved = outcome === 'optimal' || outcome === 'unsatisfiable';
      return { score, proved, solved: proved || outcome === 'satisfiable' };
    }),
  );
  return standingsFromScores(solvers, scored, { scoring, seed: DEFAULTS.seed });
}
