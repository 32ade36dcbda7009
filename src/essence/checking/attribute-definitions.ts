// What attributes mean, in Essence, for where they are used as conditions and not in a domain.
import { InputError, type Place } from '../../support/errors.js';
import { parseExpression } from '../syntax/parser.js';
import type { Expression } from '../syntax/tree.js';
import { SHORTHANDS } from './attributes.js';
import { membersOf, operate } from './operations.js';
import { type DomainTerm, definitionOf, type Slot, type Term } from './term.js';

/** `it` is tested, and `n` is the attribute's number. `Inputs`, `Outputs` and `Points` list what its domain allows. */
const DEFINITIONS: Readonly<Record<string, string>> = {
  injective: 'allDiff([y | (_, y) <- it])',
  surjective: 'forAll y in Outputs . exists (_, z) in it . z = y',
  'function total': 'forAll x in Inputs . exists (z, _) in it . z = x',

  reflexive: 'forAll x in Points . it(x, x)',
  irreflexive: 'forAll (x, y) in it . x != y',
  coreflexive: 'forAll (x, y) in it . x = y',
  symmetric: 'forAll (x, y) in it . it(y, x)',
  antiSymmetric: 'forAll (x, y) in it . it(y, x) -> x = y',
  aSymmetric: 'forAll (x, y) in it . !it(y, x)',
  transitive: 'forAll (x, y), (v, z) in it . y = v -> it(x, z)',
  Euclidean: 'forAll (x, y), (v, z) in it . x = v -> it(y, z)',
  total: 'forAll x, y in Points . it(x, y) \\/ it(y, x)',
  connex: 'forAll x, y in Points . x = y \\/ it(x, y) \\/ it(y, x)',
  leftTotal: 'forAll x in Points . exists (z, _) in it . z = x',
  rightTotal: 'forAll y in Points . exists (_, z) in it . z = y',

  minOccur: 'forAll x in Inputs . freq(it, x) >= n',
  maxOccur: 'forAll x in it . freq(it, x) <= n',

  numParts: '|it| = n',
  minNumParts: '|it| >= n',
  maxNumParts: '|it| <= n',
  partSize: 'forAll part in it . |part| = n',
  minPartSize: 'forAll part in it . |part| >= n',
  maxPartSize: 'forAll part in it . |part| <= n',
  regular: 'forAll one, other in it . |one| = |other|',

  numMoved: '|it| = n',
  minNumMoved: '|it| >= n',
  maxNumMoved: '|it| <= n',
};

/** The condition, and the lists from the subject's domain that it mentions. */
export function definitionOfAttribute(
  name: string,
  subject: Term,
  declared: ReadonlyMap<Slot, DomainTerm>,
  place: Place,
): { condition: Expression; parts: Readonly<Record<string, Term>> } {
  const text = (SHORTHANDS.get(name) ?? [name])
    .map((one) => `(${DEFINITIONS[`${subject.type.kind} ${one}`] ?? DEFINITIONS[one]})`)
    .join(' /\\ ');
  const condition = parseExpression('\n'.repeat((place.line ?? 1) - 1) + text, place.file);
  const [list] = /Inputs|Outputs|Points/.exec(text) ?? [];
  if (!list) return { condition, parts: {} };
  const inner = partsOf(domainOf(subject, declared));
  if (inner.length === 0)
    throw new InputError(`"${name}" depends on a domain, so it needs a given, a find or an item of one`, place);
  if (list !== 'Points')
    return { condition, parts: { [list]: membersOf(inner[list === 'Inputs' ? 0 : inner.length - 1], place) } };
  const columns = partsOf(inner[0]).map((column) => operate('toSet', [membersOf(column, place)], place));
  return { condition, parts: { Points: operate('union', columns, place) } };
}

function partsOf(domain: DomainTerm | undefined): readonly DomainTerm[] {
  const definition = domain && definitionOf(domain);
  return definition && 'parts' in definition ? definition.parts : [];
}

function domainOf(term: Term, declared: ReadonlyMap<Slot, DomainTerm>): DomainTerm | undefined {
  switch (term.kind) {
    case 'name':
      return declared.get(term.slot);
    case 'invariant':
      return domainOf(term.term, declared);
    case 'component':
      return partsOf(domainOf(term.target, declared)).at(term.position);
    case 'index':
      return term.subscripts.reduce(
        (domain, { kind }) => (kind === 'span' ? undefined : partsOf(domain).at(-1)),
        domainOf(term.target, declared),
      );
    case 'apply':
      return term.operator === 'image' ? partsOf(domainOf(term.operands[0], declared)).at(-1) : undefined;
    default:
      return undefined;
  }
}
