import { topLevelItems } from '../../minizinc/source.js';
import type { Place } from '../../support/errors.js';
import { readText } from '../../support/text.js';

/** A top-level name of a model that MiniZinc has accepted. */
export interface Declaration {
  readonly name: string;
  readonly place: Place;
  readonly kind: 'enum' | 'parameter' | 'variable' | 'function';
  /** Its type as written. */
  readonly written: string;
  /** What stands in `array[...]`. */
  readonly indexSets: readonly string[];
  readonly set: boolean;
  /** What follows the last `of` or `var`: `int`, `1..n`, the name of an enum. */
  readonly domain: string;
  /** What follows `=`, here or in an assignment item. */
  readonly definition?: string;
  /** The items that declare and assign it. */
  readonly text: string;
}

export interface Declarations {
  readonly byName: ReadonlyMap<string, Declaration>;
  readonly includeItems: readonly string[];
}

const NAME = String.raw`([A-Za-z_]\w*|'[^']+')`;
const FUNCTION = new RegExp(String.raw`^(?:(?:predicate|test)\s+|[^=]*?:\s*)${NAME}\s*\(`);
const ENUM = new RegExp(String.raw`^enum\s+${NAME}[^=]*(=)?`);
const TYPED = new RegExp(`^([^=:]+):\\s*${NAME}[^=]*(=)?`);
const ASSIGNMENT = new RegExp(String.raw`^${NAME}\s*=`);
const OTHER_ITEM = /^(?:constraint|solve|output|annotation|type)\b/;

/** Reads the declarations of a model from its files. */
export function readDeclarations(files: readonly string[]): Declarations {
  const byName = new Map<string, Declaration>();
  const includeItems: string[] = [];
  const assignments: { name: string; text: string; definition: string }[] = [];
  for (const file of files) {
    for (const item of topLevelItems(readText(file))) {
      const text = item.text.trim();
      const assignment = ASSIGNMENT.exec(text);
      if (/^include\b/.test(text)) includeItems.push(text);
      else if (assignment)
        assignments.push({ name: assignment[1], text, definition: text.slice(assignment[0].length).trim() });
      else if (!OTHER_ITEM.test(text)) {
        const declaration = declarationOf(text, { file, line: item.line });
        if (!declaration) continue;
        // Functions may share a name.
        const earlier = byName.get(declaration.name);
        byName.set(declaration.name, earlier ? { ...earlier, text: `${earlier.text};\n${text}` } : declaration);
      }
    }
  }
  for (const { name, text, definition } of assignments) {
    const declaration = byName.get(name);
    if (declaration) byName.set(name, { ...declaration, definition, text: `${declaration.text};\n${text}` });
  }
  return { byName, includeItems };
}

/** The members of an enum that is defined by a list of names. */
export function listedMembers(definition: string | undefined): string[] | undefined {
  const list = /^\{([^(){}]*)\}$/.exec(definition?.trim() ?? '')?.[1];
  return list === undefined ? undefined : [...list.matchAll(new RegExp(NAME, 'g'))].map(([name]) => name);
}

/** The declarations that an expression needs, directly or not. */
export function dependenciesOf(expression: string, { byName }: Declarations): Set<Declaration> {
  const mentioned = (text: string): Declaration[] => {
    // Arguments and `let` declare names of their own inside brackets.
    const outline = outlineOf(text);
    const locals = [...text.matchAll(new RegExp(String.raw`:\s*${NAME}`, 'g'))].filter(
      ({ index }) => outline[index] === ' ',
    );
    const names = [...text.matchAll(new RegExp(NAME, 'g'))].map(([name]) => name);
    return names.flatMap((name) => (locals.some((local) => local[1] === name) ? [] : (byName.get(name) ?? [])));
  };
  const needed = new Set(mentioned(expression));
  for (const { text } of needed) for (const other of mentioned(text)) needed.add(other);
  return needed;
}

function declarationOf(text: string, place: Place): Declaration | undefined {
  const outline = outlineOf(text);
  const plain = { place, text, written: '', indexSets: [], set: false, domain: '' };
  const rest = (match: RegExpExecArray): string | undefined =>
    match.at(-1) ? text.slice(match[0].length).trim() : undefined;
  const enumerated = ENUM.exec(outline);
  if (enumerated)
    return { ...plain, kind: 'enum', name: enumerated[1], written: 'an enum', definition: rest(enumerated) };
  const callable = FUNCTION.exec(outline.replaceAll(/::\s*\w+/g, ''));
  if (callable) return { ...plain, kind: 'function', name: callable[1] };
  const typed = TYPED.exec(outline);
  if (!typed) return undefined;

  const written = text.slice(0, typed[1].length).trim();
  const [array = '', inside = ''] = /^(?:array\s*\[( *)\]|list)\s*of\s+/.exec(outline) ?? [];
  const indices = array.startsWith('list') ? 'int' : written.slice(array.indexOf('[') + 1).slice(0, inside.length);
  const [prefix] = /^(?:(?:var|par)\b\s*)?(?:set\s+of\b\s*)?/.exec(written.slice(array.length)) ?? [''];
  return {
    ...plain,
    kind: prefix.startsWith('var') ? 'variable' : 'parameter',
    name: typed[2],
    written: written.replaceAll(/\s+/g, ' '),
    indexSets: array ? splitAtCommas(indices) : [],
    set: prefix.includes('set'),
    domain: written.slice(array.length + prefix.length),
    definition: rest(typed),
  };
}

/** The same text with everything inside brackets blanked out, so that what remains is at the top level. */
function outlineOf(text: string): string {
  let depth = 0;
  return text.replaceAll(/"(?:[^"\\]|\\.)*"|[\s\S]/g, (piece) => {
    if (')]}'.includes(piece)) depth--;
    const shown = depth === 0 && piece.length === 1 ? piece : ' '.repeat(piece.length);
    if ('([{'.includes(piece)) depth++;
    return shown;
  });
}

function splitAtCommas(text: string): string[] {
  let start = 0;
  return outlineOf(text)
    .split(',')
    .map(({ length }) => {
      start += length + 1;
      return text.slice(start - length - 1, start - 1).trim();
    });
}
