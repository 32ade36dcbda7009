// JSON with the place of every value, which `JSON.parse` does not give.
import type { Place } from '../support/errors.js';
import { Scanner } from './scanner.js';

export type Json = { readonly place: Required<Place> } & (
  | { readonly kind: 'null' }
  | { readonly kind: 'boolean'; readonly value: boolean }
  | { readonly kind: 'int' | 'float'; readonly value: number }
  | { readonly kind: 'string'; readonly value: string }
  | { readonly kind: 'list'; readonly items: readonly Json[] }
  | { readonly kind: 'object'; readonly fields: ReadonlyMap<string, Json> }
);

/** The fields of a file that holds one object. Throws a located InputError. */
export function parseJsonObject(text: string, file: string): ReadonlyMap<string, Json> {
  const input = new Scanner(text, file);
  let [line, lineStart, nextBreak] = [1, 0, text.indexOf('\n')];
  const here = (): Required<Place> => {
    for (; nextBreak >= 0 && nextBreak < input.start; nextBreak = text.indexOf('\n', lineStart)) {
      line++;
      lineStart = nextBreak + 1;
    }
    return { file, line, column: input.start - lineStart + 1 };
  };
  const value = (): Json => {
    const place = here();
    if (input.accept('[')) return { kind: 'list', items: input.list(']', value), place };
    if (input.accept('{')) return { kind: 'object', fields: jsonFields(input, value), place };
    if (input.accept('null')) return { kind: 'null', place };
    if (input.accept('true')) return { kind: 'boolean', value: true, place };
    if (input.accept('false')) return { kind: 'boolean', value: false, place };
    const negative = input.accept('-');
    const { kind, word, number } = input;
    if (kind !== 'int' && kind !== 'float' && (kind !== 'string' || negative)) return input.expected('a value');
    input.advance();
    return kind === 'string' ? { kind, value: word, place } : { kind, value: negative ? 0 - number : number, place };
  };
  input.expect('{');
  const object = jsonFields(input, value);
  if (!input.is('end')) input.expected('the end of the file');
  return object;
}

/** Reads the rest of an object after its opening brace. `value` reads the value of each field. */
export function jsonFields<Value>(input: Scanner, value: (name: string) => Value): Map<string, Value> {
  const fields = new Map<string, Value>();
  input.list('}', () => {
    const { word: name } = input;
    if (!input.is('string')) input.expected('a name in double quotes');
    if (fields.has(name)) input.fail(`"${name}" is assigned twice`);
    input.advance();
    input.expect(':');
    fields.set(name, value(name));
  });
  return fields;
}

/** A value as a message names it. */
export function describeJson(json: Json): string {
  if (json.kind === 'list') return `a list of ${json.items.length}`;
  if (json.kind === 'object') return 'an object';
  if (json.kind === 'float' && Number.isInteger(json.value)) return json.value.toFixed(1);
  return json.kind === 'null' ? 'null' : JSON.stringify(json.value);
}

export function isJsonFile(path: string): boolean {
  return /\.json$/i.test(path);
}
