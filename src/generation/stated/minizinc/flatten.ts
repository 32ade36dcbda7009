// Flattens MiniZinc that has variables in place of some data, and reads the result as a model for the built-in solver.

import { type Predicates, readFlatZinc } from '../../../formats/flatzinc/index.js';
import type { Instance } from '../../../instance/instance.js';
import { literalWriter } from '../../../instance/minizinc/write.js';
import type { Tables } from '../../../instance/structure/fields.js';
import type { Structure } from '../../../instance/structure/structure.js';
import { compile, SOLVER_INCLUDES, shippedLibrary } from '../../../minizinc/compile.js';
import { isContradiction } from '../../../minizinc/features.js';
import type { Sources } from '../../../minizinc/sources.js';
import { readyDriver } from '../../../minizinc/wasm/driver.js';
import type { Unknown } from '../../../samples/repair/unknowns.js';
import { MAX_VALUE, type Model } from '../../../solver/index.js';
import { InputError, TooLargeError } from '../../../support/errors.js';
import { isCount, variableName } from '../language.js';
import { amountText, type Notation, withUnknowns } from '../reads.js';
import { STAND_INS } from './copies.js';

/** Declares a variable for each unknown, and the copies of the data that are made of them. */
export function variablesText(
  structure: Structure,
  reads: ReadonlySet<string>,
  instance: Tables,
  whole: Instance,
  unknowns: readonly Unknown[],
): string {
  const nameOf = (at: number) => `autoig_v${at}`;
  const items = unknowns.map(
    ({ domain }, at) => `var ${domain.map(([min, max]) => `${min}..${max}`).join(' union ') || '1..0'}: ${nameOf(at)}`,
  );
  const typed = (at: number, text: string): string => {
    const { base, domain } = unknowns[at].field.shape;
    return base === 'bool' ? `(${text} = 1)` : domain.enum ? `to_enum(${domain.enum}, ${text})` : text;
  };
  const notation: Notation = {
    cell: (at) => typed(at, amountText(unknowns[at], nameOf(at))),
    set(members) {
      const name = `autoig_set${members[0]}`;
      items.push(`var set of {${members.map((at) => unknowns[at].member)}}: ${name}`);
      for (const at of members) items.push(`constraint (${unknowns[at].member} in ${name}) = (${nameOf(at)} = 1)`);
      return typed(members[0], name);
    },
  };
  const literalOf = literalWriter(whole);
  for (const [read, datum] of withUnknowns(structure, instance, unknowns, reads, notation)) {
    const shape = isCount(read) ? undefined : whole.schema.items.find(({ name }) => name === read)?.shape;
    const literal = shape ? literalOf(datum, shape) : datum;
    items.push(`any: ${variableName(read)} = ${shape?.kind === 'array' ? `arrayXd(${read}, ${literal})` : literal}`);
  }
  // A predicate without a body survives flattening with every argument in place.
  items.push('predicate autoig_unknowns(array[int] of var int: all)');
  items.push(`constraint autoig_unknowns([${unknowns.map((_, at) => nameOf(at))}])`);
  return `${items.join(';\n')};\n${STAND_INS}\n`;
}

/**
 * Returns undefined if MiniZinc refuses the sources, if the FlatZinc is longer than `maxBytes`, or if the built-in
 * solver cannot take it.
 */
export async function flattened(
  sources: Sources,
  predicates: Predicates,
  maxBytes = Infinity,
): Promise<Model | 'contradictory' | undefined> {
  try {
    const includes = [...sources.files.values()].some((text) => /"(chuffed|gecode)\.mzn"/.test(text))
      ? SOLVER_INCLUDES
      : [];
    const { flatZinc = '' } =
      compile(await readyDriver(), sources, shippedLibrary('builtin'), Infinity, includes) ?? {};
    if (flatZinc.length > maxBytes) return undefined;
    if (isContradiction(flatZinc)) return 'contradictory';
    return readFlatZinc(flatZinc, 'rules.fzn', { maxValue: MAX_VALUE, predicates }).model;
  } catch (error) {
    if (error instanceof InputError || error instanceof TooLargeError) return undefined;
    throw error;
  }
}
