// Fixes some givens of a specification, by turning them into lettings.
import { formatPlace, InputError } from '../support/errors.js';
import type { Slot } from './checking/term.js';
import { slotsIn } from './parts.js';
import { printValue } from './printing.js';
import { violation } from './referee.js';
import type { Specification } from './specification.js';
import { Grammar } from './syntax/grammar.js';
import { parseStatement } from './syntax/parser.js';
import { printDomain, printStatement } from './syntax/printer.js';
import { type Token, Tokens } from './syntax/tokens.js';
import type { Statement } from './syntax/tree.js';
import type { Bindings } from './value.js';

/** A literal that is empty in some part, or is a variant, does not show its whole type. */
const NEEDS_TYPE = /\{\}|\[\]|\(\)|\bvariant \{/;

/** The text of a specification with lettings in place of the givens that `values` binds. No other line moves. */
export function withGivensFixed(text: string, specification: Specification, values: Bindings, file: string): string {
  assertFit(specification, values, file);
  const lineStarts = [0, ...[...text.matchAll(/\n/g)].map(({ index }) => index + 1)];
  const offsetOf = ({ line = 1, column = 1 }: Token): number => lineStarts[line - 1] + column - 1;
  const tokens = new Tokens(text, specification.file);
  let [edited, copied] = ['', 0];
  while (tokens.peek().kind !== 'end') {
    if (!tokens.at('given')) {
      tokens.next();
      continue;
    }
    const start = offsetOf(tokens.peek());
    const givens = parseStatement(tokens, new Grammar(tokens));
    if (!givens.some((given) => 'name' in given && values.has(given.name))) continue;
    const end = offsetOf(tokens.peek(-1)) + tokens.peek(-1).text.length;
    const breaks = text.slice(start, end).replaceAll(/[^\n]/g, '');
    edited += text.slice(copied, start) + givens.map((given) => fixed(given, values)).join(' ') + breaks;
    copied = end;
  }
  return edited + text.slice(copied);
}

function fixed(given: Statement, values: Bindings): string {
  const value = 'name' in given ? values.get(given.name) : undefined;
  if (value === undefined || (given.kind !== 'given' && given.kind !== 'givenEnum')) return printStatement(given);
  const literal = printValue(value);
  if (given.kind === 'givenEnum') return `letting ${given.name} be new type enum ${literal}`;
  return `letting ${given.name} be ${NEEDS_TYPE.test(literal) ? `(${literal} : \`${printDomain(given.domain)}\`)` : literal}`;
}

/** A letting has no domain, so the values are held to their domains here, once. */
function assertFit(specification: Specification, values: Bindings, file: string): void {
  /** For each name that differs between instances, a given that makes it do so. */
  const open = new Map<Slot, string>();
  const steps = specification.steps.filter((step) => {
    const isDeclared = step.kind === 'given' || step.kind === 'givenEnum' || step.kind === 'find';
    const needed = JSON.stringify('domain' in step ? step.domain.type : '');
    const cause =
      slotsIn(step)
        .map((slot) => open.get(slot))
        .find(Boolean) ?? [...open.values()].find((name) => needed.includes(`"name":${JSON.stringify(name)}`));
    if (isDeclared && values.has(step.name) && cause) {
      const reason = `"${step.name}" cannot be shared alone, because its domain depends on "${cause}". Set that here too, or in an earlier --data file.`;
      throw new InputError(reason, { file });
    }
    const own = isDeclared && !values.has(step.name) ? step.name : cause;
    if (own && 'slot' in step) open.set(step.slot, own);
    return !own;
  });
  const broken = violation({ ...specification, steps }, values);
  if (broken)
    throw new InputError(`this data does not fit the model: ${broken.reason} (${formatPlace(broken.place)})`, { file });
}
