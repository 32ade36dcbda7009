// Finds horizons and capacities, which are called limits, and the load that each must grow and shrink with. A load is a
// size, the total of an array, such a total divided by a size, or the longest path in a graph.
//
// With enough samples, the load is chosen by fitting `limit = c * load^power` for a power of 1 or 1/2:
//
//   score = the standard deviation over the samples of (ln limit - power * ln load), plus small penalties
//
// The lowest score wins, if it is small both in itself and beside the standard deviation of ln limit. Otherwise
// `usualLoad` guesses from the model and the names. The method and its thresholds are our own heuristic.

import { mean, standardDeviation } from 'simple-statistics';
import { namesIn } from '../../instance/formula.js';
import { suggests, suggestsCapacity, suggestsDuration, suggestsTimeSpan } from '../../instance/names.js';
import { spanOf, totalOf, varies } from '../../instance/numbers.js';
import { axesKey, entitiesIn, type Field, isQuantity, type Tables, upTo } from '../../instance/structure/fields.js';
import { roleError } from '../../instance/structure/roles.js';
import { labelOf } from '../../instance/structure/structure.js';
import { usageName } from '../../instance/usage.js';
import { didYouMean } from '../../support/suggest.js';
import { listed } from '../../support/words.js';
import { present, successorLists, topologicalRanks } from './graph.js';
import type { GraphKind } from './graph-mending.js';
import { graphRules } from './graphs.js';
import { hasLevels } from './levels.js';
import { declared, type Evidence, type Rule } from './rule.js';

/**
 * At most this many arrays are tried as loads, and this many sizes as divisors. An error also lists at most this many
 * loads.
 */
const MOST_LOADS = 12;
/** The user writes "that follows nothing" to keep a limit from following any load. */
const NOTHING = 'nothing';
/** Samples show what a limit follows only if the logarithms of their loads have at least this standard deviation. */
const LEAST_LOG_LOAD_DEVIATION = 0.1;
/** A limit can be fitted to a total divided by a size only if the two are within a factor of 10 in every sample. */
const MOST_LOG_RATIO = Math.log(10);
/** A load is fitted only if the limit takes this many different values, since some load would fit any two. */
const LEAST_DISTINCT_LIMITS = 3;
/** A limit may grow in proportion to its load, or to the square root of its load. */
const FITTED_POWERS = [1, 0.5];
/** This is added to the score of a load that shares no statement of the model with the limit, to settle near ties. */
const UNRELATED_LOAD_PENALTY = 0.02;
/** This is added to the score of a load that has a divisor, so that the simpler load wins a near tie. */
const DIVISOR_PENALTY = 0.02;
/** A score must be below this, which means that the fit is typically within about 20% of the limit. */
const MOST_SCORE = 0.2;
/**
 * A score must also be below this share of the standard deviation of ln limit, so that the load explains most of it.
 */
const MOST_UNEXPLAINED_SHARE = 0.45;
/** A follower must meet this stricter share, because nothing in the model suggests that it is a limit. */
const MOST_UNEXPLAINED_SHARE_OF_FOLLOWER = 0.25;
/**
 * A value that follows no load is not taken for a limit if it never exceeds this. It is too small for `tightness` to
 * scale.
 */
const LARGEST_TRIVIAL_LIMIT = 2;
/**
 * When its load shrinks by some ratio, a horizon shrinks by that ratio to this power. A horizon that is too long costs
 * little, and one that is too short leaves no solution.
 */
const HORIZON_SHRINK_POWER = 0.5;
/** This power is used instead if the load is the longest path, which is a better guide to the time that is needed. */
const PATH_HORIZON_SHRINK_POWER = 0.8;
/** `usualLoad` lets a horizon follow a total of durations if the ratio of the two is in this range in every sample. */
const HORIZON_PER_TOTAL_DURATION = [0.02, 50] as const;
/**
 * A list of capacities may follow a total divided by the list's length if the ratio of its mean to that is in this
 * range.
 */
const LIST_CAPACITY_PER_SHARE = [0.1, 10] as const;
/**
 * A single capacity may follow a total divided by a size, such as the demand per vehicle, if their ratio is in this
 * range.
 */
const CAPACITY_PER_SHARE = [1, 2.5] as const;
/** Failing that, it may follow a whole total, as the capacity of a knapsack does, if their ratio is in this range. */
const CAPACITY_PER_TOTAL = [0.05, 2] as const;

