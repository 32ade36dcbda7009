import { InputError } from '../../support/errors.js';
import type { Problem, Program, TargetSolver } from '../types.js';

/** Throws an InputError if a solver could not take a problem's instances, or its answers could not be read. */
export function assertSuits({ program, label, complete }: TargetSolver, problem: Problem): void {
  const reason = program
    ? mismatchOf(program, complete, problem)
    : problem.language === 'none' &&
      `${label} needs a model (--problem); only the program of a solver file can do without`;
  if (reason) throw new InputError(reason, program && { file: program.file });
}

function mismatchOf(program: Program, complete: boolean, { language, sense }: Problem): string | undefined {
  const { input, check, patterns = {}, exit = {} } = program;
  if (input === 'dimacs') {
    return language === 'none'
      ? 'input: dimacs encodes a model (--problem). Without one, write the formula with "convert" and give the answers under "exit".'
      : undefined;
  }
  if (input === 'dzn' && language === 'essence')
    return 'the instances of an Essence problem are param or json, not dzn';
  if (check === 'model' && language !== 'minizinc') return 'check: model needs a MiniZinc problem';
  if ((program.sense ?? sense) !== sense) return `its sense is ${program.sense}, and the problem's is ${sense}`;
  if (sense === 'satisfy') {
    return patterns.objective && language === 'none'
      ? 'a program with an objective needs "sense": minimize or maximize'
      : undefined;
  }
  if (!patterns.objective) return `the problem is to ${sense}, so "patterns" needs one for the objective`;
  return complete && !patterns.optimal && !Object.values(exit).includes('optimal')
    ? 'nothing says when a solution is optimal: add that to "patterns" or "exit", or set incomplete: true'
    : undefined;
}

/** Whether anything judges a solver's solutions. */
export function isChecked({ program }: TargetSolver, problem: Problem): boolean {
  return !program || program.input === 'dimacs' || (program.check ?? problem.check) !== undefined;
}
