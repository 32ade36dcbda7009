// Reads a MiniZinc generator, and lists its givens and its outputs with their types in Essence's terms.

import { BOOL, INT, type Type } from '../../essence/checking/type.js';
import {
  type Declaration,
  type Declarations,
  listedMembers,
  readDeclarations,
} from '../../minizinc/text/declarations.js';
import { type DeclaredType, declaredType } from '../../minizinc/text/types.js';
import { InputError } from '../../support/errors.js';
import { loadProblem } from '../../targets/index.js';
import type { GeneratorModel, Given, Output } from '../language.js';
import { givensOf } from './domains.js';

/** Reads a MiniZinc generator and has MiniZinc check it. Unassigned parameters become givens, and variables finds. */
export async function readMiniZincGenerator(path: string): Promise<GeneratorModel> {
  const model = await loadProblem(path);
  const declarations = readDeclarations([path, ...model.includes]);
  const givens = await givensOf(model, declarations);
  const outputs = [...declarations.byName.values()].flatMap((declaration): Output[] => {
    const { name, place, kind, written } = declaration;
    if (kind === 'function') return [];
    const given = givens.find((candidate) => candidate.name === name);
    const role = kind === 'enum' ? 'enum' : kind === 'variable' ? 'find' : given ? 'given' : 'letting';
    const type = given?.domain.kind === 'real' ? 'float' : typeOf(declaration, declarations);
    const [, maker] =
      (role === 'enum' &&
        type === INT &&
        /^(\w+)\s*\((?:\s*1\s*\.\.[^+]*|(?<=anon_enum\s*\().*)\)$/s.exec(declaration.definition ?? '')) ||
      [];
    return [
      { name, place, role, type, description: written, ...(maker && { maker: maker === 'anon_enum' ? '_' : maker }) },
    ];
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

/**
 * Gives the Essence type for a declaration, or undefined for floats, strings and optional values. An enumerated type
 * whose members are not listed by name, such as `anon_enum(n)`, becomes an integer: its size.
 */
function typeOf({ kind, name, written, definition }: Declaration, declarations: Declarations): Type | undefined {
  if (kind === 'enum') {
    return definition === undefined || listedMembers(definition)
      ? { kind: 'set', item: { kind: 'enum', name, ordered: true } }
      : INT;
  }
  const convert = (type: DeclaredType, outermost: boolean): Type | undefined => {
    if (type.kind === 'tuple') {
      const order = type.items
        .map((_, at) => at)
        .sort((a, b) => (type.names && type.names[a] < type.names[b] ? -1 : type.names ? 1 : a - b));
      const items = order.flatMap((at) => convert(type.items[at], false) ?? []);
      if (items.length < order.length) return undefined;
      return type.names ? { kind: 'record', names: type.names.toSorted(), items } : { kind: 'tuple', items };
    }
    if (type.kind === 'array') {
      const cell = outermost ? convert(type.item, false) : undefined;
      return (
        cell &&
        type.indexSets.reduceRight<Type>(
          (item, indexSet) => ({ kind: 'matrix', index: scalarType(indexSet, declarations) ?? INT, item }),
          cell,
        )
      );
    }
    const scalar = type.optional ? undefined : scalarType(type.domain, declarations);
    return !scalar || (type.set && scalar === BOOL) ? undefined : type.set ? { kind: 'set', item: scalar } : scalar;
  };
  return convert(declaredType(written, declarations), true);
}

function scalarType(domain: string, declarations: Declarations): Type | undefined {
  if (domain === 'bool') return BOOL;
  if (/^(?:float|string|ann|any|opt|tuple|record)\b|\d\.\d/.test(domain)) return undefined;
  const named = declarations.byName.get(domain);
  if (named?.kind === 'enum')
    return typeOf(named, declarations) !== INT ? { kind: 'enum', name: domain, ordered: true } : INT;
  return named?.kind === 'parameter' ? scalarType(named.domain, declarations) : INT;
}