interface Load {
  readonly text: string;
  /** The field that is added up, if there is one. */
  readonly field?: Field;
  readonly divisor?: Field;
  readonly isPath?: boolean;
  of(instance: Tables): number;
}

export interface Limit {
  readonly field: Field;
  /**
   * A `horizon` bounds times, a `total` bounds a sum, and a `concurrent` limit bounds the use of a resource at one
   * time. A `follower` is a scalar that keeps in step with a load, and limits nothing.
   */
  readonly kind: 'horizon' | 'total' | 'concurrent' | 'follower';
  /** What it follows, in words, if it follows anything. */
  readonly follows?: string;
  /** The field whose total it follows. */
  readonly load?: Field;
  /** The factor by which a sample's limit must be multiplied to suit an instance. */
  growth(sample: Tables, instance: Tables): number;
}

export function limitRules(evidence: Evidence): Rule[] {
  const { free, entities, samples, usage, roles } = evidence;
  const kinds = free
    .filter((field) => isQuantity(field) && !entities.some(({ size }) => size === field))
    .filter((field) => {
      const role = roles.get(field);
      if (role) return role.kind === 'limit' || role.object !== undefined;
      return (
        field.axes.length <= 1 &&
        !hasLevels(field, evidence) &&
        usage.names.has(field.item) &&
        samples.every((sample) => spanOf(sample.numbers(field))[1] > 0)
      );
    })
    .map((field) => ({ field, kind: kindOf(field, evidence) }));
  const limiting = kinds.filter(({ kind }) => kind !== 'follower').map(({ field }) => field);
  const loads = loadsIn(evidence, limiting);
  return kinds.flatMap(({ field, kind }): Rule[] => {
    const logLimits = samples.map((sample) => Math.log(mean(sample.numbers(field).filter(Number.isFinite))));
    const own = loads.filter((load) => load.field !== field && load.divisor !== field);
    const role = roles.get(field);
    if (role?.object !== undefined) {
      const load = own.find(({ text }) => text === role.object);
      if (load || role.object === NOTHING) return [statedLimit(field, kind, load)];
      const known = [...own.map(({ text }) => text), NOTHING];
      const hint = didYouMean(role.object, known) || ` It can follow ${listed(known, MOST_LOADS, '; ')}.`;
      throw roleError(field.name, role, `it cannot follow "${role.object}".${hint}`);
    }
    const sharesStatement = (load: Load): boolean =>
      load.field !== undefined && (usage.neighbours.get(usageName(field))?.has(usageName(load.field)) ?? false);
    const spread = (load: Load, power: number): number =>
      standardDeviation(samples.map((sample, at) => logLimits[at] - power * Math.log(load.of(sample))));
    const variesEnough = (load: Load): boolean =>
      samples.length > 1 &&
      standardDeviation(samples.map((sample) => Math.log(load.of(sample)))) >= LEAST_LOG_LOAD_DEVIATION;
    const [best] = (new Set(logLimits).size >= LEAST_DISTINCT_LIMITS ? own : [])
      .filter(
        (load) =>
          variesEnough(load) &&
          (!load.divisor ||
            samples.every((sample, at) => Math.abs(logLimits[at] - Math.log(load.of(sample))) <= MOST_LOG_RATIO)) &&
          (load.field === undefined ||
            (kind === 'horizon' ? suggestsDuration(load.field.name) : kind === 'total' && sharesStatement(load))),
      )
      .flatMap((load) =>
        FITTED_POWERS.map((power) => ({
          load,
          power,
          score:
            spread(load, power) +
            (sharesStatement(load) ? 0 : UNRELATED_LOAD_PENALTY) +
            (load.divisor ? DIVISOR_PENALTY : 0),
        })),
      )
      .filter(
        ({ score }) =>
          score <
          Math.min(
            MOST_SCORE,
            (kind === 'follower' ? MOST_UNEXPLAINED_SHARE_OF_FOLLOWER : MOST_UNEXPLAINED_SHARE) *
              standardDeviation(logLimits),
          ),
      )
      .sort((a, b) => a.score - b.score);
    if (kind === 'follower' && (!best || field.axes.length > 0)) return [];
    const load = best?.load ?? usualLoad(field, kind, own, sharesStatement, samples);
    const isNamed = kind !== 'total' || usage.limits.has(usageName(field)) || suggestsCapacity(field.name);
    // A limit that follows no load is still a limit, which `tightness` scales.
    const fixed = {
      text: `${field.name} is a limit`,
      fields: [field],
      minor: true,
      limit: { field, kind, growth: () => 1 },
    };
    if (!load) return role || (isNamed && spanOf(logLimits)[1] > Math.log(LARGEST_TRIVIAL_LIMIT)) ? [fixed] : [];
    // A limit that is the same in all samples, although their loads differ, is taken not to depend on the load.
    const isConstant = !role && !varies(logLimits) && variesEnough(load);
    const growth = (sample: Tables, instance: Tables): number => {
      const ratio = load.of(instance) / load.of(sample);
      if (!(ratio > 0 && Number.isFinite(ratio))) return 1;
      if (kind !== 'horizon') return isConstant ? 1 : ratio ** (best?.power ?? 1);
      return ratio > 1
        ? ratio
        : isConstant
          ? 1
          : ratio ** (load.isPath ? PATH_HORIZON_SHRINK_POWER : HORIZON_SHRINK_POWER);
    };
    const text = isConstant ? fixed.text : `${field.name} follows ${load.text}`;
    const followed = isConstant ? {} : { follows: load.text, load: load.field };
    return [{ text, fields: [field], minor: isConstant, limit: { field, kind, growth, ...followed } }];
  });
}

