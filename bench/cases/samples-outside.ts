// How often instances from `generate --from` are valid, on problems from outside the MiniZinc Challenge.

import { layOut, type OutsideProblem } from '../outside/lay-out.js';
import { type JudgeOptions, judgeAll, judgeCommand } from '../samples/judge.js';

const command = judgeCommand('samples-outside')
  .argument('<clones...>', 'clones of the repositories that bench/outside/lay-out.ts lists, in any order')
  .option('--held-out', 'the ten problems that are kept for testing, in place of the ten for development')
  .option('--stated', "give each problem's rules to generate")
  .parse();
const options = command.opts<JudgeOptions & { heldOut?: true; stated?: true }>();
const half = await (options.heldOut ? import('../outside/held-out.js') : import('../outside/development.js'));
const problems: Readonly<Record<string, OutsideProblem>> = half.PROBLEMS;

await judgeAll(
  Object.keys(problems),
  async (name, folder) => {
    const { model, data, rules } = await layOut(problems[name], command.args, folder);
    return { model, data, checks: problems[name].checks, flags: options.stated ? ['--rules', rules] : [] };
  },
  options,
);
