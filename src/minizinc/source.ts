/** A top-level item of a MiniZinc model, with its comments blanked out and without its semicolon. */
export interface Item {
  readonly text: string;
  readonly offset: number;
  readonly line: number;
}

const OPENING = '([{';
const CLOSING = ')]}';
/** Stands on the bracket stack for the `\(` of a string interpolation. */
const INTERPOLATION = '\\';

/** Splits a model at its top-level semicolons. Text that is not MiniZinc gives odd items, never an error. */
export function topLevelItems(source: string): Item[] {
  const items: Item[] = [];
  const brackets: string[] = [];
  let inString = false;
  let line = 1;
  let item: { text: string; offset: number; line: number } | undefined;
  const endOf = (closer: string, from: number): number => {
    const at = source.indexOf(closer, from);
    return at < 0 ? source.length : at + closer.length;
  };
  for (let at = 0; at < source.length; ) {
    const character = source[at];
    let next = at + 1;
    let comment = false;
    if (inString) {
      if (character === '\\') next++;
      if (source.startsWith('\\(', at)) brackets.push(INTERPOLATION);
      inString = character !== '"' && character !== '\n' && !source.startsWith('\\(', at);
    } else if (character === '%' || source.startsWith('/*', at)) {
      comment = true;
      next = character === '%' ? endOf('\n', at) : endOf('*/', at + 2);
    } else if (character === '"') inString = true;
    else if (character === "'") next = Math.min(endOf("'", at + 1), endOf('\n', at));
    else if (OPENING.includes(character)) brackets.push(character);
    else if (CLOSING.includes(character)) inString = brackets.pop() === INTERPOLATION;
    else if (character === ';' && brackets.length === 0) {
      item = undefined;
      at = next;
      continue;
    }
    const piece = source.slice(at, next);
    if (!item && !comment && piece.trim()) {
      item = { text: '', offset: at, line };
      items.push(item);
    }
    if (item) item.text += comment ? piece.replaceAll(/[^\n]/g, ' ') : piece;
    if (piece.includes('\n')) line += piece.split('\n').length - 1;
    at = next;
  }
  return items;
}

export interface Include {
  readonly name: string;
  /** Where the string literal, quotes and all, starts and ends. */
  readonly start: number;
  readonly end: number;
}

export function includesOf(source: string): Include[] {
  return topLevelItems(source).flatMap(({ text, offset }) => {
    const match = /^(include\s*)"((?:[^"\\]|\\.)*)"/.exec(text);
    if (!match) return [];
    const name = match[2].replaceAll(/\\(["\\])/g, '$1');
    return [{ name, start: offset + match[1].length, end: offset + match[0].length }];
  });
}
