// The headings under which `--help` lists the options of the commands that start a run.
import type { Command } from 'commander';

/** An option that no group names stands under the first heading, with the few that most people need. */
const MAIN = 'Main options:';
const GROUPS: Readonly<Record<string, string>> = {
  'Where instances come from:': 'data generator check keep rules repair set rename generator-time',
  'How solvers are run and judged:':
    'solver-flags favoured-flags base-flags max-ratio gap types runs-per-instance clock confirm oracle oracle-time ' +
    'memory threshold confidence shrink-time sample scoring',
  'How the search works:': 'strategy coverage seed seed-from',
  'When it stops, and where it runs:': 'budget cpu-time stop-early jobs executor dry-run mix-builds',
};

export function groupOptions(command: Command): void {
  for (const option of command.options) {
    const group = Object.keys(GROUPS).find((heading) => GROUPS[heading].split(' ').includes(option.name()));
    option.helpGroup(group ?? MAIN);
  }
  const headings = [MAIN, ...Object.keys(GROUPS)];
  const place = ({ helpGroupHeading = MAIN }: { helpGroupHeading?: string }) => headings.indexOf(helpGroupHeading);
  // Commander lists the groups in the order in which it first meets them.
  (command.options as Command['options'][number][]).sort((a, b) => place(a) - place(b));
}
