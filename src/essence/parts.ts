// Parts of a specification, for solving its finds a few at a time.
import { checkStatements } from './checking/statements.js';
import { DECISION, type Slot, type Step, type Term } from './checking/term.js';
import type { Specification } from './specification.js';

/** The slot of every use of a name. */
export function slotsIn(part: unknown, found: Slot[] = []): Slot[] {
  if (typeof part !== 'object' || part === null) return found;
  const term = part as Term;
  if (term.kind === 'name') found.push(term.slot);
  else if (term.kind !== 'value')
    for (const [key, inner] of Object.entries(part)) if (key !== 'type' && key !== 'place') slotsIn(inner, found);
  return found;
}

/** The finds, and the lettings that depend on them. */
export function decisionsOf({ steps }: Specification): Map<Slot, Step & { readonly name: string }> {
  return new Map(
    steps.flatMap((step) =>
      step.kind === 'find' || (step.kind === 'letting' && step.term.level === DECISION)
        ? [[step.slot, step] as const]
        : [],
    ),
  );
}

/** Without some finds and everything that mentions them. */
export function without(specification: Specification, names: readonly string[]): Specification {
  const gone = new Set<Slot>();
  const steps = specification.steps.filter((step) => {
    const goes =
      (step.kind === 'find' && names.includes(step.name)) ||
      ('term' in step && slotsIn(step.term).some((slot) => gone.has(slot)));
    if (goes && 'slot' in step) gone.add(step.slot);
    return !goes;
  });
  return { ...specification, steps, finds: specification.finds.filter(({ name }) => !names.includes(name)) };
}

/** With some finds as givens, whose values the bindings must then hold. */
export function asGivens(specification: Specification, names: readonly string[]): Specification {
  const { steps, finds } = specification;
  const constraints = new Set(steps.flatMap(({ kind, place }) => (kind === 'constraint' ? [place] : [])));
  const syntax = specification.syntax.flatMap((statement): Specification['syntax'] => {
    if (statement.kind === 'find' && names.includes(statement.name)) return [{ ...statement, kind: 'given' }];
    // An attribute written as a constraint, such as `injective(f)`, has no step and applies only to a find.
    const isAttribute = statement.kind === 'such that' && !constraints.has(statement.place);
    const subject = isAttribute && statement.value.kind === 'call' ? statement.value.operands[0] : undefined;
    return subject?.kind === 'name' && names.includes(subject.name) ? [] : [statement];
  });
  return {
    ...specification,
    syntax,
    steps: checkStatements(syntax),
    finds: finds.filter(({ name }) => !names.includes(name)),
  };
}
