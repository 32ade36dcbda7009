import { type Command, Option } from 'commander';
import { clockOption, dataOption, examples, integer, mixBuildsOption, positiveInteger } from './shared.js';

const RUNNING_FLAGS = [
  'solvers',
  'problem',
  'data',
  'sample',
  'maxTime',
  'memory',
  'clock',
  'jobs',
  'executor',
  'config',
];

export function declareRank(program: Command): void {
  program
    .command('rank')
    .description('run solvers on a combined set of instances, and rank them as the MiniZinc Challenge does')
    .argument(
      '[inputs...]',
      'runs, sets, data files, folders or .mzp projects; or one ranking, to continue or score again',
    )
    .option(
      '--solvers <a,b,c>',
      "each a name or an .msc, .mpc or solver file, then any flags (default: the runs' solvers)",
    )
    .option('--problem <name|file>', 'the model of the data files')
    .addOption(dataOption())
    .option('--sample <n>', 'the most instances from each run (default: 50)', positiveInteger)
    .addOption(new Option('--scoring <rule>', 'default: complete').choices(['complete', 'incomplete', 'area', 'purse']))
    .option('--whole-seconds', 'cut times down to whole seconds, as the Challenge does')
    .option('--no-whole-seconds', 'use exact times (default)')
    .option('--max-time <time>', "the limit of each solver run (default: the runs' longest, or 10s)")
    .option('--memory <size>', "the memory limit of each solver run (default: the runs' largest, or 4GB)")
    .addOption(clockOption())
    .option('--seed <n>', 'drives the sample, the solvers and the bootstrap (default: 1)', integer)
    .option('--jobs <n>', 'solver runs at once (default: the cores, or 32 on Slurm)', positiveInteger)
    .addOption(new Option('--executor <where>', 'where solvers run (default: local)').choices(['local', 'slurm']))
    .option('--config <file>', 'take executor, jobs and slurm from an experiment file')
    .addOption(mixBuildsOption())
    .option('--out <directory>', 'where the ranking goes (default: a new directory under runs/)')
    .addOption(
      new Option('--results <file>', "score the Challenge's own results file, running nothing").conflicts(
        RUNNING_FLAGS,
      ),
    )
    .addOption(
      new Option('--class <class>', 'the class of --results (default: free)').choices([
        'fd',
        'free',
        'par',
        'open',
        'local',
        'all',
      ]),
    )
    .addOption(
      new Option('--export <format>', 'also write an ASlib scenario, or the table for instance space analysis')
        .choices(['aslib', 'isa'])
        .conflicts('results'),
    )
    .option('--json', 'print the whole ranking as JSON')
    .addHelpText(
      'after',
      examples(
        'autoig rank runs/first runs/second --solvers chuffed,ortools,builtin',
        'autoig rank data/*.dzn --problem model.mzn --solvers "chuffed,chuffed --sbps" --max-time 1m',
        'autoig rank runs/ranking --scoring purse',
        'autoig rank runs/ranking --export aslib',
        'autoig rank --results results.json --class free --whole-seconds',
      ),
    )
    .action(async (inputs, flags) => (await import('../commands/rank.js')).rankCommand(inputs, flags));
}
