import { z } from 'zod';
import { PURPOSES } from '../evaluation/goals/compared.js';
import { type EachSolver, ROLES, type RunRecord, SIDES, STATUSES } from '../evaluation/index.js';
import { CLAIMS } from '../minizinc/types.js';
import type { Machine } from '../processes/machine.js';
import type { Line } from '../racing/lines.js';
import type { Parameter } from '../racing/space.js';
import { withBaseKeys } from '../settings/base-list.js';
import { experimentSchema } from '../settings/schema.js';
import type { SolverIdentity } from '../targets/types.js';

/** Raise this only together with a migration and a new fixture. */
export const FORMAT_VERSION = 1;

// Inferred, this type would have `-Infinity` as a key, which a declaration file cannot hold.
const extendedNumber: z.ZodType<number> = z.union([z.number(), z.enum(['Infinity', '-Infinity']).transform(Number)]);
const scalar = z.union([z.number(), z.string(), z.boolean()]);
const configuration = z.record(z.string(), scalar).readonly();
const hash = z.string().regex(/^[0-9a-f]{64}$/);
export const insideRun = z
  .string()
  .refine((path) => !/^[/\\]|^\w:|(^|[/\\])\.\.([/\\]|$)/.test(path), 'must lie in the run');

const parameter: z.ZodType<Parameter> = z.union([
  z.object({
    kind: z.enum(['integer', 'real']),
    name: z.string(),
    min: z.number(),
    max: z.number(),
    log: z.boolean().optional(),
    /** The widest range that a setting may ask for, where that is wider than this one. */
    allowed: z.tuple([extendedNumber, extendedNumber]).readonly().optional(),
  }),
  z.object({ kind: z.enum(['ordinal', 'categorical']), name: z.string(), values: z.array(scalar) }),
]);

const line: z.ZodType<Line> = z.object({
  origin: configuration,
  exponents: z.record(z.string(), z.number()),
  size: z.number(),
  start: z.number(),
  loose: configuration,
  tight: configuration,
  evenOver: z.string().optional(),
});

const role = z.enum(ROLES);

function bySolver<Value>(value: z.ZodType<Value>): z.ZodType<EachSolver<Value>> {
  const record = z.partialRecord(z.union([role, z.templateLiteral(['base', z.int()])]), value);
  return record as z.ZodType<EachSolver<Value>>;
}

export const machineSchema: z.ZodType<Machine> = z.object({
  cpu: z.string(),
  cores: z.number(),
  speed: z.number(),
  node: z.string(),
  platform: z.string(),
});

/** What is measured each time that a run starts or resumes. */
const measured = {
  machine: machineSchema.optional(),
  /** The seconds that each solver takes on an empty instance. */
  fixedCosts: bySolver(z.number()).optional(),
};

export const solversSchema = bySolver(
  z.object({
    label: z.string(),
    name: z.string(),
    version: z.string(),
    build: z.enum(['wasm', 'native', 'javascript']),
    complete: z.boolean(),
    fingerprint: z.string().optional(),
  }) satisfies z.ZodType<SolverIdentity>,
);

export const runRecordSchema: z.ZodType<RunRecord> = z.looseObject({
  role,
  solver: z.string(),
  seed: z.number(),
  limitSeconds: z.number(),
  claim: z.enum(CLAIMS),
  stop: z.enum(['exited', 'time-limit', 'memory-limit', 'stopped', 'error']),
  seconds: z.number(),
  cpuSeconds: z.number(),
  overheadCpuSeconds: z.number(),
  trace: z.array(z.object({ seconds: z.number(), objective: z.number().optional() })),
});

const header = z.object({
  type: z.literal('header'),
  format: z.int().min(1).max(FORMAT_VERSION, 'a later version of autoig wrote this run'),
  autoig: z.string(),
  created: z.string(),
  /** As the run started. Paths are relative to the run. */
  experiment: experimentSchema
    .required({
      goal: true,
      problem: true,
      generator: true,
      minTime: true,
      maxTime: true,
      types: true,
      budget: true,
      seed: true,
      strategy: true,
    })
    .transform(withBaseKeys),
  solvers: solversSchema,
  ...measured,
  /** The SHA-256 of each model's text, by its path in the run. */
  models: z.record(insideRun, hash),
  parameters: z.array(parameter).readonly(),
  /** The samples of a run `from` some, with the features of their data. */
  samples: z
    .array(z.object({ name: z.string(), features: z.record(z.string(), extendedNumber).readonly() }))
    .readonly()
    .optional(),
  /** Where the generator asked the tuner to look first. */
  lines: z.array(line).readonly().optional(),
  /** What `seedFrom` took from an earlier run: its elites, and the penalty of each candidate by hash. */
  inherited: z.object({ elites: z.array(configuration).readonly(), penalties: z.record(hash, z.number()) }).optional(),
});

