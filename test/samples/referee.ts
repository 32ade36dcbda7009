// Has MiniZinc or the Essence evaluator judge the printed rules on an instance.
import { readFileSync } from 'node:fs';
import { parseSpecification, violation } from '../../src/essence/index.js';
import { bindingsOf } from '../../src/instance/essence/write.js';
import { dataModel, evaluateData } from '../../src/instance/minizinc/evaluate.js';
import { writeMiniZinc } from '../../src/instance/minizinc/write.js';
import { withInput } from '../../src/minizinc/sources.js';
import { readDeclarations } from '../../src/minizinc/text/declarations.js';
import { pick } from '../../src/support/random.js';

export function miniZincData(analysis, instance) {
  const { corpus } = analysis;
  const { expressions } = corpus.samples[0];
  return writeMiniZinc({ schema: corpus, values: analysis.valuesOf(instance), expressions }, 'dzn');
}

/** The declarations of a MiniZinc model that its data needs, without its assertions, and then `items`. */
export function withItems(problem, { corpus }, items) {
  const declarations = readDeclarations([problem.path, ...problem.includes]);
  const names = [...corpus.items.map(({ name }) => name), ...corpus.samples[0].expressions.keys()];
  const model = dataModel(problem.path, declarations, [...names, ...corpus.samples[0].expressions.values(), ...items]);
  return withInput(model, 'rules.mzn', ['include "all_different.mzn";', ...items].join('\n'));
}

/** Whether each condition is true of an instance. In MiniZinc, a condition must have no variables. */
export async function verdictsOn(problem, analysis, conditions, instance) {
  const { corpus } = analysis;
  if (corpus.language === 'essence') {
    const model = readFileSync(problem.path, 'utf8');
    return conditions.map((condition) => {
      const specification = parseSpecification(`${model}\nwhere ${condition}`, 'rules.essence');
      const bindings = new Map(bindingsOf(specification, { schema: corpus, values: analysis.valuesOf(instance) }));
      const broken = violation(specification, bindings);
      if (broken && !broken.reason.includes('where')) throw new Error(broken.reason);
      return !broken;
    });
  }
  const shape = { kind: 'cell', base: 'bool', set: false, domain: {}, blank: 'open' };
  const items = conditions.map((_, at) => ({ name: `verdict_${at}`, role: 'value', shape }));
  const model = withItems(
    problem,
    analysis,
    conditions.map((condition, at) => `var bool: verdict_${at} = (${condition});`),
  );
  const values = await evaluateData(
    model,
    { text: miniZincData(analysis, instance), json: false, file: 'data' },
    items,
    [],
  );
  return items.map(({ name }) => (Number.isNaN(values.get(name)) ? 'undecided' : values.get(name) === 1));
}

/** A copy in which some arrays have had a cell overwritten by another of theirs, so that the declarations still accept it. */
export function damaged({ fields, corpus }, sample, random, share = 0.5) {
  const copy = sample.copy();
  const isUnordered = ({ item }) => corpus.items.some(({ name, shape }) => name === item && shape.unordered);
  for (const field of fields.filter((one) => one.kind !== 'other' && one.axes.length > 0 && !isUnordered(one))) {
    const cells = sample.cells(field);
    if (cells.length > 0 && random() < share)
      copy.set(field, cells.with(Math.floor(random() * cells.length), pick(random, cells)));
  }
  return copy;
}
