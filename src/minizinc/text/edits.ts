// Changes to the copy of a model that MiniZinc reads. None moves a line, so errors still point at the original.
import { blanked, type Item, isWord, type Token, tokensOf, topLevelItems } from './items.js';

const OUTPUT_ANNOTATIONS = ['add_to_output', 'output', 'no_output'];
const REFLECTION = ['lb', 'ub', 'dom', 'dom_size', 'lb_array', 'ub_array', 'dom_array', 'dom_bounds_array', 'is_fixed'];
const GOALS = ['satisfy', 'minimize', 'maximize'];

/** Drops the annotations that choose what a solution shows. Only a solution with every variable can be checked. */
export function showingAllVariables(source: string): string {
  return editItems(source, ({ text, outline }) =>
    outline.reduce((edited, token, at) => {
      const name = outline[at + 1];
      const chooses = isWord(token, '::') && isWord(name, ...OUTPUT_ANNOTATIONS);
      return chooses ? blankedBetween(edited, token.start, name.end) : edited;
    }, text),
  );
}

/** Makes MiniZinc print a Boolean or an enum member, as the objective, as the integer that solvers optimise. */
export function withIntegerObjective(source: string): string {
  return editSolveItem(source, (text, goal) => `${text.slice(0, goal.end)} 0 + (${text.slice(goal.end)})`);
}

export function withoutSearchAnnotation(source: string): string {
  return editSolveItem(source, (text, goal) => blankedBetween(text, 'solve'.length, goal.start));
}

export function optimises(source: string): boolean {
  return topLevelItems(source).some((item) => isWord(goalOf(item), 'minimize', 'maximize'));
}

/** Whether the model asks for the bounds of its variables, which differ once their values are given as data. */
export function reflects(source: string): boolean {
  return [...tokensOf(source)].some((token) => isWord(token, ...REFLECTION));
}

/** Turns the assignments of a data file into constraints. */
export function asConstraints(data: string): string {
  return editItems(data, ({ text }) => `constraint ${text}`);
}

function goalOf({ outline }: Item): Token | undefined {
  return isWord(outline[0], 'solve') ? outline.find((token) => isWord(token, ...GOALS)) : undefined;
}

function editSolveItem(source: string, edit: (text: string, goal: Token) => string): string {
  return editItems(source, (item) => {
    const goal = goalOf(item);
    return goal ? edit(item.text, goal) : item.text;
  });
}

export function editItems(source: string, edit: (item: Item) => string): string {
  let edited = '';
  let copied = 0;
  for (const item of topLevelItems(source)) {
    const text = edit(item);
    if (text === item.text) continue;
    edited += source.slice(copied, item.offset) + text;
    copied = item.offset + item.text.length;
  }
  return edited + source.slice(copied);
}

function blankedBetween(text: string, start: number, end: number): string {
  return text.slice(0, start) + blanked(text.slice(start, end)) + text.slice(end);
}