const resume = z.object({
  type: z.literal('resume'),
  autoig: z.string(),
  created: z.string(),
  budget: z.int(),
  solvers: solversSchema,
  ...measured,
  /** The tuner could not be replayed, so from here on a new one works, starting from these configurations. */
  restartFrom: z.array(configuration).readonly().optional(),
});

const measures = {
  instanceType: z.enum(['sat', 'unsat']).optional(),
  seconds: z.number().optional(),
  scores: z.object({ favoured: z.number(), base: z.number() }).optional(),
  difficulty: extendedNumber.optional(),
  censored: z.boolean().optional(),
  advantage: extendedNumber.optional(),
  closeness: extendedNumber.optional(),
  margin: extendedNumber.optional(),
};

/** What a verdict against several base solvers adds. */
export const rivalFields = {
  /** The label of the one that decided, or came closest. */
  rival: z.string().optional(),
  /** The verdict against each that ran, in that order. */
  rivals: z
    .array(z.object({ solver: z.string(), status: z.enum(STATUSES), penalty: extendedNumber, ...measures }))
    .readonly()
    .optional(),
};

/** A fault as a journal lists it. Its folder holds the rest. */
export const listedFaultSchema = z.object({
  kind: z.enum(['solver-error', 'wrong-answer']),
  solver: z.string(),
  reason: z.string(),
  folder: insideRun,
});

const timing = z.object({ seconds: z.number(), censored: z.boolean() });

/** The instances whose features meet every condition, and the side that is taken to be the slower one there. */
const region = z.object({
  slower: z.enum(SIDES),
  conditions: z.array(z.object({ feature: z.string(), isBelow: z.boolean(), value: z.number() })).readonly(),
  /** Counts the regions that have been put to a test for this side. One that is only being explored has no number. */
  test: z.int().optional(),
});

const evaluation = z.object({
  type: z.literal('evaluation'),
  /** Counts the evaluations in the order they finished. */
  number: z.int(),
  /** Counts the trials in the order the tuner asked for them. */
  id: z.int(),
  /** The highest id that the tuner had handed out when it heard of this one. */
  asked: z.int(),
  configuration,
  repaired: configuration.optional(),
  seed: z.number(),
  /** The id of the trial whose candidate this one is a neighbour of. */
  parent: z.int().optional(),
  /** The change that made this candidate from its parent's. */
  move: z.object({ kind: z.string(), item: z.string().optional(), share: z.number() }).optional(),
  /** It judges the instance of the earlier evaluation with this id again, with fresh seeds. The tuner never hears of it. */
  confirms: z.literal(true).optional(),
  /** The ids of accepted instances that no longer count, because this one is wider and takes their place. */
  replaces: z.array(z.int()).readonly().optional(),
  /** In a comparison: what the trial was for, and the region that its candidate had to lie in. */
  purpose: z.enum(PURPOSES).optional(),
  region: region.optional(),
  /** In a comparison: the times of the two sides, for each seed. */
  timings: z
    .array(z.object({ first: timing, second: timing, byObjective: z.literal(true).optional() }))
    .readonly()
    .optional(),
  /** The tuner asked for a neighbour, but the source had none to give. */
  unrelated: z.boolean().optional(),
  /** Whether the source found a solution for the candidate, if the run asked it for a satisfiable one. */
  hasKnownSolution: z.boolean().optional(),
  status: z.enum(STATUSES),
  penalty: extendedNumber,
  /** Why nothing was solved: how the generator or a Slurm job failed, or what the candidate is a near copy of. */
  reason: z.string().optional(),
  /** What kind of `reason` it has, where autoig acts on that. Earlier releases wrote only the reason's text. */
  cause: z.enum(['refused', 'near-copy']).optional(),
  instanceHash: hash.optional(),
  /** The data file. A duplicate has none of its own. */
  instance: insideRun.optional(),
  ...measures,
  ...rivalFields,
  /** The node of a Slurm job. */
  machine: machineSchema.optional(),
  runs: z.array(runRecordSchema).readonly(),
  faults: z.array(listedFaultSchema).readonly(),
  /** Statistics of the data and of its FlatZinc. */
  features: z.record(z.string(), extendedNumber.or(z.literal('NaN').transform(Number))).readonly(),
  generatorSeconds: z.number(),
  /** Generator, solvers, checks and the coordinator's share. */
  cpuSeconds: z.number(),
  /** The run's wall time so far, without the gaps between a stop and a resume. */
  elapsedSeconds: z.number(),
  /** The tuner has concluded that no configuration gives a time in the band. */
  bandIsEmpty: z.literal(true).optional(),
  /** The tuner's elites, noted now and then. */
  elites: z.array(configuration).readonly().optional(),
});

export const entrySchema = z.discriminatedUnion('type', [header, resume, evaluation]);

export type Header = z.output<typeof header>;
export type Resumption = z.output<typeof resume>;
export type Evaluation = Readonly<z.output<typeof evaluation>>;
export type Region = Readonly<z.output<typeof region>>;
export type Solvers = z.output<typeof solversSchema>;
