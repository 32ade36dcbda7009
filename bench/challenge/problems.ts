import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join, relative } from 'node:path';
import { tokensOf } from '../../src/minizinc/text/items.js';

export interface ChallengeModel {
  /** Such as `2020/is`. */
  readonly name: string;
  readonly model: string;
  /** Smallest first. Empty when the model holds its own data. */
  readonly instances: readonly string[];
}

const bySize = (one: string, other: string) => statSync(one).size - statSync(other).size || (one < other ? -1 : 1);

/**
 * The models of some years in a checkout of MiniZinc/mzn-challenge. Two that differ only in comments and layout count
 * once, with the data of both. Where a folder has no data files, each model is an instance, and the smallest stands for them.
 */
export function challengeModels(checkout: string, firstYear: number, lastYear: number): ChallengeModel[] {
  const models = new Map<string, ChallengeModel>();
  for (let year = lastYear; year >= firstYear; year--) {
    for (const problem of readdirSync(join(checkout, String(year)), { withFileTypes: true })) {
      if (!problem.isDirectory()) continue;
      const folder = join(checkout, String(year), problem.name);
      const files = readdirSync(folder, { recursive: true, encoding: 'utf8' }).map((name) => join(folder, name));
      const [model] = files.filter((file) => file.endsWith('.mzn')).sort(bySize);
      if (!model) continue;
      const text = readFileSync(model, 'latin1');
      const key = [...tokensOf(text)].map(({ start, end }) => text.slice(start, end)).join(' ');
      const known = models.get(key);
      const instances = [...(known?.instances ?? []), ...files.filter((file) => /\.(dzn|json)$/.test(file))].sort(
        bySize,
      );
      models.set(key, { name: relative(checkout, folder), model, ...known, instances });
    }
  }
  return [...models.values()];
}
