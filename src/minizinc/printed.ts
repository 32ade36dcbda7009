/** Where to find the objective value in what a FlatZinc solver prints. */
export type ObjectiveSource =
  | { readonly constant: number }
  /** `added`: the variable is printed only because we asked, so the output model does not know it. */
  | { readonly variable: string; readonly added: boolean };

/** What a FlatZinc solver must print for each solution. */
export interface Printout {
  readonly names: readonly string[];
  readonly objective?: ObjectiveSource;
}

export function outputNames(flatZinc: string): string[] {
  const declarations = flatZinc.matchAll(/^(?:var|array) [^:\n]*: (\w+)[^=\n]*\boutput_(?:var|array)\b/gm);
  return Array.from(declarations, ([, name]) => name);
}

/** MiniZinc recomputes an objective that is an expression from its terms; a trace needs the solver to print it. */
export function exposeObjective(flatZinc: string): { flatZinc: string; objective?: ObjectiveSource } {
  const goal = /\b(?:minimize|maximize)\s+([\w.+-]+)\s*;\s*$/.exec(flatZinc.slice(-1000))?.[1];
  if (goal === undefined) return { flatZinc };
  if (Number.isFinite(Number(goal))) return { flatZinc, objective: { constant: Number(goal) } };
  const declaration = new RegExp(`^(var [^:\\n]*|int|float): ${goal}\\b(.*)$`, 'm').exec(flatZinc);
  if (!declaration) return { flatZinc };
  const [whole, type, rest] = declaration;
  const value = Number(/=\s*(\S+?)\s*;/.exec(rest)?.[1]);
  if (Number.isFinite(value)) return { flatZinc, objective: { constant: value } };
  if (/\boutput_var\b/.test(rest)) return { flatZinc, objective: { variable: goal, added: false } };
  const [before, after] = [flatZinc.slice(0, declaration.index), flatZinc.slice(declaration.index + whole.length)];
  return {
    flatZinc: `${before}${type}: ${goal}:: output_var${rest}${after}`,
    objective: { variable: goal, added: true },
  };
}

/** Splits one printed solution into its objective value and the assignments that the output model takes. */
export function takeObjective(printed: string, source?: ObjectiveSource): { text: string; objective?: number } {
  if (!source) return { text: printed };
  if ('constant' in source) return { text: printed, objective: source.constant };
  const assignment = new RegExp(`(?<![\\w])${source.variable}\\s*=\\s*([^;]*);`);
  const value = Number(assignment.exec(printed)?.[1]);
  return {
    text: source.added ? printed.replace(assignment, '') : printed,
    objective: Number.isFinite(value) ? value : undefined,
  };
}
