// Records of solvers, or of something about each, by the part that they play.
import { ROLES, type Role } from './types.js';

/** Of several base solvers the first is `base`, and the others are `base2`, `base3` and so on. */
export type BaseKey = 'base' | `base${number}`;
export type SolverKey = Role | BaseKey;
export type BySolver<Value> = Partial<Record<SolverKey, Value>>;

/** The same, typed so that `Object.values` gives no `undefined`. */
export type EachSolver<Value> = Partial<Record<Role, Value>> & Record<`base${number}`, Value>;

export function baseKey(index: number): BaseKey {
  return index === 0 ? 'base' : `base${index + 1}`;
}

export function baseKeys(solvers: Readonly<BySolver<unknown>>): BaseKey[] {
  const keys: BaseKey[] = [];
  while (solvers[baseKey(keys.length)] !== undefined) keys.push(baseKey(keys.length));
  return keys;
}

/** The keys that are in use for some roles, in their order. */
export function solverKeys(solvers: Readonly<BySolver<unknown>>, roles: readonly Role[] = ROLES): SolverKey[] {
  return roles
    .flatMap((role): SolverKey[] => (role === 'base' ? baseKeys(solvers) : [role]))
    .filter((key) => solvers[key] !== undefined);
}

/** The labels of the base solvers, when there are several. */
export function rivalsOf(solvers: Readonly<BySolver<{ readonly label: string }>>): string[] {
  const labels = baseKeys(solvers).flatMap((key) => solvers[key]?.label ?? []);
  return labels.length > 1 ? labels : [];
}
