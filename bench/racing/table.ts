export function printTable(head: readonly string[], rows: readonly (readonly (string | number)[])[]): void {
  const rule = head.map((_, column) => (column === 0 ? '---' : '--:'));
  for (const cells of [head, rule, ...rows]) console.log(`| ${cells.join(' | ')} |`);
  console.log();
}

export function seedsUpTo(count: string): number[] {
  return Array.from({ length: Number(count) }, (_, index) => index + 1);
}
