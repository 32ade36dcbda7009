// The findings of a run on disk. Each folder of `findings/` is one cause of faults, and its `finding.json` describes it.
import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { z } from 'zod';
import { orElse } from '../support/errors.js';
import { writeDurably } from '../support/files.js';
import { readJson } from './json.js';
import type { Run } from './run.js';

export const FINDINGS = 'findings';
const DESCRIPTION = 'finding.json';
const CONSTRAINT_FEATURE = 'flatzinc.constraints.';

const scalar = z.union([z.number(), z.string(), z.boolean()]);

const findingSchema = z.object({
  /** `gap` and `test` come from shrinking something other than a fault. */
  kind: z.enum(['wrong-answer', 'solver-error', 'gap', 'test']),
  /** What the faults of this finding have in common, such as "a false optimum" or the message of a crash. */
  symptom: z.string(),
  /** In a comparison, the label of the side that crashed or was refuted. */
  side: z.string().optional(),
  /** What happens on the finding's own instance. */
  reason: z.string(),
  /** The unusual things that every shrunk instance needed, such as "a zero in duration". */
  traits: z.array(z.string()).readonly(),
  /** The name of the instance's file in the folder. */
  instance: z.string(),
  /** How many members each entity of the instance has. */
  members: z.record(z.string(), z.number()),
  /** Absent if time ran out before the instance was looked at. */
  size: z.object({ parts: z.number(), magnitude: z.number() }).optional(),
  /** No single step makes the instance smaller. It is false if time ran out first. */
  isMinimal: z.boolean(),
  /** How often the fault showed when the solver was run on the instance again. */
  rate: z.object({ seen: z.number(), tries: z.number() }),
  /** The number of constraints in `instance.fzn` and in `shrunk.fzn`, if there is such a file. */
  constraints: z.object({ before: z.number(), after: z.number() }).optional(),
  /** The ids of the run's evaluations that have this cause. */
  evaluations: z.array(z.int()).readonly(),
  /** What the run's source needs to edit the instance again, and the SHA-256 of the instance that it describes. */
  origin: z
    .object({ configuration: z.record(z.string(), scalar).readonly(), choices: z.string(), hash: z.string() })
    .optional(),
});

export type FindingDescription = Readonly<z.output<typeof findingSchema>>;

export interface Finding extends FindingDescription {
  /** An absolute path. */
  readonly folder: string;
}

export function isFindingFolder(folder: string): boolean {
  return existsSync(join(folder, DESCRIPTION));
}

export function readFinding(folder: string): Finding {
  return { ...readJson(join(folder, DESCRIPTION), findingSchema, 'the description of a finding'), folder };
}

export function describeFinding({ folder, ...description }: Finding): void {
  writeDurably(join(folder, DESCRIPTION), `${JSON.stringify(description, null, 2)}\n`);
}

/** Those under `findings/` in a directory, in the order of their numbers. */
export function findingFolders(directory: string): string[] {
  return numberedFolders(directory)
    .map((name) => join(directory, FINDINGS, name))
    .filter(isFindingFolder);
}

export function readFindings(directory: string): Finding[] {
  return findingFolders(directory).map(readFinding);
}

/** The folder for the next finding in a directory. */
export function nextFindingFolder(directory: string, kind: Finding['kind']): string {
  const last = Number.parseInt(numberedFolders(directory).at(-1) ?? '0', 10);
  return join(directory, FINDINGS, `${last + 1}-${kind}`);
}

function numberedFolders(directory: string): string[] {
  return orElse(() => readdirSync(join(directory, FINDINGS)), [])
    .filter((name) => /^\d+-/.test(name))
    .sort((a, b) => a.localeCompare(b, 'en', { numeric: true }));
}

/** What a run has tried: how many instances its solver ran on, and how many of them had each FlatZinc constraint. */
export interface Tried {
  readonly instances: number;
  readonly constraints: Readonly<Record<string, number>>;
}

export function triedBy({ evaluations }: Pick<Run, 'evaluations'>): Tried {
  const solved = evaluations.filter(({ runs }) => runs.some(({ role }) => role !== 'oracle'));
  const counts = new Map<string, number>();
  for (const feature of solved.flatMap(({ features }) => Object.keys(features))) {
    const name = feature.slice(CONSTRAINT_FEATURE.length);
    if (feature.startsWith(CONSTRAINT_FEATURE)) counts.set(name, (counts.get(name) ?? 0) + 1);
  }
  return {
    instances: solved.length,
    constraints: Object.fromEntries([...counts].sort(([a], [b]) => a.localeCompare(b))),
  };
}
