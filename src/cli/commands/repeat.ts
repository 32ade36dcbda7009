import { repeatFault } from '../../experiment/repeat.js';
import { catchInterrupts } from '../interruption.js';
import { columns } from '../text.js';

export async function repeatCommand(folder: string): Promise<void> {
  const { fault, solver, run, check } = await repeatFault(folder, catchInterrupts());
  const objective = run.objective === undefined ? '' : `, objective ${run.objective}`;
  const rows = [
    ['recorded', `${fault.kind}: ${fault.reason}`],
    ['solver', `${solver.label} ${solver.version} (${solver.build}), seed ${fault.seed}`],
    ['claim', `${run.claim}${objective}`],
    ['stop', `${run.stop} after ${run.seconds.toFixed(2)}s${run.message ? `: ${run.message}` : ''}`],
  ];
  if (check) rows.push(['solution', `${check.verdict}${check.reason ? `: ${check.reason}` : ''}`]);
  console.log(`${run.output.trimEnd()}\n\n${columns(rows)}`);
}
