// Labels for solvers that would otherwise go by the same one, as two builds of one solver do.
import { extname, resolve } from 'node:path';
import { isSolverPath } from '../commands.js';
import type { SolverChoice, TargetSolver } from '../types.js';

/**
 * Adds to equal labels what differs between their solvers, as in `chuffed (old)` and `chuffed (new)`. A label that
 * the user chose stays, and so do those of solvers that do not differ.
 */
export function labelledApart(solvers: readonly TargetSolver[]): TargetSolver[] {
  return solvers.map((solver) => {
    if (solver.choice.label !== undefined) return solver;
    const namesakes = solvers.filter(({ label }) => label === solver.label);
    const differs = (trait: (other: TargetSolver) => unknown) => new Set(namesakes.map(trait)).size > 1;
    const paths = namesakes.flatMap(({ choice }) => pathOf(choice) ?? []);
    const path = pathOf(solver.choice);
    const marks = [
      path && differs(({ choice }) => pathOf(choice)) && differingPart(path, paths),
      !path && differs((other) => other.version) && solver.choice.name.split('@')[1],
      differs(({ choice }) => choice.freeSearch === false) && (solver.choice.freeSearch === false ? 'fixed' : 'free'),
    ].filter(Boolean);
    if (marks.length === 0) return solver;
    const end = solver.label.indexOf(solver.name) + solver.name.length;
    return { ...solver, label: `${solver.label.slice(0, end)} (${marks.join(', ')})${solver.label.slice(end)}` };
  });
}

function pathOf({ name }: SolverChoice): string | undefined {
  return isSolverPath(name) ? resolve(name) : undefined;
}

/** What is left of a path without the names that all the paths start or end with. At least one name is left. */
function differingPart(path: string, paths: readonly string[]): string {
  const hasOneExtension = paths.every((each) => extname(each) === extname(path));
  const namesOf = (each: string) => each.slice(0, hasOneExtension ? -extname(each).length : undefined).split(/[/\\]/);
  const [own, all] = [namesOf(path), paths.map(namesOf)];
  // A file that stands beside a solver known by name has no other path to differ from.
  if (new Set(paths).size === 1) return own.slice(-2).join('/');
  const shortest = Math.min(...all.map((names) => names.length));
  const isShared = (index: number) => all.every((names) => names.at(index) === own.at(index));
  let [start, end] = [0, 0];
  while (start < shortest - 1 && isShared(start)) start++;
  while (start + end < shortest - 1 && isShared(-1 - end)) end++;
  return own.slice(start, own.length - end).join('/');
}
