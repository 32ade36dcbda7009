import { repeatFault } from '../../experiment/repeat.js';
import { EXIT } from '../exit-codes.js';
import { catchInterrupts } from '../interruption.js';
import { columns } from '../text.js';

const OUTCOMES = {
  reproduced: { words: 'The fault is reproduced', code: EXIT.found },
  gone: { words: 'The fault did not show', code: EXIT.done },
  'other-fault': { words: 'Another fault has taken its place', code: EXIT.cannotTell },
} as const;

export async function repeatCommand(
  folder: string,
  flags: { readonly solver?: string; readonly exitCode?: boolean },
): Promise<void> {
  const options = { solver: flags.solver, signal: catchInterrupts() };
  const { fault, solver, run, check, outcome, reason, tries } = await repeatFault(folder, options);
  const objective = run.objective === undefined ? '' : `, objective ${run.objective}`;
  const rows = [
    ['recorded', `${fault.kind}: ${fault.reason}`],
    ['solver', `${solver.label} ${solver.version} (${solver.build}), seed ${fault.seed}`],
    ['claim', `${run.claim}${objective}`],
    ['stop', `${run.stop} after ${run.seconds.toFixed(2)}s${run.message ? `: ${run.message}` : ''}`],
  ];
  // That the solution of a false optimum is valid would only mislead.
  if (check && (check.verdict !== 'valid' || outcome === 'gone'))
    rows.push(['solution', `${check.verdict}${check.reason ? `: ${check.reason}` : ''}`]);
  const { words, code } = OUTCOMES[outcome];
  const verdict = `${words}${tries > 1 ? ` in ${tries} runs` : ''}${reason ? `: ${reason.split('\n', 1)[0]}` : ''}`;
  console.log(`${run.output.trimEnd()}\n\n${columns(rows)}\n\n${verdict.replace(/\.$/, '')}.`);
  if (flags.exitCode) process.exitCode = code;
}
