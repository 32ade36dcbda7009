import { type Command, Option } from 'commander';
import {
  assignments,
  clockOption,
  dataOption,
  examples,
  integer,
  keepOption,
  mixBuildsOption,
  positiveInteger,
  rulesOption,
  solverList,
} from './shared.js';

export function declareTools(program: Command): void {
  program
    .command('init')
    .description('draft a generator and an experiment file for a problem')
    .requiredOption('--problem <file>', 'an .mzn or .essence model, or an .mzp project')
    .addOption(dataOption())
    .option('--from <data...>', 'sample data files or folders, from which ranges and regularities are inferred')
    .addOption(rulesOption())
    .option('--out <directory>', 'where the two files go (default: here)')
    .addHelpText(
      'after',
      examples('autoig init --problem model.mzn', 'autoig init --problem model.mzn --from data/*.dzn'),
    )
    .action(async (flags) => (await import('../commands/init.js')).initCommand(flags));

  program
    .command('generate')
    .description('write different instances, from samples or from one configuration of a generator')
    .option('--generator <name|file>', 'a bundled generator, or an .essence or .mzn file')
    .option('--from <data...>', 'sample data files or folders to vary, in place of a generator; needs --problem')
    .addOption(keepOption())
    .addOption(rulesOption())
    .addOption(
      new Option('--types <type>', 'with --from, sat solves for data that has a solution').choices(['sat', 'all']),
    )
    .option('--set <name=value>', 'the value of a given, or with --from also a range; repeatable', assignments)
    .option('--count <n>', 'how many instances', positiveInteger, 1)
    .option('--seed <n>', 'drives every random choice', integer, 1)
    .addOption(
      new Option('--format <format>', 'default: dzn, or param for an Essence problem').choices([
        'dzn',
        'json',
        'param',
      ]),
    )
    .option('--problem <name|file>', 'write exactly what this problem declares')
    .addOption(dataOption())
    .option('--rename <find=parameter>', "give a find the problem's name for it; repeatable", assignments)
    .option('--repair <file>', 'an Essence model that repairs the configuration')
    .option('--generator-time <time>', 'the time limit for each instance (default: 1m)')
    .option('--memory <size>', 'the memory limit for making an instance (default: 4GB)')
    .requiredOption('--out <directory>', 'where the files go')
    .addHelpText(
      'after',
      examples(
        'autoig generate --generator gen.essence --set n=10 --set density=3 --count 5 --out data',
        'autoig generate --problem model.mzn --from data --count 30 --format json --out new',
      ),
    )
    .action(async (flags) => (await import('../commands/generate.js')).generateCommand(flags));

  program
    .command('solve')
    .description('run the built-in solver on an .essence, .fzn or .minion file')
    .argument('<file>', 'the model')
    .argument('[param]', 'the .param or .json file of an Essence model')
    .addOption(new Option('--all', 'print every solution').conflicts('count'))
    .option('--count', 'count the solutions')
    .option('--json', 'print one object with status, solutions, nodes and seconds')
    .option('--max-time <time>', 'the time limit')
    .option('--seed <n>', 'for random orderings', integer, 1)
    .addHelpText('after', examples('autoig solve queens.essence eight.param', 'autoig solve model.fzn --count --json'))
    .action(async (file, param, flags) => (await import('../commands/solve.js')).solveCommand(file, param, flags));

  program
    .command('report')
    .description('write the HTML report of runs, studies, rankings and verifications')
    .argument('<run...>', 'their directories')
    .option('--out <file>', 'default: report.html in the run, or here when there are several')
    .option('--figures <dir>', 'also write each figure as SVG and CSV, and each ranking as LaTeX')
    .addHelpText('after', examples('autoig report runs/first', 'autoig report runs/* --out all.html --figures figures'))
    .action(async (runs, flags) => (await import('../commands/report.js')).reportCommand(runs, flags));

  program
    .command('select')
    .description('export a benchmark set that is spread over features and difficulty')
    .argument('<run...>', 'runs on one problem')
    .option('--count <n>', 'how many instances', positiveInteger)
    .option('--ladder <n>', 'in place of --count: n instances whose times rise evenly on a log scale', positiveInteger)
    .option('--min-time <time>', "where the ladder starts (default: the start of the runs' band)")
    .option('--max-time <time>', "where the ladder ends (default: the end of the runs' band)")
    .requiredOption('--out <directory>', 'the directory to create')
    .option('--verified [verification]', "only instances that passed the runs' own verifications, or this one")
    .addOption(
      new Option('--format <format>', 'also write each instance as a solver reads it').choices(['dimacs', 'fzn']),
    )
    .addHelpText(
      'after',
      examples(
        'autoig select runs/first runs/second --count 20 --out benchmark',
        'autoig select runs/first --ladder 10 --out ladder',
        'autoig select runs/first --count 20 --format dimacs --out formulas',
      ),
    )
    .action(async (runs, flags) => (await import('../commands/select.js')).selectCommand(runs, flags));

  program
    .command('verify')
    .description('solve the accepted instances of a run or an exported set again, and compare')
    .argument('<run|set>', 'its directory')
    .option('--solver <solver>', 'another build of a solver, or another solver for graded instances')
    .option('--favoured <solver>', 'takes the place of the favoured solver')
    .option('--base <solvers>', 'take the places of base solvers, with commas between', solverList)
    .option('--seed <n>', 'gives the solvers other seeds than they had', integer)
    .addOption(clockOption())
    .option('--jobs <n>', 'instances at once (default: the cores, or 32 on Slurm)', positiveInteger)
    .addOption(new Option('--executor <where>', 'where solvers run (default: local)').choices(['local', 'slurm']))
    .option('--config <file>', 'take executor, jobs and slurm from an experiment file')
    .addOption(mixBuildsOption())
    .option('--out <directory>', 'where the results go (default: a new folder in its verifications/)')
    .option('--json', 'print the whole result as JSON')
    .addHelpText(
      'after',
      examples('autoig verify runs/first', 'autoig verify benchmark --solver native:chuffed --seed 2'),
    )
    .action(async (source, flags) => (await import('../commands/verify.js')).verifyCommand(source, flags));

  program
    .command('solvers')
    .description('list the solvers that are ready, and how to get the others')
    .action(async () => (await import('../commands/solvers.js')).solversCommand());

  program
    .command('install')
    .description('set up picat or yuck for this user, in AUTOIG_HOME (default: ~/.autoig)')
    .argument('<solver>', 'picat, or yuck with --from')
    .option('--from <folder|archive|url>', "the solver's package, in place of a download")
    .addHelpText(
      'after',
      examples('autoig install picat', 'autoig install picat --from fzn_picat', 'autoig install yuck --from yuck.zip'),
    )
    .action(async (solver, flags) => (await import('../commands/install.js')).installCommand(solver, flags));

  program
    .command('problems')
    .description('list the bundled problems')
    .action(async () => (await import('../commands/problems.js')).problemsCommand());
}
