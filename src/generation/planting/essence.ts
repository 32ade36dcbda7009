// Compiles an Essence problem for planting, with finds in place of some of its data.

import { readSpecification, type Statement } from '../../essence/index.js';
import type { Structure } from '../../instance/structure/structure.js';
import { Copies, isNamed } from '../stated/essence/copies.js';
import { EssenceRules } from '../stated/essence/index.js';
import type { RuleLanguage } from '../stated/language.js';
import type { WholeModel } from './whole-model.js';

/** A model is too large for planting if compiling it takes more work than this, in the units of Essence's `Budget`. */
const MAX_COMPILE_WORK = 6_000_000;

export function wholeEssenceModel(structure: Structure, stated?: RuleLanguage): WholeModel {
  const model = readSpecification(structure.corpus.path);
  const all = [...model.syntax, ...(stated instanceof EssenceRules ? stated.statements : [])];
  const copies = new Copies(model, structure, all.filter(isNamed));
  const statements = all.flatMap((one): Statement[] =>
    one.kind === 'such that' || one.kind === 'where' ? [{ ...one, kind: 'such that' }] : [],
  );
  const inDomains = copies.reads(all.flatMap((one) => (one.kind === 'find' ? [one.domain] : [])));
  return {
    reads: copies.reads(statements),
    // A find keeps the domain that the present data gives it, so the scalars in its domain must stay constant. Arrays
    // there may change, because a bound such as the total of an array seldom matters.
    sizingData: new Set(inDomains.filter((name) => structure.scalars.has(name))),
    async compile(instance, variables, unknowns) {
      const compiled = copies.compile([{ statements, variables }], instance, unknowns, { size: MAX_COMPILE_WORK });
      if (!compiled) return undefined;
      const { problem, finds } = compiled;
      return {
        ...problem,
        decisions: finds.flatMap((find) => find.variables),
        async modelForCheck(solution, other) {
          const wanted = [new Map(finds.map(({ name, decode }) => [name, decode(solution)]))];
          const again = copies.compile([{ statements, variables: new Set() }], other, [], {
            size: MAX_COMPILE_WORK,
            wanted,
          });
          return again && { model: again.problem.model, hints: new Map(again.resemblances[0].map((one) => [one, 1])) };
        },
      };
    },
  };
}
