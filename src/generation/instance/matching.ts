import { printType, unify } from '../../essence/checking/type.js';
import { readSpecification } from '../../essence/index.js';
import type { Declarations } from '../../minizinc/text/declarations.js';
import { Shapes } from '../../samples/minizinc/shapes.js';
import { InputError } from '../../support/errors.js';
import type { Problem, ProblemParameter } from '../../targets/types.js';
import type { Field, Layout, Output } from '../language.js';
import type { InstanceFormat } from '../types.js';
import { layoutsOf } from './layouts.js';
import { fitsShape, shapeOfType } from './shaped.js';

/** Says how to write an output for a parameter, or throws when their types do not match. */
export type Match = (
  output: Output,
  parameter?: ProblemParameter,
) => Pick<Field, 'layout' | 'indexEnums' | 'shape' | 'definesEnum'> & Partial<Pick<Field, 'source'>>;

/** Which scalars of a generator can be written for each type of parameter. */
const ACCEPTED: Partial<Record<ProblemParameter['type'], readonly Layout['scalar'][]>> = {
  int: ['int', 'bool', 'enum'],
  float: ['int', 'float'],
  bool: ['bool'],
  enum: ['enum'],
  string: ['int', 'enum'],
};

export function essenceFit(problem: Problem, format: InstanceFormat): Match {
  const { givens } = readSpecification(problem.path);
  return (output, parameter) => {
    const given = givens.find(({ name }) => name === parameter?.name);
    if (given && (typeof output.type !== 'object' || !unify(output.type, given.type))) {
      throw mismatch(output, given.name, printType(given.type));
    }
    return ownShape(output, format);
  };
}

export function miniZincFit(problem: Problem | undefined, declarations: Declarations, format: InstanceFormat): Match {
  const { byName } = declarations;
  const shapes = new Shapes(declarations, () => true);
  const isOverEnum = (indexSet: string): boolean => {
    const named = byName.get(indexSet);
    return named?.kind === 'enum' || (named?.set === true && isOverEnum(named.domain));
  };
  return (output, parameter) => {
    if (!parameter || format === 'param') return ownShape(output, format);
    const { name, dimensions, set, type } = parameter;
    const declaration = byName.get(name);
    const fits = (layout: Layout): boolean =>
      layout.dimensions === dimensions && layout.set === set && ACCEPTED[type]?.includes(layout.scalar) === true;
    const shape = shapes.shapeOf(name);
    const own = typeof output.type === 'object' ? output.type : undefined;
    if (parameter.definesEnum && own?.kind === 'int') {
      // A model that names a constructor needs that one.
      const maker = new RegExp(`^${name.replaceAll(/\W/g, '.')}\\s*=\\s*(\\w+)\\s*\\(\\s*1\\s*\\.\\.`, 'm').exec(
        problem?.enumData ?? '',
      )?.[1];
      return { shape, definesEnum: true, source: { ...output, maker: output.maker ?? maker } };
    }
    const cell = shape.kind === 'array' ? shape.item : shape;
    const needsShape =
      cell.kind !== 'cell' ||
      (cell.blank !== undefined && own?.kind === 'function') ||
      (cell.domain.enum !== undefined && type !== 'enum');
    const isLaidOut = layoutsOf(output).some(fits);
    if ((needsShape || !isLaidOut) && own && !parameter.definesEnum && fitsShape(own, shape)) return { shape };
    if (!isLaidOut) throw mismatch(output, name, declaration?.written ?? type);
    return {
      layout: { dimensions, set, scalar: type as Layout['scalar'] },
      indexEnums: declaration?.indexSets.map((indexSet) => (isOverEnum(indexSet) ? indexSet : undefined)),
    };
  };
}

function ownShape(output: Output, format: InstanceFormat): ReturnType<Match> {
  const [layout] = layoutsOf(output);
  if (format === 'param' ? typeof output.type === 'object' : layout) return { layout };
  const shape = format !== 'param' && typeof output.type === 'object' && shapeOfType(output.type);
  if (shape) return { shape };
  throw new InputError(
    `"${output.name}" is ${output.description}, which cannot be written to a .${format} file`,
    output.place,
  );
}

function mismatch({ name, description, place }: Output, parameter: string, wanted: string): InputError {
  return new InputError(
    `"${name}" is ${description}, which cannot be written as the problem's "${parameter}": ${wanted}`,
    place,
  );
}
