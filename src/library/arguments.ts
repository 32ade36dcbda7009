// What the exports take. Types say the same, but a JavaScript program has none. Unknown keys are let through.

import { z } from 'zod';
import { SCORINGS } from '../evaluation/index.js';
import { EXPORT_FORMATS } from '../ranking/index.js';
import { experimentSchema } from '../settings/schema.js';
import { VALUE_ORDERS, VARIABLE_ORDERS } from '../solver/index.js';
import { InputError } from '../support/errors.js';
import { didYouMean } from '../support/suggest.js';

const path = z.string().min(1, 'must not be empty');
const paths = z.array(path).min(1, 'must not be empty');
const callback = z.custom((value) => typeof value === 'function', 'expected a function');
const signal = z.instanceof(AbortSignal, { error: 'expected an AbortSignal' });
const amount = z.custom((value) => typeof value === 'number' && value >= 0, 'expected a number of at least 0');
const positive = z.int().min(1);
const scalar = z.union([z.number(), z.string(), z.boolean()], { error: 'expected a number, a string or a Boolean' });
const options = (shape: z.ZodRawShape) => z.looseObject(shape).partial();

const mixBuilds = z.boolean();

const runOptions = options({
  signal,
  onEvent: callback,
  hasTime: callback,
  createExecutor: callback,
  openGenerator: callback,
}).optional();
const batchOptions = options({ signal, onProgress: callback, onWarning: callback }).optional();
const selectOptions = options({ verified: z.boolean().or(path), onWarning: callback });
const solverFormat = z.enum(['dimacs', 'fzn']);
const selection = { directories: paths, count: amount.refine((count) => count !== 0, 'must be at least 1'), out: path };

const parameter = z.discriminatedUnion('kind', [
  z.object({ kind: z.enum(['integer', 'real']), name: z.string(), min: z.number(), max: z.number() }),
  z.object({ kind: z.enum(['ordinal', 'categorical']), name: z.string(), values: z.array(scalar) }),
]);

const performance = z.object({
  solved: z.boolean(),
  proved: z.boolean().optional(),
  objective: z.number().optional(),
  seconds: amount,
  trace: z.array(z.object({ seconds: amount, objective: z.number().optional() })).optional(),
});

const { clock, problem, data, seed, jobs, executor, out, slurm, solver } = experimentSchema.shape;

/** For each export, its arguments by name. The keys of experiments are checked where files are. */
const ARGUMENTS = {
  runExperiment: { options: runOptions },
  resumeExperiment: { directory: path, changes: options({ mixBuilds }).optional(), options: runOptions },
  compare: { options: runOptions },
  resumeComparison: { directory: path, changes: options({ mixBuilds }), options: runOptions },
  fuzz: { options: runOptions },
  runStudy: { options: runOptions },
  resumeStudy: { directory: path, changes: options({ mixBuilds }), options: runOptions },
  readStudy: { directory: path },
  shrink: {
    target: path,
    options: options({ minRatio: z.number().min(1), signal, onNote: callback }).optional(),
  },
  repeatFault: { folder: path, options: options({ solver: path, signal }).optional() },
  race: {
    options: z.looseObject({
      space: z.object({ parameters: z.array(parameter), isForbidden: callback.optional() }),
      budget: z.number(),
      seed: z.number().optional(),
      evaluate: callback,
      signal: signal.optional(),
      initial: z.array(z.record(z.string(), scalar)).optional(),
      softRestart: z.boolean().optional(),
    }),
  },
  generate: {
    options: options({
      set: z.record(z.string(), scalar),
      format: z.enum(['dzn', 'json', 'param']),
      signal,
      onNote: callback,
    })
      .extend({ generator: path.optional() })
      .refine(({ generator, from }) => generator !== undefined || from !== undefined, {
        path: ['generator'],
        error: 'expected string, or samples in from',
      }),
  },
  solve: {
    file: path,
    options: options({
      parameters: path,
      mode: z.enum(['one', 'all', 'count']),
      seconds: amount,
      seed: z.number(),
      onSolution: callback,
    }).optional(),
  },
  score: {
    contest: z.object({
      sense: z.enum(['satisfy', 'minimize', 'maximize']),
      limitSeconds: amount.optional(),
      performances: z.array(performance),
    }),
    scoring: z.enum(SCORINGS),
    wholeSeconds: z.boolean().optional(),
  },
  rankSolvers: {
    inputs: paths,
    settings: options({
      problem,
      data,
      clock,
      seed,
      jobs,
      executor,
      out,
      slurm,
      solvers: z.array(solver.unwrap()),
      maxTime: z.number().positive(),
      memory: z.number().min(2 ** 26, 'counts bytes, and must be at least 64 MiB'),
      sample: positive,
      scoring: z.enum(SCORINGS),
      wholeSeconds: z.boolean(),
      mixBuilds,
      export: z.enum(EXPORT_FORMATS),
    }),
    options: batchOptions,
  },
  inferRules: { options: options({ signal, onNote: callback }).optional() },
  writeReport: { directories: paths, out: path.optional(), options: options({ figures: path }).optional() },
  readRun: { directory: path },
  selectInstances: { ...selection, options: selectOptions.optional() },
  selectForSolvers: {
    ...selection,
    options: selectOptions.extend({ signal: signal.optional(), format: solverFormat }),
  },
  selectLadder: {
    directories: paths,
    steps: positive,
    out: path,
    options: selectOptions
      .extend({ minTime: z.number(), maxTime: z.number(), signal, format: solverFormat })
      .partial()
      .optional(),
  },
  verify: { source: path, changes: options({ mixBuilds }), options: batchOptions },
  'Solver.solve': {
    options: options({
      phases: z.array(
        z.looseObject({
          variables: z.array(z.int()),
          variableOrder: z.enum(VARIABLE_ORDERS),
          valueOrder: z.enum(VALUE_ORDERS),
        }),
      ),
      distinctOn: z.array(z.int()),
      solutionLimit: amount,
      seconds: amount,
      secondsLeft: callback,
      nodeLimit: amount,
      failureLimit: amount,
      seed: z.number(),
      restarts: z.boolean(),
      assumptions: z.array(z.tuple([z.int(), z.int()])),
      betterThan: z.custom((value) => typeof value === 'number' && !Number.isNaN(value), 'expected a number'),
      ignoreObjective: z.boolean(),
      onSolution: callback,
    }).optional(),
  },
};

/** Throws an InputError that names the export, the argument and what it should have been. */
export function checkArguments<Name extends keyof typeof ARGUMENTS>(
  name: Name,
  given: Record<keyof (typeof ARGUMENTS)[Name], unknown>,
): void {
  const issue = z.object(ARGUMENTS[name]).safeParse(given, { reportInput: true }).error?.issues[0];
  if (!issue) return;
  const choices = issue.code === 'invalid_value' ? issue.values.map(String) : undefined;
  const cause = choices
    ? `expected one of ${choices.join(', ')}, not ${JSON.stringify(issue.input)}.${didYouMean(String(issue.input), choices)}`
    : issue.message.replace(/^Invalid input: /, '');
  throw new InputError(`${name}: ${issue.path.join('.')}: ${cause}`);
}
