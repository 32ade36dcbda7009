// Files have several base solvers as a list under `base`. In memory each has a key of its own.
import { type BaseKey, type BySolver, baseKey, baseKeys } from '../evaluation/index.js';
import type { SolverSetting } from './schema.js';

type SolverOf<Base> = Exclude<Base, readonly unknown[] | undefined>;

export type WithBaseKeys<Written extends { base?: unknown }> = Omit<Written, 'base'> &
  Partial<Record<BaseKey, SolverOf<Written['base']>>>;

export function withBaseKeys<Written extends { base?: unknown }>(written: Written): WithBaseKeys<Written> {
  const listed = Array.isArray(written.base) ? written.base.map((solver, index) => [baseKey(index), solver]) : [];
  return { ...written, ...Object.fromEntries(listed) };
}

/** A single base solver stays as it is. */
export function withBaseList<Keyed extends BySolver<SolverSetting>>(
  settings: Keyed,
): Omit<Keyed, BaseKey> & { base?: SolverSetting | SolverSetting[] } {
  const keys = baseKeys(settings);
  if (keys.length < 2) return settings;
  const written = { ...settings };
  for (const key of keys.slice(1)) delete written[key];
  return { ...written, base: keys.flatMap<SolverSetting>((key) => settings[key] ?? []) };
}
