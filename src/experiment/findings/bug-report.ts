// The text of a finding, for a bug report. Whatever comes from the user or a solver stands in a block of code.
import type { Fault } from '../../evaluation/index.js';
import {
  FALSE_OPTIMUM,
  FALSE_UNSATISFIABLE,
  isFalseProof,
  refutingObjective,
  symptomOf,
} from '../../evaluation/symptom.js';
import type { FindingDescription } from '../../store/findings.js';
import { packageVersion } from '../../support/package.js';
import { counted, fenceFor } from '../../support/words.js';
import type { TargetSolver } from '../../targets/types.js';

/** A longer instance or output is left to its file. */
const MOST_LINES = 25;
const MOST_CHARACTERS = 2000;

export interface Evidence {
  readonly solver: TargetSolver;
  readonly fault: Fault;
  readonly finding: FindingDescription;
  readonly instanceText: string;
  /** In a comparison of two models, the path of the other one in the folder. */
  readonly otherModel?: string;
  /** The lines of a shell script that shows the fault, when it is run in the finding's folder. */
  readonly script: readonly string[];
  /** The same for `shrunk.fzn`, with what the solver printed. */
  readonly shrunk?: { readonly command: string; readonly output: string };
}

export function bugReport({ solver, fault, finding, instanceText, otherModel, script, shrunk }: Evidence): string {
  const { rate, traits, constraints, instance } = finding;
  const symptom = symptomOf(fault);
  const versions = [
    `${solver.name} ${solver.version}, ${solver.build} build`,
    `${process.platform} ${process.arch}`,
    `found by autoig ${packageVersion()}`,
  ];
  const isBetweenModels = otherModel !== undefined && isFalseProof(symptom);
  const title = fault.kind === 'solver-error' ? 'The solver fails on a valid instance' : `Wrong answer: ${symptom}`;
  const paragraphs = [
    `# ${isBetweenModels ? 'Two models give different answers' : title}`,
    block(versions.join('\n')),
    'Run this in the folder of the finding:',
    block(script.join('\n'), 'sh'),
    solver.build !== 'native' &&
      !isBetweenModels &&
      'The fault was seen in the build that comes with autoig. Another build may not have it.',
    `Expected: ${expectation(fault)}`,
    isBetweenModels &&
      'That solution is one of the other model, and was checked against it. So this model loses solutions, or the ' +
        `other allows too many, or the solver is wrong. The other model is:\n\n${block(otherModel)}`,
    'What came:',
    block(shortened(fault.reason)),
    rate.seen < rate.tries &&
      `The fault comes and goes: it showed in ${rate.seen} of ${counted(rate.tries, 'further run')}.`,
    shortened(instanceText) === instanceText.trimEnd() && `The data, in \`${instance}\`:\n\n${block(instanceText)}`,
    traits.length > 0 && `The fault seems to need:\n\n${block(traits.join('\n'))}`,
    shrunk &&
      constraints &&
      `It also shows on shrunk FlatZinc, which has ${counted(constraints.after, 'constraint')} of the ${constraints.before}:\n\n` +
        `${block(shrunk.command, 'sh')}\n\n${block(shortened(shrunk.output))}`,
  ];
  return `${paragraphs.filter(Boolean).join('\n\n')}\n`;
}

function expectation(fault: Fault): string {
  const symptom = symptomOf(fault);
  if (symptom === FALSE_UNSATISFIABLE) return 'a solution, such as the one in `solution.txt`.';
  if (symptom === FALSE_OPTIMUM)
    return `an objective of ${refutingObjective(fault.reason)} or better. \`solution.txt\` has such a solution.`;
  if (fault.kind === 'solver-error') return 'a solution, or a proof that there is none.';
  return 'only solutions that satisfy the model. `solution.txt` has the one that was printed.';
}

function block(text: string, language = ''): string {
  const fence = fenceFor(text, 3);
  return `${fence}${language}\n${text.trimEnd()}\n${fence}`;
}

function shortened(text: string): string {
  const whole = text.trimEnd();
  const end = whole.split('\n').slice(-MOST_LINES).join('\n').slice(-MOST_CHARACTERS);
  return end === whole ? whole : `[...]\n${end}`;
}
