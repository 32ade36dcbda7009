// Decides which faults have one cause.
import type { Finding } from '../../store/findings.js';

type Cause = Pick<Finding, 'kind' | 'symptom' | 'side' | 'traits' | 'isMinimal'>;

/** The findings with the same symptom as a fault. */
export function alikeFindings<Known extends Cause>(
  findings: readonly Known[],
  { kind, symptom, side }: Pick<Cause, 'kind' | 'symptom' | 'side'>,
): Known[] {
  return findings.filter((known) => known.kind === kind && known.symptom === symptom && known.side === side);
}

/**
 * Of some alike findings, the one that shares the most traits with a shrunk instance. One without traits will do if the
 * instance needs none either, or if time ran out before that finding's were known.
 */
export function findingWith<Known extends Cause>(
  alike: readonly Known[],
  traits: readonly string[],
): Known | undefined {
  const shared = (known: Known): number => known.traits.filter((trait) => traits.includes(trait)).length;
  return alike
    .filter((known) => shared(known) > 0 || (known.traits.length === 0 && (traits.length === 0 || !known.isMinimal)))
    .sort((a, b) => shared(b) - shared(a))[0];
}

/** The traits of a finding once another shrunk instance has joined it. */
export function commonTraits(known: readonly string[], needed: readonly string[]): readonly string[] {
  const common = known.filter((trait) => needed.includes(trait));
  return [common, known].find(({ length }) => length > 0) ?? needed;
}

/** Whether one more fault of a known cause is worth shrinking: the first few are, and then ever fewer. */
export function isWorthShrinking({
  evaluations: { length },
  isMinimal,
}: Pick<Finding, 'evaluations' | 'isMinimal'>): boolean {
  return !isMinimal || Number.isInteger(Math.log2(length));
}
