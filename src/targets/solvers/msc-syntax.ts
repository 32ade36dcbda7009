// The two notations of a solver configuration, as MiniZinc reads them.
import { placeAt } from '../../formats/place.js';
import { type DataValue, isKind, parseData } from '../../minizinc/data/index.js';
import { InputError } from '../../support/errors.js';

const TOKEN = /\s*("(?:[^"\\]|\\.)*"|[\w.+-]+|\S|$)/sy;
const ESCAPES: Readonly<Record<string, string>> = { '"': '"', '\\': '\\', '/': '/', n: '\n', t: '\t' };
const MAX_DEPTH = 20;

/** JSON, or assignments as in a data file. */
export function parseConfiguration(text: string, file: string): unknown {
  if (/^\s*[{[]/.test(text)) return parseLooseJson(text, file);
  return Object.fromEntries([...parseData(text, file)].map(([name, value]) => [name, plain(value)]));
}

function plain(value: DataValue): unknown {
  if (isKind(value, 'string')) return value.value;
  if (!isKind(value, 'array')) return value;
  const items = value.items.map(plain);
  const [, columns] = value.indexSets;
  if (columns?.kind !== 'range' || columns.max < 1) return items;
  return Array.from({ length: items.length / columns.max }, (_, row) =>
    items.slice(row * columns.max, (row + 1) * columns.max),
  );
}

/**
 * MiniZinc takes more than JSON: line breaks and unknown escapes in strings, as in a Windows path; commas that are
 * missing or spare in lists; and anything after the end.
 */
function parseLooseJson(text: string, file: string): unknown {
  let end = 0;
  let token = '';
  const advance = (): string => {
    const previous = token;
    TOKEN.lastIndex = end;
    token = TOKEN.exec(text)?.[1] ?? '';
    end = TOKEN.lastIndex;
    return previous;
  };
  const fail = (expected: string): never => {
    const found = token ? token.slice(0, 40) : 'the end of the file';
    throw new InputError(`a solver configuration must be JSON: expected ${expected} but found ${found}`, {
      file,
      line: placeAt(text, file, end - token.length).line,
    });
  };
  const until = <Entry>(close: string, entry: () => Entry): Entry[] => {
    const entries: Entry[] = [];
    for (advance(); token !== close; ) {
      if (token === ',') advance();
      else entries.push(entry());
    }
    advance();
    return entries;
  };
  const string = (): string => {
    if (token.length < 2 || !token.startsWith('"')) fail('a string');
    return advance()
      .slice(1, -1)
      .replaceAll(/\\(u[\da-fA-F]{4}|.)/gs, (whole, code: string) =>
        code.length > 1 ? String.fromCharCode(Number.parseInt(code.slice(1), 16)) : (ESCAPES[code] ?? whole),
      );
  };
  const value = (depth: number): unknown => {
    if (depth > MAX_DEPTH) fail('less nesting');
    if (token === '[') return until(']', () => value(depth + 1));
    if (token === '{') {
      const member = (): [string, unknown] => {
        const key = string();
        if (token !== ':') fail('":"');
        advance();
        return [key, value(depth + 1)];
      };
      return Object.fromEntries(until('}', member));
    }
    if (token.startsWith('"')) return string();
    if (/^(?:true|false|null)$/.test(token)) return JSON.parse(advance());
    return token && Number.isFinite(Number(token)) ? Number(advance()) : fail('a value');
  };
  advance();
  return value(0);
}
