import { distance } from 'fastest-levenshtein';

const plain = (name: string): string => name.toLowerCase().replaceAll(/[-_]/g, '');

/** The known name that `name` most plausibly misspells, abbreviates or extends. */
export function nearestName(name: string, known: Iterable<string>): string | undefined {
  const wanted = plain(name);
  let nearest: string | undefined;
  let least = Number.POSITIVE_INFINITY;
  for (const candidate of known) {
    const other = plain(candidate);
    const edits = distance(wanted, other);
    const shorter = Math.min(wanted.length, other.length);
    const contained = shorter >= 3 && (wanted.includes(other) || other.includes(wanted));
    if (edits < least && (contained || edits <= Math.ceil(shorter / 3))) {
      nearest = candidate;
      least = edits;
    }
  }
  return nearest;
}

/** A sentence to append to an error message, or nothing when no name is near. */
export function didYouMean(name: string, known: Iterable<string>): string {
  const nearest = nearestName(name, known);
  return nearest === undefined ? '' : ` Did you mean "${nearest}"?`;
}
