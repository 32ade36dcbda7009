import * as solver from '../solver/index.js';
import { InputError } from '../support/errors.js';
import { checkArguments } from './arguments.js';

/** The built-in solver, for models and options that no front end of ours has vouched for. */
export class Solver extends solver.Solver {
  private readonly size: number;

  constructor(model: solver.Model) {
    assertModel(model);
    super(model);
    this.size = model.domains.length;
  }

  override history(variables: readonly solver.Variable[]): solver.History {
    assertVariables('Solver.history', variables, this.size);
    return super.history(variables);
  }

  override solve(options: solver.SearchOptions = {}): solver.SearchResult {
    checkArguments('Solver.solve', { options });
    const { phases = [], distinctOn = [], assumptions = [] } = options;
    const named = [...phases.flatMap(({ variables }) => variables), ...distinctOn, ...assumptions.map(([x]) => x)];
    assertVariables('Solver.solve: options', named, this.size);
    return super.solve(options);
  }
}

function assertModel(model: solver.Model): void {
  if (!Array.isArray(model?.domains) || !Array.isArray(model.constraints))
    throw new InputError('Solver: expected a Model');
  const { domains, constraints, objective } = model;
  const fractional = domains.findIndex((ranges) => !ranges.every((range) => range.every(Number.isInteger)));
  if (fractional >= 0) throw new InputError(`Solver: the bounds of variable ${fractional} are not whole numbers`);
  for (const [index, constraint] of constraints.entries()) {
    const place = `Solver: constraint ${index} (${constraint?.kind})`;
    let variables: readonly solver.Variable[];
    try {
      variables = [...solver.variablesOf(constraint)];
    } catch {
      throw new InputError(`${place}: its kind is unknown, or a list of its variables is missing`);
    }
    assertVariables(place, variables, domains.length);
    if (constraint.kind !== 'linear') continue;
    const { coefficients, relation, constant } = constraint;
    if (coefficients?.length !== variables.length || ![...coefficients, constant].every(Number.isInteger)) {
      throw new InputError(`${place}: expected a whole coefficient for each variable, and a whole constant`);
    }
    if (!['<=', '=', '!='].includes(relation)) throw new InputError(`${place}: the relation must be <=, = or !=`);
  }
  if (!objective) return;
  assertVariables('Solver: objective', [objective.variable], domains.length);
  if (!['minimize', 'maximize'].includes(objective.sense)) {
    throw new InputError('Solver: objective: the sense must be minimize or maximize');
  }
}

function assertVariables(place: string, variables: readonly unknown[], size: number): void {
  if (!Array.isArray(variables)) throw new InputError(`${place}: expected a list of variables`);
  const stray = variables.findIndex((x) => !(Number.isInteger(x) && x >= 0 && x < size));
  if (stray >= 0) throw new InputError(`${place}: ${variables[stray]} is no variable of the model`);
}