/** A limit that is in proportion to the load that the user has named. */
function statedLimit(field: Field, kind: Limit['kind'], load: Load | undefined): Rule {
  const growth = (sample: Tables, instance: Tables): number => {
    const ratio = load ? load.of(instance) / load.of(sample) : 1;
    return ratio > 0 && Number.isFinite(ratio) ? ratio : 1;
  };
  const follows = load?.text ?? NOTHING;
  return {
    text: `${field.name} follows ${follows}`,
    fields: [field],
    minor: true,
    limit: { field, kind, growth, follows, load: load?.field },
  };
}

/** Whether a list bounds the totals of a matrix: each cell of the matrix would fit in it, but all of them would not. */
function isLineBound(field: Field, { usage, free, samples }: Evidence): boolean {
  const isLoad = (other: Field): boolean =>
    isQuantity(other) &&
    other.axes.length === 2 &&
    other.axes.some(({ key }) => key === axesKey(field)) &&
    samples.every(
      (sample) =>
        totalOf(sample.numbers(other)) > totalOf(sample.numbers(field)) &&
        spanOf(sample.numbers(other))[1] <= spanOf(sample.numbers(field))[1],
    );
  return usage.rangeEnds.has(field.item) && free.some(isLoad);
}

function kindOf(field: Field, evidence: Evidence): Limit['kind'] {
  const [guess, role] = [guessedKind(field, evidence), evidence.roles.get(field)];
  if (role?.kind === 'value') return 'follower';
  return role && guess === 'follower' ? (suggestsTimeSpan(field.name) ? 'horizon' : 'total') : guess;
}

function guessedKind(field: Field, evidence: Evidence): Limit['kind'] {
  const { usage, corpus } = evidence;
  const { name, item, axes } = field;
  if (suggests(name, 'minimum')) return 'follower';
  const hinted =
    field.column === undefined || usageName(field) !== item ? usage.limits.get(usageName(field)) : undefined;
  const boundsVariables = [...corpus.others.values()].some(({ shape, variable }) => {
    const cell = shape.kind === 'array' ? shape.item : shape;
    return variable && cell.kind === 'cell' && namesIn(cell.domain.high ?? 0).includes(name);
  });
  if (
    axes.length === 0 &&
    suggestsTimeSpan(name) &&
    (usage.rangeEnds.has(item) || usage.rangeEnds.has(name) || boundsVariables || suggests(name, 'horizon'))
  )
    return 'horizon';
  return (
    hinted ??
    (suggestsCapacity(name) || (axes.length === 1 && field.column === undefined && isLineBound(field, evidence))
      ? 'total'
      : 'follower')
  );
}

