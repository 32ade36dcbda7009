import { type Command, Option } from 'commander';
import { STRATEGIES } from '../../racing/tuner.js';
import { clockOption, confirmOption, examples, integer, mixBuildsOption, positiveInteger, repeated } from './shared.js';

export function declareStudy(program: Command): void {
  program
    .command('study')
    .description('grade instances for each solver, rank the solvers on them, and find where one beats another')
    .argument('[file|study]', 'a YAML file, whose keys the flags override; or a study, to continue or extend')
    .option('--problems <a,b,c>', 'bundled problems, models, or folders with a subfolder for each problem')
    .option('--solvers <a,b,c>', 'each a name or an .msc, .mpc or solver file, then any flags')
    .option('--wall-time <time>', 'the time for the whole study (default: 1h)')
    .option('--min-time <time>', 'faster is too easy (default: 1s)')
    .option('--max-time <time>', "each solver run's time limit (default: 10s)")
    .option('--count <n>', 'a run has enough at this many instances (default: 50)', positiveInteger)
    .option('--pair <a,b>', 'look for wins only between these solvers, both ways; repeatable (default: all)', repeated)
    .option('--no-pair', 'look for no discriminating instances')
    .option('--real <folder>', 'real instances to rank on too, in subfolders that are named after the problems')
    .option('--out <directory>', 'where the study goes (default: a new directory under runs/)')
    .option('--sample <n>', 'the most instances that a ranking takes from each run (default: 50)', positiveInteger)
    .addOption(
      new Option('--scoring <rule>', 'of the rankings (default: complete)').choices([
        'complete',
        'incomplete',
        'area',
        'purse',
      ]),
    )
    .addOption(new Option('--types <type>', 'which instances are wanted').choices(['sat', 'unsat', 'all']))
    .option('--runs-per-instance <n>', 'solver runs on each candidate', positiveInteger)
    .addOption(clockOption())
    .addOption(confirmOption())
    .option('--memory <size>', 'the limit of each solver run, and for making a candidate (512MB, 8GB)')
    .option('--generator-time <time>', 'the time limit for generating one candidate')
    .addOption(new Option('--strategy <name>', 'how configurations are chosen').choices(STRATEGIES))
    .option('--seed <n>', 'drives every random choice', integer)
    .option('--budget <n>', 'the most evaluations of each run', positiveInteger)
    .option('--jobs <n>', 'evaluations at once (default: the cores, or 32 on Slurm)', positiveInteger)
    .addOption(new Option('--executor <name>', 'where solvers run').choices(['local', 'slurm']))
    .option('--dry-run', 'check each problem, and print the plan and its cost, without running')
    .addOption(mixBuildsOption())
    .addHelpText(
      'after',
      examples(
        'autoig study --problems macc,racp,mario --solvers chuffed,ortools,sat --wall-time 8h --out study',
        'autoig study --problems my-problems --solvers chuffed,sat --min-time 1 --max-time 10 --wall-time 1h',
        'autoig study configs/studies/small.yaml',
        'autoig study runs/first --solvers sat',
      ),
    )
    .action(async (input, flags) => (await import('../commands/study.js')).studyCommand(input, flags));
}
