import { existsSync } from 'node:fs';
import { join } from 'node:path';

/** The executable of a Minion checkout that was built in its `build` folder, unless another is given. */
export function minionExecutable(checkout: string, given: string | undefined): string | undefined {
  const built = join(checkout, 'build', 'minion');
  return given ?? (existsSync(built) ? built : undefined);
}

/** A figure from Minion's closing statistics, such as `Total Nodes`. */
export function statistic(output: string, name: string): number {
  return Number(new RegExp(`^${name}: *([\\d.e+]+)`, 'm').exec(output)?.[1]);
}
