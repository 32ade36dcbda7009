import {
  type ErrorCode,
  isMap,
  isNode,
  isScalar,
  isSeq,
  Lexer,
  LineCounter,
  parseDocument,
  type YAMLError,
} from 'yaml';
import { InputError, messageOf, type Place } from './errors.js';
import { lineAt, readText } from './text.js';

const MAX_BYTES = 2 ** 20;
const MAX_DEPTH = 64;
const MAX_ALIASES = 100;
const INDENTATION_FAULTS: readonly ErrorCode[] = [
  'BAD_INDENT',
  'BLOCK_AS_IMPLICIT_KEY',
  'MULTILINE_IMPLICIT_KEY',
  'UNEXPECTED_TOKEN',
];
const NO_BREAK_SPACE = 'this line has a no-break space, as text copied from a web page does; type a plain space';
/** What comes along when a file is copied from a web page. */
const PASTED = [
  [/^```/m, 'this line is the fence of a Markdown code block, and no part of the file; remove it'],
  [/^[ \t]*(-|[\w.-]+:)?\u00a0/m, NO_BREAK_SPACE],
] as const;

export interface YamlFile {
  readonly value: unknown;
  /** The line of each key and list item, by dotted path; the empty path is the file. */
  readonly places: Readonly<Record<string, Place>>;
}

/** Reads YAML or JSON. */
export function readYaml(file: string): YamlFile {
  // YAML forbids tabs as indentation, but editors insert them.
  const written = readText(file, MAX_BYTES);
  const text = written.replaceAll(/^[ \t]+/gm, (indent) => indent.replaceAll('\t', '    '));
  refuseDeepNesting(text, file);
  const lineCounter = new LineCounter();
  // Repeated keys are found below: the library's own search takes quadratic time.
  const document = parseDocument(text, {
    lineCounter,
    prettyErrors: false,
    uniqueKeys: false,
    merge: true,
    logLevel: 'error',
  });
  const at = (offset: number): Place => ({ file, line: lineCounter.linePos(offset).line });
  const [error] = document.errors;
  if (error) throw blamingPaste(written, file) ?? blamingTab(error, written, at(error.pos[0]));

  const places = new Map<string, Place>([['', at(0)]]);
  const locate = (node: unknown, prefix: string): void => {
    for (const [index, item] of isSeq(node) ? node.items.entries() : []) {
      if (isNode(item) && item.range) places.set(`${prefix}${index}`, at(item.range[0]));
      locate(item, `${prefix}${index}.`);
    }
    if (!isMap(node)) return;
    for (const { key, value } of node.items) {
      if (!isScalar(key) || !key.range) continue;
      const path = `${prefix}${String(key.value)}`;
      if (String(key.value).startsWith('\u00a0')) throw new InputError(NO_BREAK_SPACE, at(key.range[0]));
      const earlier = places.get(path);
      if (earlier && path) throw new InputError(`"${path}" is already set on line ${earlier.line}`, at(key.range[0]));
      places.set(path, at(key.range[0]));
      locate(value, `${path}.`);
    }
  };
  locate(document.contents, '');

  try {
    return { value: document.toJS({ maxAliasCount: MAX_ALIASES }), places: Object.fromEntries(places) };
  } catch (failure) {
    const reason = messageOf(failure).replace(/^Excessive alias.*/, `aliases expand more than ${MAX_ALIASES} times`);
    throw new InputError(reason, at(Math.max(0, text.search(/\*\w/))));
  }
}

function blamingPaste(text: string, file: string): InputError | undefined {
  const found = PASTED.find(([pattern]) => pattern.test(text));
  return found && new InputError(found[1], { file, line: lineAt(text, text.search(found[0])) });
}

/** A tab counts as four spaces here and as anything in an editor, so it is the likely cause of a fault of indentation. */
function blamingTab({ code, message }: YAMLError, text: string, place: Place): InputError {
  const lines = text.split('\n').flatMap((line, at) => (/^ *\t\s*[^\s#]/.test(line) ? [at + 1] : []));
  const distance = (line: number): number => Math.abs(line - (place.line ?? 1) - 0.1);
  const [line] = lines.sort((a, b) => distance(a) - distance(b));
  if (line === undefined || !INDENTATION_FAULTS.includes(code)) return new InputError(message, place);
  const reason = `this line is indented with a tab, which does not line up with the lines around it; use spaces (line ${place.line}: ${message})`;
  return new InputError(reason, { ...place, line });
}

/** The library composes documents by recursion. */
function refuseDeepNesting(text: string, file: string): void {
  let brackets = 0;
  let blocks = 0;
  let offset = 0;
  for (const token of new Lexer().lex(text)) {
    if (token === '[' || token === '{') brackets++;
    else if (token === ']' || token === '}') brackets = Math.max(0, brackets - 1);
    else if (token === '\n') blocks = 0;
    else if (brackets === 0 && ['-', '?', ':'].includes(token)) blocks++;
    // The lexer's own markers are control characters that do not stand in the text.
    if (text.startsWith(token, offset)) offset += token.length;
    if (brackets + blocks > MAX_DEPTH) {
      throw new InputError(`nested more than ${MAX_DEPTH} levels deep`, { file, line: lineAt(text, offset) });
    }
  }
}
