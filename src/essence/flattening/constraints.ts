import { DECISION, type Term } from '../checking/term.js';
import { type Bool, implies } from '../symbolic/formula.js';
import { post } from '../symbolic/posting.js';
import { ifDefined } from '../undefined.js';
import {
  located,
  type Staged,
  type SymbolicFrame,
  stageCondition,
  stageLoop,
  stageRaw,
  stageTerm,
} from './expressions.js';

/** Posts a constraint piece by piece, so that a conjunction is never held whole and each piece helps the next. */
export function stageConstraint(term: Term): Staged<void> {
  const whole = located(stageWholeConstraint(term), term.place);
  return (frame) => {
    if (!frame.builder.failed) post(frame.builder, ifDefined(whole, frame) ?? false);
  };
}

function stageWholeConstraint(term: Term): Staged<Bool> {
  if (term.kind !== 'apply' || term.level !== DECISION) return stageTerm(term) as Staged<Bool>;
  const [first, second] = term.operands;
  if (
    term.operator === 'both' ||
    (term.operator === 'and' && first.kind === 'build' && first.type.kind === 'matrix' && !first.index)
  ) {
    const parts = (term.operator === 'and' && first.kind === 'build' ? first.items : term.operands).map(
      stageConstraint,
    );
    return (frame) => {
      for (const part of parts) part(frame);
      return true;
    };
  }
  if (term.operator === 'implies') {
    const condition = stageCondition(first);
    const consequence = stageGuarded(second);
    return (frame) => {
      consequence(frame, condition(frame));
      return true;
    };
  }
  if (term.operator === 'and' && first.kind === 'comprehension') {
    const loop = stageLoop(first.clauses);
    const body = stageGuarded(first.body);
    return (frame) => {
      loop(frame, true, { visit: (guard) => body(frame, guard), sorted: true });
      return true;
    };
  }
  return stageRaw(term) as Staged<Bool>;
}

/** Posts that a guard implies a constraint. Each form is staged on first use, or nesting would double the work. */
function stageGuarded(term: Term): (frame: SymbolicFrame, guard: Bool) => void {
  let constraint: Staged<void> | undefined;
  let condition: Staged<Bool> | undefined;
  return (frame, guard) => {
    if (guard === true) {
      constraint ??= stageConstraint(term);
      constraint(frame);
    } else if (guard !== false) {
      condition ??= stageCondition(term);
      post(frame.builder, implies(guard, condition(frame)));
    }
  };
}
