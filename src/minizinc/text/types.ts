import type { Declarations } from './declarations.js';
import { isWord, splitAt, tokensOf } from './items.js';

/** A type as a model declares it. Index sets and domains are left as text. A record is a tuple with names. */
export type DeclaredType =
  | { readonly kind: 'array'; readonly indexSets: readonly string[]; readonly item: DeclaredType }
  | { readonly kind: 'tuple'; readonly items: readonly DeclaredType[]; readonly names?: readonly string[] }
  | {
      readonly kind: 'cell';
      readonly base: 'int' | 'float' | 'bool' | 'string' | 'ann';
      readonly domain: string;
      readonly set: boolean;
      readonly optional: boolean;
      /** The enumerated type that the domain belongs to. */
      readonly enum?: string;
    };

const BASES = ['int', 'float', 'bool', 'string', 'ann'] as const;

/** Reads the type of a model that MiniZinc has accepted. */
export function declaredType(written: string, declarations: Declarations): DeclaredType {
  const type = (text: string) => declaredType(text, declarations);
  const text = written.trim().replace(/^(?:var|par)\b\s*/, '');
  const [first, ...rest] = [...tokensOf(text)].filter(({ depth }) => depth === 0);
  const alias = rest.length === 0 ? declarations.aliases.get(text) : undefined;
  if (alias) return type(alias);
  if (isWord(first, 'list')) return { kind: 'array', indexSets: ['int'], item: type(text.slice(rest[0].end)) };
  if (isWord(first, 'array')) {
    const indexSets = listIn(text.slice(rest[0].end, rest[1].start));
    return { kind: 'array', indexSets, item: type(text.slice(rest[2].end)) };
  }
  const joined = splitAt('++', text);
  if (joined.length > 1) {
    const tuples = joined.map(type).filter((part) => part.kind === 'tuple');
    const names = tuples[0]?.names && tuples.flatMap((part) => part.names ?? []);
    if (tuples.length > 0) return { kind: 'tuple', items: tuples.flatMap(({ items }) => items), names };
  }
  if (isWord(first, 'tuple', 'record')) {
    const fields = listIn(text.slice(rest[0].end, rest[1].start)).map((field) => splitAt(':', field));
    const names = first.word === 'record' ? fields.map(([, name]) => name) : undefined;
    return { kind: 'tuple', items: fields.map(([item]) => type(item)), names };
  }
  if (isWord(first, 'opt', 'set')) {
    const inner = type(text.slice((first.word === 'opt' ? first : (rest.find((of) => isWord(of, 'of')) ?? first)).end));
    return inner.kind === 'cell' ? { ...inner, [first.word === 'opt' ? 'optional' : 'set']: true } : inner;
  }
  return { kind: 'cell', domain: text, set: false, optional: false, ...baseOf(text, declarations) };
}

/** The enumerated type of the members of a set expression, if they have one. */
export function enumOf(domain: string, declarations: Declarations): string | undefined {
  return baseOf(domain, declarations).enum;
}

function listIn(text: string): string[] {
  return splitAt(',', text).filter(Boolean);
}

/** Goes by the first literal or name that tells. What stands in `card(...)` and the like tells nothing. */
function baseOf(domain: string, declarations: Declarations): { base: (typeof BASES)[number]; enum?: string } {
  const base = BASES.find((name) => name === domain);
  if (base) return { base };
  const { byName } = declarations;
  const tokens = [...tokensOf(domain)];
  for (const [at, { kind, word }] of tokens.entries()) {
    if (kind === 'float') return { base: 'float' };
    if (['card', 'length', 'sum', 'ceil', 'floor', 'round', 'enum2int'].includes(word)) break;
    if (kind !== 'name') continue;
    const declaration = byName.get(word);
    if (declaration?.kind === 'enum') return { base: 'int', enum: word };
    const dimension = /^index_set(?:_(\d)of\d)?$/.exec(word);
    if (dimension) {
      const indexSet = byName.get(tokens[at + 2]?.word)?.indexSets[Number(dimension[1] ?? 1) - 1];
      return baseOf(indexSet ?? 'int', declarations);
    }
    if (declaration?.kind === 'parameter') {
      const told = baseOf(declaration.domain.replace(/^opt\s+/, ''), declarations);
      if (told.enum || told.base === 'float') return told;
    } else if (!declaration) {
      const owner = [...byName.values()].find(
        (other) => other.kind === 'enum' && [...tokensOf(other.definition ?? '')].some((token) => isWord(token, word)),
      );
      if (owner) return { base: 'int', enum: owner.name };
    }
  }
  return { base: 'int' };
}
