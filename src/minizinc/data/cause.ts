// MiniZinc places most faults of data at the declaration in the model, and those of JSON data nowhere.
import { isJsonFile, parseJsonObject } from '../../formats/json.js';
import { placeAt } from '../../formats/place.js';
import type { InputError } from '../../support/errors.js';
import { readText } from '../../support/text.js';
import { type Declarations, declarationOf } from '../text/declarations.js';
import { isWord, type Token, tokensOf, topLevelItems } from '../text/items.js';
import { jsonToDzn } from './json-to-dzn.js';

/**
 * The name in a data file that an error of MiniZinc is about, and the line to look at, as far as they can be told.
 * Throws a located InputError of its own for JSON that is malformed, or has a value of the wrong form.
 */
export function causeInData(
  { reason, place }: InputError,
  file: string,
  text: string,
  declarations: Declarations,
): { name?: string; line?: number } {
  if (isJsonFile(file)) jsonToDzn(parseJsonObject(text, file), declarations);
  const [level, binds] = isJsonFile(file) ? [1, ':'] : [0, '='];
  const unknown = /undefined identifier `(.*?)'/.exec(reason)?.[1];
  const blamed = [/`([^`'[.]+)/.exec(reason)?.[1], place && place.file !== file ? declaredAt(place) : undefined];
  const causeAt = (name: Token | undefined, token: Token) => ({
    name: name?.word,
    line: placeAt(text, file, token.start).line,
  });
  let name: Token | undefined;
  let previous: Token | undefined;
  const assigned = new Map<string | undefined, Token>();
  for (const token of tokensOf(text)) {
    if (previous && token.depth === level && isWord(token, binds)) {
      name = previous;
      assigned.set(name.word, name);
    } else if (token.word === unknown && token.depth > level) return causeAt(name, token);
    else if (token.word === unknown && previous && isWord(previous, binds)) return causeAt(name, token);
    previous = token;
  }
  const found = blamed.map((one) => assigned.get(one)).find(Boolean);
  return found ? causeAt(found, found) : {};
}

function declaredAt({ file, line = 0, column = 0 }: NonNullable<InputError['place']>): string | undefined {
  if (line === 0) return undefined;
  const source = readText(file);
  const offset = source.split('\n', line - 1).reduce((sum, { length }) => sum + length + 1, column - 1);
  const item = topLevelItems(source).findLast((one) => one.offset <= offset);
  return item && !isWord(item.outline[0], 'constraint') ? declarationOf(item, { file })?.name : undefined;
}
