import { InputError } from '../../support/errors.js';
import type { Expression, Name, Statement } from '../syntax/tree.js';
import { enumMembers } from '../value.js';
import { ATTRIBUTE_NAMES } from './attributes.js';
import { Checker } from './checker.js';
import { type CompoundType, compound } from './domains.js';
import { constant, expectType } from './operations.js';
import {
  CONSTANT,
  DECISION,
  type DomainTerm,
  definitionOf,
  type Level,
  PARAMETER,
  type Slot,
  type Step,
} from './term.js';
import { BOOL, INT, type Type } from './type.js';

export function checkStatements(statements: readonly Statement[]): Step[] {
  const checker = new Checker();
  const steps: Step[] = [];
  for (const statement of statements) {
    if (statement.kind === 'such that' && addAttribute(statement.value, steps, checker)) continue;
    const step = checkStatement(statement, checker);
    if (step) steps.push(step);
  }
  for (const step of steps) {
    if (step.kind === 'find' && !step.domain.finite) {
      throw new InputError(`the domain of "${step.name}" is infinite: give it bounds or a maximum size`, step.place);
    }
  }
  const second = steps.filter(({ kind }) => kind === 'minimize' || kind === 'maximize').at(1);
  if (second) throw new InputError('a specification has at most one objective', second.place);
  return steps;
}

function checkStatement(statement: Statement, checker: Checker): Step | undefined {
  const { scope } = checker;
  const { place } = statement;
  const declareValue = (name: Name, type: Type, level: Level): Slot => {
    const slot = scope.newSlot();
    scope.declare(name, { term: { kind: 'name', slot, type, level, place } });
    return slot;
  };
  const declareDomain = (name: Name, type: Type, level: Level, definition?: DomainTerm): Slot => {
    const slot = scope.newSlot();
    const domain: DomainTerm = {
      kind: 'named',
      slot,
      definition,
      type,
      level,
      finite: definition?.finite ?? true,
      place,
    };
    scope.declare(name, { domain });
    if (!definition) checker.enums.set(name.name, domain);
    return slot;
  };
  switch (statement.kind) {
    case 'given':
    case 'find': {
      const { kind, name } = statement;
      const domain = checker.domains.domain(statement.domain);
      const slot = declareValue(statement, domain.type, kind === 'find' ? DECISION : PARAMETER);
      checker.declaredDomains.set(slot, domain);
      return { kind, name, place, domain, slot };
    }
    case 'letting': {
      const term = checker.term(statement.value);
      const slot = scope.newSlot();
      // A name for a literal is that literal, so it can index a tuple.
      const { type, level } = term;
      scope.declare(statement, {
        term: term.kind === 'value' ? { ...term, place } : { kind: 'name', slot, type, level, place },
      });
      return { kind: 'letting', name: statement.name, place, term, slot };
    }
    case 'lettingDomain': {
      const domain = checker.domains.domain(statement.domain);
      const slot = declareDomain(statement, domain.type, domain.level, definitionOf(domain));
      return { kind: 'domain', name: statement.name, place, domain, slot };
    }
    case 'givenEnum':
      return {
        ...statement,
        slot: declareDomain(statement, { kind: 'enum', name: statement.name, ordered: true }, PARAMETER),
      };
    case 'lettingEnum': {
      const { name } = statement;
      const type: Type = { kind: 'enum', name, ordered: true };
      const slot = declareDomain(statement, type, CONSTANT);
      const members = enumMembers(
        name,
        statement.members.map((member) => member.name),
      );
      for (const [at, member] of statement.members.entries()) {
        scope.declare(member, { term: constant(members[at], type, member.place) });
      }
      return { kind: 'enum', name, place, members, slot };
    }
    case 'lettingUnnamed': {
      const { name } = statement;
      const term = checker.known(statement.size, INT, 'the size of a type');
      return {
        kind: 'unnamed',
        name,
        place,
        term,
        slot: declareDomain(statement, { kind: 'enum', name, ordered: false }, term.level),
      };
    }
    case 'where':
      return { kind: 'where', place, term: checker.known(statement.value, BOOL, 'a where condition') };
    case 'such that':
      return { kind: 'constraint', place, term: expectType(checker.term(statement.value), BOOL, 'a constraint') };
    case 'minimising':
    case 'maximising': {
      const term = expectType(checker.term(statement.value), INT, 'the objective');
      return { kind: statement.kind === 'minimising' ? 'minimize' : 'maximize', place, term };
    }
    case 'branching':
      for (const item of statement.items) checker.term(item);
      return undefined;
  }
}

/** Moves a constraint such as `injective(f)` or `size(s, 3)` into the domain of its find. */
function addAttribute(constraint: Expression, steps: Step[], checker: Checker): boolean {
  if (constraint.kind !== 'call' || constraint.target.kind !== 'name' || constraint.operands.length > 2) return false;
  const { name, place } = constraint.target;
  const [subject, value] = constraint.operands;
  if (!ATTRIBUTE_NAMES.has(name) || checker.scope.find(name) || subject?.kind !== 'name') return false;
  const at = steps.findIndex((step) => step.kind === 'find' && step.name === subject.name);
  const find = steps[at];
  if (find?.kind !== 'find') return false;
  const domain = definitionOf(find.domain);
  const attribute = checker.domains.attribute({ name, value, place }, domain.type);
  if (!('parts' in domain)) return false;
  const type = domain.type as CompoundType;
  steps[at] = { ...find, domain: compound(type, domain.parts, [...domain.attributes, attribute], domain.place) };
  return true;
}
