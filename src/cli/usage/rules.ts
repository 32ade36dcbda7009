import type { Command } from 'commander';
import { assignments, dataOption, examples, rulesOption } from './shared.js';

export function declareRules(program: Command): void {
  program
    .command('rules')
    .description('print all that is inferred from samples, as constraints that can be edited')
    .argument('[experiment]', 'an experiment file to take the problem, the samples and the parameters from')
    .option('--problem <name|file>', 'an .mzn or .essence model, or an .mzp project')
    .option('--from <data...>', 'sample data files or folders')
    .addOption(dataOption())
    .addOption(rulesOption())
    .option(
      '--set <name=value>',
      'a size, or the range of an array, to see which rules give way; repeatable',
      assignments,
    )
    .option('--memory <size>', 'the memory limit for reading the samples (default: 4GB)')
    .option('--out <file>', 'write to this new file (default: standard output)')
    .addHelpText(
      'after',
      examples(
        'autoig rules --problem model.mzn --from data > rules.mzn',
        'autoig graded --solver chuffed --problem model.mzn --from data --rules rules.mzn',
      ),
    )
    .action(async (file, flags) => (await import('../commands/rules.js')).rulesCommand(file, flags));
}
