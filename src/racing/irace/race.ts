import type { RaceSettings } from '../settings.js';
import type { Configuration } from '../space.js';
import { losers, scores, type Test } from '../statistics.js';
import type { SamplingModel } from './model.js';

export interface Entrant {
  readonly configuration: Configuration;
  /** By seed. */
  readonly costs: Map<number, number>;
  model: SamplingModel;
}

/** Seeds for an entrant to meet one after another. A rejection cancels the rest. */
export interface Lane {
  readonly entrant: Entrant;
  readonly seeds: readonly number[];
}

/** Yields lanes, which may run side by side, and goes on once their costs are recorded. */
export type Schedule<Result> = Generator<readonly Lane[], Result, void>;

export interface Race {
  readonly elites: readonly Entrant[];
  readonly newcomers: readonly Entrant[];
  /** The seeds of earlier races. */
  readonly oldSeeds: readonly number[];
  /** The seed of a step, counted from 1. */
  seedAt(step: number): number;
  /** What this race should use. It pays for every step up to the first test. */
  readonly budget: number;
  /** What is left of the whole run's budget. */
  remaining(): number;
  readonly minSurvivors: number;
  readonly settings: RaceSettings;
}

function costColumns(entrants: readonly Entrant[], seeds: readonly number[]): number[][] {
  return entrants.map(({ costs }) => seeds.map((seed) => costs.get(seed) ?? Infinity));
}

export function isRejected({ costs }: Entrant): boolean {
  return [...costs.values()].includes(Infinity);
}

/** Those with more costs first, then by their scores on the seeds that they share. Ties keep their order. */
export function rankEntrants(entrants: readonly Entrant[], test: Test): Entrant[] {
  const counts = [...new Set(entrants.map(({ costs }) => costs.size))].sort((a, b) => b - a);
  return counts.flatMap((count) => {
    const group = entrants.filter(({ costs }) => costs.size === count);
    const shared = [...group[0].costs.keys()].filter((seed) => group.every(({ costs }) => costs.has(seed)));
    const score = scores(costColumns(group, shared), test);
    return [...group.keys()].sort((a, b) => score[a] - score[b]).map((index) => group[index]);
  });
}

/** One elitist race. Returns the survivors, best first. */
export function* runRace(race: Race): Schedule<Entrant[]> {
  const { firstTest, eachTest, elitistLimit, test, confidence } = race.settings;
  // An elite cannot be eliminated until the race has passed every seed that it had met before.
  const unvisited = new Map(race.elites.map((elite) => [elite, new Set(elite.costs.keys())]));
  const isProtected = (entrant: Entrant) => (unvisited.get(entrant)?.size ?? 0) > 0;
  const lacks = (entrant: Entrant, seed: number) => !unvisited.get(entrant)?.has(seed);
  let alive = [...race.elites, ...race.newcomers];
  let used = 0;
  let idleTests = 0;

  // Nothing but its own rejection stops an entrant before the first test, so those steps need not wait for each other.
  const opening = Array.from({ length: firstTest }, (_, index) => race.seedAt(index + 1));
  yield alive.map((entrant) => ({ entrant, seeds: opening.filter((seed) => lacks(entrant, seed)) }));

  const isOver = (step: number, runs: number) =>
    (alive.length <= race.minSurvivors ||
      (elitistLimit > 0 && idleTests >= elitistLimit) ||
      ((step - 1) % eachTest === 0 && used + eachTest * runs > race.budget)) &&
    race.oldSeeds.every((seed) => alive.some(({ costs }) => costs.has(seed)));

  const seeds: number[] = [];
  for (let step = 1; alive.length > 0; step++) {
    const seed = race.seedAt(step);
    const runners = alive.filter((entrant) => lacks(entrant, seed));
    if (step > firstTest && runners.length > 0) {
      if (isOver(step, runners.length) || runners.length > race.remaining()) break;
      yield runners.map((entrant) => ({ entrant, seeds: [seed] }));
    }
    seeds.push(seed);
    used += runners.length;
    for (const pending of unvisited.values()) pending.delete(seed);
    alive = alive.filter(({ costs }) => costs.get(seed) !== Infinity);
    if (runners.length === 0 || step < firstTest || step % eachTest !== 0 || alive.length < 2) continue;

    const lost = losers(costColumns(alive, seeds), test, confidence);
    const survivors = alive.filter((entrant, index) => !lost[index] || isProtected(entrant));
    if (step > firstTest && !alive.some(isProtected)) idleTests = survivors.length < alive.length ? 0 : idleTests + 1;
    alive = survivors;
  }
  return rankEntrants(alive, test);
}
