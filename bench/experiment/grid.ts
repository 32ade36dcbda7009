// A grid over a generator's instances that no run has a say in: the Voronoi cells of uniformly drawn candidates.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { standardDeviation } from 'simple-statistics';
import { openGenerator } from '../../src/generation/index.js';
import { sampleConfiguration } from '../../src/racing/index.js';
import { signedLog } from '../../src/racing/scale.js';
import { distance, type Point } from '../../src/selection/instance-space.js';
import type { Evaluation } from '../../src/store/index.js';
import { featuresOf } from '../../src/store/run.js';
import { seededRandom } from '../../src/support/random.js';
import { loadProblem } from '../../src/targets/index.js';
import { NO_HISTORY } from '../generation/harness.js';
import { modelsOf } from './problems.js';

const SITES = 128;

export type Sites = readonly Readonly<Record<string, number>>[];

/** Drawn once, and kept in `file`. */
export async function sitesOf(name: string, file: string): Promise<Sites> {
  if (existsSync(file)) return JSON.parse(readFileSync(file, 'utf8'));
  const { problem, generator: path } = modelsOf(name);
  const limits = { seconds: 60, memoryBytes: 2 ** 32 };
  const generator = await openGenerator({ path, problem: await loadProblem(problem), format: 'dzn', limits });
  const random = seededRandom(1, 'sites');
  const sites: Sites[number][] = [];
  for (let seed = 1; sites.length < SITES; seed++) {
    const configuration = sampleConfiguration(generator.space, random);
    const candidate = await generator.generate({ configuration, seed, history: NO_HISTORY });
    if (candidate.status === 'generated') sites.push(featuresOf({ configuration, features: candidate.features }));
  }
  await generator.close();
  writeFileSync(file, JSON.stringify(sites));
  return sites;
}

export function quarterOf({ difficulty = 0 }: Evaluation): number {
  return Math.min(3, Math.floor(4 * difficulty));
}

/** A cell is a site and a quarter of the band. */
export function occupiedCells(accepted: readonly Evaluation[], sites: Sites): number {
  const place = rulerOf(sites);
  const places = sites.map(place);
  const cells = accepted.map((evaluation) => {
    const own = place(featuresOf(evaluation));
    const distances = places.map((site) => distance(site, own));
    return `${distances.indexOf(Math.min(...distances))} ${quarterOf(evaluation)}`;
  });
  return new Set(cells).size;
}

/** The sites' features on log scales, standardised over the sites alone. Parameters and data count equally. */
function rulerOf(sites: Sites): (features: Sites[number]) => Point {
  const axes = [...new Set(sites.flatMap((site) => Object.keys(site)))]
    .map((name) => ({
      name,
      group: name.split('.', 1)[0],
      deviation: standardDeviation(sites.map((site) => signedLog(site[name] ?? 0))),
    }))
    .filter(({ deviation }) => deviation > 1e-9);
  const scales = axes.map(
    ({ group, deviation }) => deviation * Math.sqrt(axes.filter((axis) => axis.group === group).length),
  );
  return (features) => axes.map(({ name }, at) => signedLog(features[name] ?? 0) / scales[at]);
}