function loadsIn(evidence: Evidence, limiting: readonly Field[]): Load[] {
  const { free, entities, samples, sizes, scalars, usage } = evidence;
  const amounts = free
    .filter(
      (field) =>
        isQuantity(field) &&
        field.axes.length > 0 &&
        !limiting.includes(field) &&
        entitiesIn(...field.axes).some(({ fixed }) => !fixed),
    )
    .slice(0, MOST_LOADS);
  const counts = entities.filter(({ fixed }) => !fixed).map(({ size }) => size);
  const ranged = [...usage.rangeEnds]
    .flatMap((name) => scalars.get(name) ?? [])
    .filter((field) => !limiting.includes(field));
  const divisors = [
    ...new Set([...counts, ...[...sizes.ofVariables].flatMap((name) => scalars.get(name) ?? []), ...ranged]),
  ].slice(0, MOST_LOADS);
  const total = (field: Field) => cached((instance) => totalOf(instance.numbers(field).filter((value) => value > 0)));
  const loads = [
    ...counts.map((size): Load => ({ text: labelOf(evidence, size), of: (instance) => instance.scalar(size) })),
    ...amounts.flatMap((field): Load[] => {
      const of = total(field);
      const shares = divisors.map((divisor) => ({
        text: `the sum of ${field.name} over ${labelOf(evidence, divisor)}`,
        field,
        divisor,
        of: (instance: Tables) => of(instance) / instance.scalar(divisor),
      }));
      const own = field.axes.length === 1 ? entitiesIn(field.axes[0]).map(({ size }) => size) : [];
      return [
        { text: `the sum of ${field.name}`, field, of },
        ...shares.filter(({ divisor }) => !own.includes(divisor)),
      ];
    }),
    ...declared(evidence.found(graphRules), 'graph')
      .filter(({ traits }) => traits.has('acyclic'))
      .flatMap((graph) =>
        amounts.filter((field) => axesKey(field) === graph.nodes.key).map((field) => longestPath(graph, field)),
      ),
  ];
  return loads.filter(({ of }) => samples.every((sample) => of(sample) > 0));

  /** The load of each sample is computed once, because samples never change. */
  function cached(of: Load['of']): Load['of'] {
    const known = new Map(samples.map((sample) => [sample, of(sample)]));
    return (instance) => known.get(instance) ?? of(instance);
  }
}

function longestPath(graph: GraphKind, field: Field): Load {
  const of = (instance: Tables): number => {
    const [lengths, edges] = [instance.numbers(field), present(graph.edges(instance))];
    const [ranks, next] = [topologicalRanks(lengths.length, edges), successorLists(lengths.length, edges)];
    const tails = lengths.map(() => 0);
    for (const node of upTo(lengths.length).sort((a, b) => ranks[b] - ranks[a]))
      tails[node] = Math.max(0, lengths[node]) + next[node].reduce((most, other) => Math.max(most, tails[other]), 0);
    return spanOf(tails)[1];
  };
  return { text: `the longest path in ${graph.name} by ${field.name}`, field, isPath: true, of };
}

/** Guesses the load that a limit of this kind follows in most models. It is used when no load fits the samples. */
function usualLoad(
  field: Field,
  kind: Limit['kind'],
  loads: readonly Load[],
  sharesStatement: (load: Load) => boolean,
  samples: readonly Tables[],
): Load | undefined {
  const level = (sample: Tables): number => mean(sample.numbers(field).filter(Number.isFinite));
  const within = (low: number, high: number) => (load: Load) =>
    samples.every((sample) => level(sample) >= low * load.of(sample) && level(sample) <= high * load.of(sample));
  if (kind === 'horizon') {
    const durations = loads.filter((load) => suggestsDuration(load.field?.name ?? '') && !load.divisor);
    const largest = loads.filter((load) => !load.field).sort((a, b) => b.of(samples[0]) - a.of(samples[0]));
    return [
      ...durations.filter(({ isPath }) => isPath).filter(within(1, Infinity)),
      ...durations.filter(within(...HORIZON_PER_TOTAL_DURATION)),
      ...largest,
    ][0];
  }
  if (kind !== 'total') return undefined;
  const sums = loads.filter((load) => load.field && !load.isPath);
  const near = sums.some(sharesStatement) ? sums.filter(sharesStatement) : sums;
  const [owner] = entitiesIn(field.axes[0]);
  if (owner) return near.filter(({ divisor }) => divisor === owner.size).find(within(...LIST_CAPACITY_PER_SHARE));
  return (
    near.filter(({ divisor }) => divisor).find(within(...CAPACITY_PER_SHARE)) ??
    near.filter(({ divisor }) => !divisor).find(within(...CAPACITY_PER_TOTAL))
  );
}
