import { type Command, Option } from 'commander';
import { effortOptions, sourceOptions, stopEarlyOption } from './experiments.js';
import { clockOption, examples, integer, positiveInteger } from './shared.js';

export function declareCompare(program: Command): void {
  const compare = program
    .command('compare')
    .description('say whether a change to a solver or a model made it faster, slower or wrong')
    .argument('<first>', 'a name from `autoig solvers`, or an .msc, .mpc or solver file; with any flags, in quotes')
    .argument('[second]', 'the solver to set against it (default: the same, with --against)')
    .option('--against <file>', 'another model of the problem, for the second side')
    .addHelpText(
      'after',
      examples(
        'autoig compare old/solver.msc new/solver.msc --problem model.mzn --from data --wall-time 10m --exit-code',
        'autoig compare chuffed "chuffed --sbps"',
        'autoig compare chuffed --problem a.mzn --against b.mzn --from data',
      ),
    )
    .action(async (first, second, flags) =>
      (await import('../commands/experiments.js')).compareCommand(first, second, flags),
    );
  sourceOptions(compare);
  compare
    .option('--threshold <percent>', 'a difference in time below this counts as none (default: 5%)')
    .option('--confidence <percent>', 'of the intervals (default: 95%)')
    .option('--min-time <time>', 'an instance is too easy if both sides are faster (default: a tenth of --max-time)')
    .option('--max-time <time>', "each solver run's time limit (default: 5s)")
    .addOption(new Option('--types <type>', 'which instances count').choices(['sat', 'unsat', 'all']))
    .option('--runs-per-instance <n>', 'the seeds that each side gets on an instance (default: 2)', positiveInteger)
    .addOption(clockOption())
    .option('--shrink-time <time>', 'the most time for shrinking one disagreement (default: 1m)')
    .option('--generator-time <time>', 'the time limit for generating one candidate')
    .option('--memory <size>', 'the limit of each solver run, and for making a candidate (512MB, 8GB)')
    .option('--seed <n>', 'drives every random choice', integer);
  effortOptions(compare, 'stop at this many instances of useful difficulty');
  compare
    .addOption(stopEarlyOption())
    .option('--exit-code', 'exit with 3 if the first is faster anywhere, or if they disagree')
    .option('--out <run>', 'the run directory to create (default: a new one under runs/)');
}
