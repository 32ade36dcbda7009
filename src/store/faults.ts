import { chmodSync, existsSync, readFileSync } from 'node:fs';
import { extname, join, resolve } from 'node:path';
import { z } from 'zod';
import type { Fault } from '../evaluation/index.js';
import { experimentSchema, type SolverSetting } from '../settings/schema.js';
import { InputError } from '../support/errors.js';
import { writeDurably } from '../support/files.js';
import { packagePath } from '../support/package.js';
import { portablePath } from '../support/paths.js';
import { shellWord } from '../support/words.js';
import { readYaml } from '../support/yaml.js';
import type { SolverChoice } from '../targets/types.js';

export interface FaultContext {
  readonly solver: SolverChoice;
  readonly problemPath: string;
  readonly instancePath: string;
  readonly memoryBytes: number;
  /** In a comparison of two models: the other one and its solver. A solution that refutes a proof is theirs. */
  readonly otherSide?: { readonly solver: SolverChoice; readonly problemPath: string };
}

export type SavedFault = FaultContext & Pick<Fault, 'kind' | 'reason' | 'seed' | 'limitSeconds'>;

const faultSchema = z.object({
  kind: z.enum(['solver-error', 'wrong-answer']),
  reason: z.string(),
  solver: experimentSchema.shape.solver.unwrap(),
  problem: z.string(),
  instance: z.string(),
  seed: z.number(),
  limitSeconds: z.number(),
  memoryBytes: z.number(),
  otherSide: z.object({ solver: experimentSchema.shape.solver.unwrap(), problem: z.string() }).optional(),
});

/** It looks only on this machine. A package runner such as npx would fetch whatever is published under the name. */
function repeatScript(): string {
  return `#!/bin/sh
# Runs the solver again as fault.json describes, and checks its answer.
here=$(cd "$(dirname "$0")" && pwd)
if command -v autoig >/dev/null; then exec autoig repeat "$here" "$@"; fi
# The autoig that found the fault, such as a clone.
finder=${shellWord(packagePath('bin', 'autoig.js'))}
if [ -f "$finder" ]; then exec node "$finder" repeat "$here" "$@"; fi
# A local install or a clone, around this folder or the current one.
for folder in "$here" "$PWD"; do
  while [ -n "$folder" ]; do
    for entry in "$folder/node_modules/autoig/bin/autoig.js" "$folder/bin/autoig.js"; do
      if [ -f "$entry" ]; then exec node "$entry" repeat "$here" "$@"; fi
    done
    folder=\${folder%/*}
  done
done
echo "autoig was not found. Put it on the PATH, or run: node PATH/TO/autoig/bin/autoig.js repeat '$here'" >&2
exit 127
`;
}

/** A solver as an experiment names it. */
export function settingOf(choice: SolverChoice): SolverSetting {
  return { ...choice, flags: choice.flags?.slice() };
}

/** Fills `folder` with the instance, the raw output and the command that repeats the fault. */
export function writeFault(folder: string, fault: Fault, context: FaultContext): void {
  const instance = `instance${extname(context.instancePath)}`;
  const { otherSide } = context;
  const description: z.input<typeof faultSchema> = {
    kind: fault.kind,
    reason: fault.reason,
    solver: { ...settingOf(context.solver), freeSearch: fault.freeSearch ?? context.solver.freeSearch },
    problem: portablePath(context.problemPath, folder),
    instance,
    seed: fault.seed,
    limitSeconds: fault.limitSeconds,
    memoryBytes: context.memoryBytes,
    otherSide: otherSide && {
      solver: settingOf(otherSide.solver),
      problem: portablePath(otherSide.problemPath, folder),
    },
  };
  writeDurably(join(folder, instance), readFileSync(context.instancePath));
  writeDurably(join(folder, 'output.txt'), fault.output);
  if (fault.solution !== undefined) writeDurably(join(folder, 'solution.txt'), fault.solution);
  writeDurably(join(folder, 'fault.json'), `${JSON.stringify(description, null, 2)}\n`);
  writeDurably(join(folder, 'repeat.sh'), repeatScript());
  chmodSync(join(folder, 'repeat.sh'), 0o755);
}

export function assertFaultFolder(folder: string): void {
  if (existsSync(join(folder, 'fault.json'))) return;
  const reason = existsSync(folder)
    ? 'this has no fault.json. Name one folder under faults/ or findings/.'
    : 'no such folder';
  throw new InputError(reason, { file: folder });
}

/** A saved fault with its output and its solution. `label` is that of its solver. */
export function readWholeFault(folder: string, label: string): Fault {
  const { kind, reason, seed, limitSeconds, solver } = readFault(folder);
  const [output = '', solution] = ['output.txt', 'solution.txt'].map((name) =>
    existsSync(join(folder, name)) ? readFileSync(join(folder, name), 'utf8') : undefined,
  );
  const search = solver.freeSearch === false && ({ freeSearch: false } as const);
  return { kind, solver: label, seed, limitSeconds, ...search, reason, output, solution };
}

export function readFault(folder: string): SavedFault {
  const file = join(folder, 'fault.json');
  const parsed = faultSchema.safeParse(readYaml(file).value);
  if (!parsed.success) throw new InputError(z.prettifyError(parsed.error), { file });
  const { problem, instance, otherSide, ...rest } = parsed.data;
  return {
    ...rest,
    problemPath: resolve(folder, problem),
    instancePath: resolve(folder, instance),
    ...(otherSide && { otherSide: { solver: otherSide.solver, problemPath: resolve(folder, otherSide.problem) } }),
  };
}
