import { type Command, InvalidArgumentError, Option } from 'commander';
import { effortOptions, sourceOptions } from './experiments.js';
import { dataOption, examples, integer, keepOption, positiveInteger, rulesOption } from './shared.js';

const SOLVER = 'a name from `autoig solvers`, or an .msc, .mpc or solver file';

export function declareFaults(program: Command): void {
  const fuzz = program
    .command('fuzz')
    .description("find a solver's wrong answers and crashes, and shrink each to a few numbers")
    .argument('<solver>', SOLVER)
    .option('--solver-flags <flags>', 'flags for it, in one quoted string')
    .addHelpText(
      'after',
      examples(
        'autoig fuzz build/my-solver.msc',
        'autoig fuzz chuffed --problem model.mzn --from data --wall-time 10m --exit-code',
        'autoig fuzz program.yaml --problem model.mzn --generator gen.essence',
      ),
    )
    .action(async (solver, flags) => (await import('../commands/experiments.js')).fuzzCommand({ ...flags, solver }));
  sourceOptions(fuzz);
  fuzz
    .option('--max-time <time>', "each solver run's time limit (default: 2s)")
    .option('--runs-per-instance <n>', 'solver runs on each instance, with other seeds and searches', positiveInteger)
    .addOption(refereeOption())
    .option('--oracle-time <time>', "the referee's time limit")
    .option('--shrink-time <time>', 'the most time for shrinking one fault (default: 2m)')
    .option('--generator-time <time>', 'the time limit for each step of making an instance')
    .option('--memory <size>', 'the limit of each solver run, and for making an instance (512MB, 8GB)')
    .option('--seed <n>', 'drives every random choice', integer);
  effortOptions(fuzz, 'stop at this many findings');
  fuzz
    .option('--exit-code', 'exit with 3 if there is a finding')
    .option('--out <run>', 'the run directory to create (default: a new one under runs/)');

  program
    .command('shrink')
    .description('make an instance smaller while a fault, a gap between two solvers or your own test remains')
    .argument('<fault|data>', 'a folder under faults/ or findings/, or a data file')
    .option('--problem <name|file>', 'the model of a data file')
    .addOption(dataOption())
    .addOption(rulesOption())
    .addOption(keepOption())
    .option('--solver <solver>', `keep a fault of this solver: ${SOLVER}`)
    .option('--solver-flags <flags>', 'flags for it, in one quoted string')
    .addOption(refereeOption())
    .option('--oracle-time <time>', "the referee's time limit")
    .option('--favoured <solver>', 'keep a gap in which this solver is the faster one')
    .option('--favoured-flags <flags>', 'flags for it, in one quoted string')
    .option('--base <solver>', 'the slower solver of a gap')
    .option('--base-flags <flags>', 'flags for it, in one quoted string')
    .option('--min-ratio <n>', 'the base solver takes at least this many times as long (default: 2)', ratio)
    .option('--min-time <time>', 'the base solver takes at least this long (default: 1s)')
    .option('--test <command>', 'keep whatever makes this command exit with 0; {input} stands for the data file')
    .option('--max-time <time>', "the time limit of each solver run or test (default: the fault's, or 10s)")
    .option('--wall-time <time>', 'stop this long from now (default: 10m)')
    .option('--memory <size>', 'the memory limit of each solver run or test')
    .option('--seed <n>', 'for the solvers', integer)
    .option('--out <directory>', 'the folder to create (default: a new one under findings/, in the run or here)')
    .addHelpText(
      'after',
      examples(
        'autoig shrink runs/first/faults/17-1-wrong-answer',
        'autoig shrink big.dzn --problem model.mzn --solver build/my-solver.msc',
        'autoig shrink big.dzn --problem model.mzn --favoured ortools --base chuffed --min-ratio 5',
        'autoig shrink big.dzn --problem model.mzn --test "./still-fails.sh {input}"',
      ),
    )
    .action(async (target, flags) => (await import('../commands/shrink.js')).shrinkCommand(target, flags));

  program
    .command('repeat')
    .description('run a solver again on a fault or a finding, and say whether the fault is still there')
    .argument('<fault>', 'a folder under faults/ or findings/')
    .option('--solver <solver>', 'another build, in place of the one that had the fault')
    .option('--exit-code', 'exit with 3 while the fault is there, and with 125 if another has taken its place')
    .addHelpText(
      'after',
      examples(
        'autoig repeat runs/first/faults/17-1-wrong-answer',
        'autoig repeat findings/1-wrong-answer --exit-code',
      ),
    )
    .action(async (folder, flags) => (await import('../commands/repeat.js')).repeatCommand(folder, flags));
}

function refereeOption(): Option {
  return new Option('--oracle <solver>', 'the referee (default: an embedded solver of another family)');
}

function ratio(text: string): number {
  if (!(Number(text) >= 1 && Number.isFinite(Number(text))))
    throw new InvalidArgumentError('Expected a number of at least 1.');
  return Number(text);
}
