import { type Command, Option } from 'commander';
import { COVERAGES, STRATEGIES } from '../../racing/tuner.js';
import { UPSTREAM_KEYS } from '../../settings/upstream-keys.js';
import {
  assignments,
  clockOption,
  confirmOption,
  dataOption,
  examples,
  integer,
  keepOption,
  mixBuildsOption,
  positiveInteger,
  repeated,
  rulesOption,
  solverList,
} from './shared.js';

const commands = () => import('../commands/experiments.js');

export function declareExperiments(program: Command): void {
  const graded = program
    .command('graded')
    .description('generate instances that a solver needs between two times to solve')
    .addHelpText(
      'after',
      examples(
        'autoig graded --solver chuffed',
        'autoig graded --solver ortools --problem mario --count 20',
        'autoig graded --solver chuffed --problem model.mzn --from data/*.dzn',
        'autoig graded --solver chuffed --problem model.mzn --from data --ladder 20 --min-time 1 --max-time 20m',
        'autoig graded --solver chuffed --problem model.mzn --generator gen.essence --min-time 10s --max-time 20m',
      ),
    )
    .action(async (flags) => (await commands()).experimentCommand({ ...flags, goal: 'graded' }));
  solverOptions(graded);
  experimentOptions(graded);

  const discriminate = program
    .command('discriminate')
    .description('generate instances on which one solver beats another, or several others')
    .argument('<favoured>', 'the solver that should win')
    .argument(
      '<base...>',
      'the solver that should lose, or several that should all lose',
      (text, earlier: string[] = []) => [...earlier, ...solverList(text)],
    )
    .addHelpText(
      'after',
      examples(
        'autoig discriminate ortools chuffed',
        'autoig discriminate ortools chuffed gecode',
        'autoig discriminate ortools chuffed --widest --wall-time 10m',
        'autoig discriminate ortools chuffed --problem model.mzn --from data',
        'autoig discriminate chuffed chuffed --base-flags "--restart none" --problem mario',
      ),
    )
    .action(async (favoured, base, flags) =>
      (await commands()).experimentCommand({ ...flags, goal: 'discriminating', favoured, base }),
    );
  pairOptions(discriminate);
  experimentOptions(discriminate);

  const run = program
    .command('run')
    .description("run an experiment file; upstream AutoIG's config.json and setup.py flags work too")
    .argument('[file]', 'a YAML experiment, whose keys the flags override')
    .addHelpText(
      'after',
      examples(
        'autoig run configs/mario.yaml',
        'autoig run configs/paper/racp-graded.yaml --solver picat --executor slurm',
      ),
    )
    .action(async (file, flags) => (await commands()).runCommand(file, flags));
  solverOptions(run);
  run
    .option('--favoured <solver>', 'the solver that should win')
    .option('--base <solvers>', 'the solvers that should lose, with commas between', solverList);
  pairOptions(run);
  experimentOptions(run);
  run.addOption(exitCodeOption());
  for (const key of UPSTREAM_KEYS) run.addOption(new Option(`--${key} <value>`).hideHelp());

  const resume = program
    .command('resume')
    .description('continue a stopped run or study')
    .argument('<run>', 'its directory')
    .addHelpText('after', examples('autoig resume runs/first', 'autoig resume runs/first --budget 4000 --jobs 16'))
    .action(async (directory, flags) => (await commands()).resumeCommand(directory, flags));
  effortOptions(resume);
  resume.addOption(stopEarlyOption()).addOption(mixBuildsOption()).addOption(exitCodeOption());
}

function solverOptions(command: Command): void {
  command
    .option('--solver <solver>', 'a name from `autoig solvers`, or an .msc, .mpc or solver file')
    .option('--solver-flags <flags>', 'flags for it, in one quoted string')
    .option(
      '--ladder <n>',
      'look for n instances whose times rise evenly from --min-time to --max-time',
      positiveInteger,
    );
}

function pairOptions(command: Command): void {
  command
    .option('--favoured-flags <flags>', 'flags for the favoured solver, in one quoted string')
    .option('--base-flags <flags>', 'flags for the base solver; with several, once for each in order', repeated)
    .option('--max-ratio <n>', "stop a beaten base solver at this multiple of the favoured one's time", positiveInteger)
    .option('--widest', 'look for the few widest gaps, and not for many wins; --count says how many (default: 5)')
    .addOption(
      new Option('--gap <kind>', 'with --widest: the gap to widen (default: time)').choices(['time', 'objective']),
    );
}

function exitCodeOption(): Option {
  return new Option(
    '--exit-code',
    'exit with 3 if there is a finding, or if a comparison goes against its second side',
  );
}

export function stopEarlyOption(): Option {
  const help = 'whether a comparison stops once its answer is clear (default: on)';
  return new Option('--stop-early <switch>', help).choices(['on', 'off']);
}

/** The problem, and where its instances come from. */
export function sourceOptions(command: Command): void {
  command
    .option('--problem <name|file>', 'a name from `autoig problems`, an .mzn or .essence model, or an .mzp project')
    .addOption(dataOption())
    .option('--generator <file>', 'an .essence or .mzn generator')
    .option('--check <command>', 'judges the solutions of programs when there is no --problem')
    .option('--from <data...>', 'sample data files or folders to vary, in place of a generator')
    .addOption(keepOption())
    .addOption(rulesOption())
    .option('--repair <file>', 'an Essence model that repairs each configuration')
    .option('--set <name=value>', 'fix a parameter (n=5) or narrow it (n=5..20); repeatable', assignments)
    .option('--rename <find=parameter>', "give a find the problem's name for it; repeatable", assignments);
}

function experimentOptions(command: Command): void {
  sourceOptions(command);
  command
    .option('--min-time <time>', 'faster is too easy; seconds, or with a unit (500ms, 20m)')
    .option('--max-time <time>', "each solver run's time limit")
    .addOption(new Option('--types <type>', 'which instances are wanted').choices(['sat', 'unsat', 'all']))
    .option('--runs-per-instance <n>', 'solver runs on each candidate', positiveInteger)
    .addOption(clockOption())
    .addOption(confirmOption())
    .option('--oracle <solver>', 'proves optima for an incomplete solver, or double-checks proofs')
    .option('--oracle-time <time>', "the oracle's time limit")
    .option('--generator-time <time>', 'the time limit for generating one candidate')
    .option('--memory <size>', 'the limit of each solver run, and for making a candidate (512MB, 8GB)')
    .addOption(new Option('--strategy <name>', 'how configurations are chosen').choices(STRATEGIES))
    .addOption(
      new Option('--coverage <kind>', 'what guided spreads instances over, at a cost in yield').choices(COVERAGES),
    )
    .option('--seed <n>', 'drives every random choice', integer)
    .option('--seed-from <run>', "start from an earlier run's elites and skip its instances");
  effortOptions(command);
  command.option('--out <run>', 'the run directory to create (default: a new one under runs/)');
}

export function effortOptions(command: Command, count = 'stop at this many accepted instances'): void {
  command
    .option('--budget <n>', 'the most evaluations in all', positiveInteger)
    .option('--count <n>', count, positiveInteger)
    .option('--wall-time <time>', 'stop this long from now')
    .option('--cpu-time <time>', 'stop once the run has used this much CPU time')
    .option('--jobs <n>', 'evaluations at once (default: the cores)', positiveInteger)
    .addOption(new Option('--executor <name>', 'where solvers run').choices(['local', 'slurm']))
    .option('--dry-run', 'check everything, make one candidate and print the worst-case cost, without running');
}
