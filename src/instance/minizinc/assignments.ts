// What a data file sets, without evaluating it.
import { placeAt } from '../../formats/place.js';
import { type Declarations, dependenciesOf } from '../../minizinc/text/declarations.js';
import { blanked, isWord, type Token, tokensOf } from '../../minizinc/text/items.js';

export interface Assigned {
  readonly line?: number;
  /** From the name to the end of the value. */
  readonly start: number;
  readonly end: number;
  readonly value: string;
  /** The declared names in the value, apart from those in the index sets of a leading `arrayNd`. */
  readonly mentions: ReadonlySet<string>;
  /** It has a comprehension. */
  readonly computed: boolean;
}

/** Text that is no data gives odd assignments or none, and is for MiniZinc to refuse. */
export function assignmentsIn(text: string, json: boolean, { byName }: Declarations): Map<string, Assigned> {
  const [level, binds, ends] = json ? [1, ':', ','] : [0, '=', ';'];
  const found = new Map<string, Assigned>();
  let previous: Token | undefined;
  let open: { name: Token; from: number; mentions: Set<string>; computed: boolean; skipping?: boolean } | undefined;
  let [line, counted] = [1, 0];
  const close = (end: number): void => {
    if (!open) return;
    const { name, from, mentions, computed } = open;
    line += (placeAt(text.slice(counted, name.start), '', name.start - counted).line ?? 1) - 1;
    counted = name.start;
    const key = json && !byName.has(name.word) && byName.has(`'${name.word}'`) ? `'${name.word}'` : name.word;
    found.set(key, { line, start: name.start, end, value: text.slice(from, end).trim(), mentions, computed });
    open = undefined;
  };
  for (const token of tokensOf(text)) {
    if (token.depth < level || (token.depth === level && isWord(token, ends))) close(previous?.end ?? 0);
    else if (!open) {
      if (previous && isWord(token, binds))
        open = { name: previous, from: token.end, mentions: new Set(), computed: false };
    } else if (token.kind === 'name') {
      open.skipping ??= /^array\dd$/.test(token.word);
      if (token.word === 'in') open.computed = true;
      else if (!open.skipping && byName.has(token.word)) open.mentions.add(token.word);
    } else if (token.word === '[') open.skipping = false;
    previous = token;
  }
  close(previous?.end ?? 0);
  return found;
}

/** The declarations that a value depends on. */
export function needsOf({ mentions }: Assigned, declarations: Declarations) {
  return [...dependenciesOf([...mentions].join(' '), declarations)];
}

/** A dzn file without some of its assignments. No line moves. */
export function without(text: string, assignments: readonly Assigned[]): string {
  return assignments.reduce((rest, { start, end }) => {
    const stop = rest.indexOf(';', end) + 1 || rest.length;
    return rest.slice(0, start) + blanked(rest.slice(start, stop)) + rest.slice(stop);
  }, text);
}
