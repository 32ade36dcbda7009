// Keeps the results of slow set-up work on disk, so that a second run on the same inputs does not repeat it.
import { mkdirSync, readdirSync, readFileSync, rmSync, statSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { orElse } from './errors.js';
import { sha256, writeDurably } from './files.js';
import { packagePath } from './package.js';
import { autoigHome } from './paths.js';

/** Beyond this size, the results that were used longest ago are deleted. */
const MOST_BYTES = 200 * 2 ** 20;

let build: string | undefined;

/** Tells builds of autoig apart. Its version number does not, since a checkout can change while that stays. */
function buildKey(): string {
  build ??= sha256(
    ['dist', 'mznlib']
      .flatMap((folder) =>
        readdirSync(packagePath(folder), { recursive: true, encoding: 'utf8' })
          .filter((name) => /\.(js|mzn)$/.test(name))
          .map((name) => statSync(packagePath(folder, name)))
          .map(({ size, mtimeMs }) => `${size} ${mtimeMs}`),
      )
      .join(),
  );
  return build;
}

/**
 * The result of some work, which is done only if this build has no result for the same `inputs`. Those must hold
 * everything that the result depends on, and both must be JSON. Errors are not kept. A cache that is damaged or cannot
 * be written costs only time.
 */
export async function cached<Result>(inputs: unknown, work: () => Promise<Result>): Promise<Result> {
  if (process.env.AUTOIG_CACHE === 'off') return work();
  const folder = join(autoigHome(), 'cache');
  const file = join(folder, `${sha256(JSON.stringify([buildKey(), inputs]))}.json`);
  const known = orElse<{ result?: Result } | null>(() => JSON.parse(readFileSync(file, 'utf8')), null)?.result;
  if (known !== undefined) {
    orElse(() => utimesSync(file, new Date(), new Date()), undefined);
    return known;
  }
  const result = await work();
  orElse(() => {
    // The results hold the user's data, which other users of the machine need not see.
    mkdirSync(folder, { recursive: true, mode: 0o700 });
    writeDurably(file, JSON.stringify({ result }));
    deleteOldest(folder);
  }, undefined);
  return result;
}

function deleteOldest(folder: string): void {
  const newestFirst = readdirSync(folder)
    .map((name) => ({ file: join(folder, name), stats: statSync(join(folder, name)) }))
    .sort((a, b) => b.stats.mtimeMs - a.stats.mtimeMs);
  let bytes = 0;
  for (const { file, stats } of newestFirst) {
    bytes += stats.size;
    if (bytes > MOST_BYTES) rmSync(file, { force: true });
  }
}
