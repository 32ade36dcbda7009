// Where the MIP interfaces inside MiniZinc differ from what their configurations say.
import type { Flags } from './route.js';

/** The first seeds the branching and the heuristics, and the second the LP solver. */
export const CBC_SEED_FLAGS = ['--cbc-randomCbcSeed', '--cbc-randomSeed'];
const SEED_PARAMETERS = [...CBC_SEED_FLAGS, '--scip-randomization/randomseedshift'];

/** The flags of an installed solver, corrected if it is one of those interfaces. */
export function withMipCorrections(
  flags: Flags,
  { id, extraFlags }: { readonly id: string; readonly extraFlags: readonly (readonly unknown[])[] },
  minizincVersion: string,
): Flags {
  const without = (unwanted: string) => flags.standardFlags.filter((flag) => flag !== unwanted);
  switch (id) {
    // They take -r without listing it, and refuse the largest of our seeds.
    case 'org.minizinc.mip.gurobi':
    case 'org.minizinc.mip.cplex':
      return { ...flags, standardFlags: without('-r'), seedFlags: ['-r'] };
    // They ignore -r, but MiniZinc passes on their own parameters.
    case 'org.minizinc.mip.coin-bc':
    case 'org.minizinc.mip.scip':
      return { ...flags, seedFlags: SEED_PARAMETERS.filter((name) => extraFlags.some(([flag]) => flag === name)) };
    // The other interfaces ask for one thread by default. This one leaves the number to the solver.
    case 'org.minizinc.mip.xpress':
      return { ...flags, ownFlags: [...flags.ownFlags, ['-p', '1']] };
    // MiniZinc 2.7 lists -i for it, but prints a solution only once the search has ended.
    case 'org.minizinc.mip.highs':
      return /^2\.7\b/.test(minizincVersion) ? { ...flags, standardFlags: without('-i') } : flags;
    default:
      return flags;
  }
}
