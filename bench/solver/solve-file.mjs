// Solves one Minion file with the compiled solver, in a process of its own, with Minion's flags and statistics.
import { readMinion } from '../../dist/formats/minion/index.js';
import { Solver } from '../../dist/solver/index.js';
import { readText } from '../../dist/support/text.js';

const [file, ...flags] = process.argv.slice(2);
const { model, options } = readMinion(readText(file), file);
const { nodes, solutions } = new Solver(model).solve({
  ...options,
  ...(flags.includes('-findallsols') && { solutionLimit: Number.POSITIVE_INFINITY }),
  ...(flags.includes('-nodelimit') && { nodeLimit: Number(flags[flags.indexOf('-nodelimit') + 1]) }),
});
const { userCPUTime, systemCPUTime, maxRSS } = process.resourceUsage();
console.log(`Total Time: ${userCPUTime / 1e6}
Total System Time: ${systemCPUTime / 1e6}
Maximum RSS (kB): ${maxRSS}
Total Nodes: ${nodes}
Solutions Found: ${solutions}`);
