// Finds the cells that a term reads, so that a repair can be limited to the rows that need it.

import type { Field, Tables } from '../../instance/structure/fields.js';
import { Evaluation } from '../terms/evaluate.js';
import { isClosed, partsOf, type Term } from '../terms/term.js';

export type Visit = (field: Field, position: number) => void;

/** Gives a function that visits the cells that a term reads at the current values of its counters. */
export function readerOf(term: Term, evaluation: Evaluation, visit: Visit): () => void {
  const parts = partsOf(term).flatMap((part) => (typeof part === 'number' ? [] : readerOf(part, evaluation, visit)));
  const readParts = (): boolean => {
    for (const read of parts) read();
    return true;
  };
  if (typeof term === 'number') return readParts;
  if (term.kind === 'fold') {
    const loop = evaluation.loop(term.counters);
    return () => loop(readParts);
  }
  if (term.kind !== 'cell') return readParts;
  const positionOf = evaluation.positionOf(term);
  return () => {
    readParts();
    visit(term.field, positionOf());
  };
}

/**
 * Visits the cells that take part in breaking a rule. For a `forall`, those are the cells of the rows that fail. For
 * any other term, they are all the cells that it reads.
 */
export function visitBroken(term: Term, instance: Tables, visit: Visit): void {
  const evaluation = new Evaluation(instance);
  if (typeof term === 'number' || term.kind !== 'fold' || term.fold !== 'forall' || !isClosed(term)) {
    readerOf(term, evaluation, visit)();
    return;
  }
  const [applies, holds] = [evaluation.of(term.where ?? 1), evaluation.of(term.body)];
  const read = readerOf(term.body, evaluation, visit);
  evaluation.loop(term.counters)(() => {
    if (applies() && !holds()) read();
    return true;
  });
}
