// Shrinks FlatZinc as MiniZinc prints it, one item a line. No step loses a solution.

const NAME = /[A-Za-z_]\w*/g;
const DECLARED = /^(?:predicate (\w+)|(?:var|array|bool|int|float|set)\b[^:]*: ([A-Za-z_]\w*))/;

export function constraintCount(flatZinc: string): number {
  return flatZinc.split('\n').filter(isConstraint).length;
}

/**
 * Drops constraints, then the search annotation, and then the declarations that nothing uses, for as long as `holds`.
 * Each text of which it holds is smaller than the one before, so the caller keeps the latest.
 */
export async function shrinkFlatZinc(flatZinc: string, holds: (smaller: string) => Promise<boolean>): Promise<void> {
  let lines = flatZinc.trimEnd().split('\n');
  const attempt = async (next: readonly string[]): Promise<void> => {
    const tidied = withoutFalseDefinitions(next);
    if (tidied.join('\n') !== lines.join('\n') && (await holds(`${tidied.join('\n')}\n`))) lines = tidied;
  };
  /** Drops runs of some lines, from all of them down to single ones. */
  const dropRuns = async (droppable: readonly string[]): Promise<void> => {
    let left = droppable;
    for (let length = left.length; length >= 1; length = length === 1 ? 0 : Math.ceil(length / 2)) {
      for (let end = left.length; end > 0; end = Math.min(end - length, left.length)) {
        const [before, run] = [lines, new Set(left.slice(Math.max(0, end - length), end))];
        await attempt(lines.filter((line) => !run.has(line)));
        if (lines !== before) left = left.filter((line) => !run.has(line));
      }
    }
  };
  for (let before: string[] | undefined; before !== lines; ) {
    before = lines;
    await dropRuns(lines.filter(isConstraint));
    await attempt(lines.map((line) => line.replace(/^solve\b.*\b(satisfy|m..imize \S+)\s*;$/, 'solve $1;')));
    await dropRuns(unusedDeclarations(lines));
  }
}

function isConstraint(line: string): boolean {
  return line.startsWith('constraint ');
}

function unusedDeclarations(lines: readonly string[]): string[] {
  const mentions = new Map<string, number>();
  for (const line of lines)
    for (const name of new Set(line.match(NAME))) mentions.set(name, (mentions.get(name) ?? 0) + 1);
  return lines.filter((line) => {
    const [, predicate, name = predicate] = DECLARED.exec(line) ?? [];
    return name !== undefined && mentions.get(name) === 1;
  });
}

/** A solver need not search on a variable that is said to be defined, so that must not be said once its constraint is gone. */
function withoutFalseDefinitions(lines: readonly string[]): string[] {
  const defined = new Set(lines.flatMap((line) => /\bdefines_var\((\w+)\)/.exec(line)?.[1] ?? []));
  return lines.map((line) =>
    line.startsWith('var ') && !defined.has(DECLARED.exec(line)?.[2] ?? '')
      ? line.replace(/\s*::\s*is_defined_var\b/, '')
      : line,
  );
}
