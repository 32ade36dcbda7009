import type { Place } from '../support/errors.js';
import { readText } from '../support/text.js';
import { checkStatements } from './checking/statements.js';
import type { Step } from './checking/term.js';
import { setOf, type Type } from './checking/type.js';
import { type Hull, hullsOfGivens } from './hull.js';
import { parseStatements } from './syntax/parser.js';
import type { DomainSyntax, Statement } from './syntax/tree.js';

export interface Declaration {
  readonly name: string;
  readonly place: Place;
  readonly type: Type;
}

export interface Given extends Declaration, Hull {
  /** Absent for `given E new type enum`, whose value is the set of its members. */
  readonly domain?: DomainSyntax;
}

/** An Essence file, parsed and type-checked. */
export interface Specification {
  readonly file: string;
  readonly givens: readonly Given[];
  readonly finds: readonly Declaration[];
  readonly sense?: 'minimize' | 'maximize';
  readonly syntax: readonly Statement[];
  readonly steps: readonly Step[];
}

export function readSpecification(file: string): Specification {
  return parseSpecification(readText(file), file);
}

export function parseSpecification(text: string, file: string): Specification {
  const syntax = parseStatements(text, file);
  const steps = checkStatements(syntax);
  const hulls = hullsOfGivens(steps);
  const domains = new Map(
    syntax.flatMap((statement) => (statement.kind === 'given' ? [[statement.name, statement.domain] as const] : [])),
  );
  const givens: Given[] = [];
  const finds: Declaration[] = [];
  let sense: Specification['sense'];
  for (const step of steps) {
    if (step.kind === 'minimize' || step.kind === 'maximize') sense = step.kind;
    if (!('name' in step)) continue;
    const { name, place } = step;
    if (step.kind === 'find') finds.push({ name, place, type: step.domain.type });
    if (step.kind === 'given')
      givens.push({ name, place, type: step.domain.type, domain: domains.get(name), ...hulls.get(name) });
    if (step.kind === 'givenEnum') givens.push({ name, place, type: setOf({ kind: 'enum', name, ordered: true }) });
  }
  return { file, givens, finds, sense, syntax, steps };
}
