type Names = Readonly<Record<string, string>>;

/** Upstream AutoIG's keys and the keys of ours that mean the same. */
export const UPSTREAM_RENAMED: Names = {
  runDir: 'out',
  problemModel: 'problem',
  generatorModel: 'generator',
  repairModel: 'repair',
  maxEvaluations: 'budget',
  nCores: 'jobs',
  genSolverTimeLimit: 'generatorTime',
  instanceSetting: 'goal',
  instanceValidTypes: 'types',
  minSolverTime: 'minTime',
  maxSolverTime: 'maxTime',
  nRunsPerInstance: 'runsPerInstance',
};

/** Each has a twin that ends in `Flags`. */
export const UPSTREAM_SOLVERS: Names = { solver: 'solver', favouredSolver: 'favoured', baseSolver: 'base' };

/** Keys that are accepted and do nothing, with the reason. */
export const UPSTREAM_IGNORED: Names = {
  genSRTimeLimit: 'there is no Savile Row, and genSolverTimeLimit covers compiling too',
  genSRFlags: 'there is no Savile Row',
  genSolver: 'the built-in solver generates the candidates',
  genSolverFlags: 'the built-in solver chooses its own search',
  genMaxInt: '`autoig init` drafts a generator, whose bounds you can edit',
  SRTimeLimit: 'maxSolverTime covers flattening too',
};

/** The keys that only upstream has. */
export const UPSTREAM_KEYS = [
  ...Object.keys(UPSTREAM_RENAMED),
  ...Object.keys(UPSTREAM_SOLVERS).flatMap((key) => [key, `${key}Flags`]),
  ...Object.keys(UPSTREAM_IGNORED),
].filter((key) => key !== 'solver');
