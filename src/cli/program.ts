import { Command, type Option } from 'commander';
import { packageVersion } from '../support/package.js';
import { declareCompare } from './usage/compare.js';
import { declareExperiments } from './usage/experiments.js';
import { declareFaults } from './usage/faults.js';
import { groupOptions } from './usage/groups.js';
import { declareRank } from './usage/rank.js';
import { declareRules } from './usage/rules.js';
import { examples } from './usage/shared.js';
import { declareStudy } from './usage/study.js';
import { declareTools } from './usage/tools.js';

const STARTING_RUNS = ['graded', 'discriminate', 'compare', 'fuzz', 'run', 'study'];

/** Declares the commands. Each loads its code only when it runs, which keeps `--help` quick. */
export function createProgram(): Command {
  const program = new Command('autoig')
    .description('Generates benchmark instances for constraint solvers.')
    .version(packageVersion())
    .exitOverride()
    .addHelpText(
      'after',
      examples(
        'autoig graded --solver chuffed',
        'autoig discriminate ortools chuffed',
        'autoig compare old/solver.msc new/solver.msc',
        'autoig fuzz build/my-solver.msc',
        'autoig study --problems racp,mario --solvers chuffed,ortools --wall-time 1h',
        'autoig init --problem model.mzn --from sample.dzn',
        'autoig graded --help',
      ),
    );
  declareExperiments(program);
  declareCompare(program);
  declareFaults(program);
  declareStudy(program);
  declareRank(program);
  declareRules(program);
  declareTools(program);
  for (const option of program.commands.flatMap(({ options }) => options)) ignoreCase(option);
  for (const command of program.commands) if (STARTING_RUNS.includes(command.name())) groupOptions(command);
  return program;
}

function ignoreCase(option: Option): void {
  const { argChoices, parseArg } = option;
  if (argChoices && parseArg) option.argParser((text, earlier) => parseArg.call(option, text.toLowerCase(), earlier));
}
