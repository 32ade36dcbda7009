import { BOOL, INT, type Type } from '../../essence/checking/type.js';
import {
  type Declaration,
  type Declarations,
  listedMembers,
  readDeclarations,
} from '../../minizinc/text/declarations.js';
import { InputError } from '../../support/errors.js';
import { loadProblem } from '../../targets/index.js';
import type { GeneratorSource, Given, Output } from '../language.js';
import { givensOf } from './domains.js';

/** Has MiniZinc check the model. Its unassigned parameters are the givens, and its variables the finds. */
export async function miniZincSource(path: string): Promise<GeneratorSource> {
  const model = await loadProblem(path);
  const declarations = readDeclarations([path, ...model.includes]);
  const givens = await givensOf(model, declarations);
  const outputs = [...declarations.byName.values()].flatMap((declaration): Output[] => {
    const { name, place, kind, written } = declaration;
    if (kind === 'function') return [];
    const given = givens.find((candidate) => candidate.name === name);
    const role = kind === 'enum' ? 'enum' : kind === 'variable' ? 'find' : given ? 'given' : 'letting';
    const type = given?.domain.kind === 'real' ? 'float' : typeOf(declaration, declarations);
    return [{ name, place, role, type, description: written }];
  });
  return {
    language: 'minizinc',
    path,
    includes: model.includes,
    givens,
    outputs,
    hasObjective: model.sense !== 'satisfy',
    read: readValue,
    violation: () => undefined,
  };
}

function readValue({ name, domain }: Given, expression: string): string | number | boolean {
  const text = expression.trim();
  if (text === '' || text.includes(';')) throw new InputError(`the value of "${name}" must be one MiniZinc expression`);
  if (domain.kind === 'other') return text;
  if (text === 'true' || text === 'false') return text === 'true';
  return /^[-+]?\d+(\.\d+)?([eE][-+]?\d+)?$/.test(text) ? Number(text) : text;
}

/** Nothing for floats, strings, optional values, tuples and records. */
function typeOf(declaration: Declaration, declarations: Declarations): Type | undefined {
  const { kind, name, domain, set, indexSets, definition } = declaration;
  if (kind === 'enum') {
    const listed = definition === undefined || listedMembers(definition);
    return listed ? { kind: 'set', item: { kind: 'enum', name, ordered: true } } : undefined;
  }
  const scalar = scalarType(domain, declarations);
  if (!scalar || (set && scalar === BOOL)) return undefined;
  return indexSets.reduceRight<Type>(
    (item, indexSet) => ({ kind: 'matrix', index: scalarType(indexSet, declarations) ?? INT, item }),
    set ? { kind: 'set', item: scalar } : scalar,
  );
}

function scalarType(domain: string, declarations: Declarations): Type | undefined {
  if (domain === 'bool') return BOOL;
  if (/^(?:float|string|ann|any|opt|tuple|record)\b|\d\.\d/.test(domain)) return undefined;
  const named = declarations.byName.get(domain);
  if (named?.kind === 'enum') return typeOf(named, declarations) ? { kind: 'enum', name: domain, ordered: true } : INT;
  return named?.kind === 'parameter' ? scalarType(named.domain, declarations) : INT;
}
