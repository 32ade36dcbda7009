import { isAuxiliary } from './fit.js';
import type { Compiled, Drawer, Field } from './language.js';
import { Sampler } from './sampling/sampler.js';

/** Makes a drawer that gets its instances from the built-in solver. It is the usual drawer for both languages. */
export function solvingDrawer(
  { model, finds, matches, check, valuesOf, findsOf }: Compiled,
  fields: readonly Field[],
): Drawer {
  const shown = new Set(fields.map(({ source }) => source.name));
  for (const variable of matches?.required ?? []) model.post({ kind: 'clause', literals: [variable] });
  const sampler = new Sampler(
    model,
    [...finds].map(([name, variables]) => ({ variables, shown: shown.has(name), drawnOnce: isAuxiliary(name) })),
  );
  return {
    get excluded() {
      return sampler.excluded;
    },
    get size() {
      return sampler.size;
    },
    exclude: (fingerprint) => sampler.exclude(fingerprint),
    draw(seed, deadline, parent) {
      const sample = matches
        ? sampler.nearest(seed, deadline, matches.preferred, matches.hinted)
        : sampler.sample(seed, deadline, parent);
      if (typeof sample === 'string') return sample;
      check?.(sample.solution);
      return { values: valuesOf(sample.solution), fingerprint: sample.fingerprint, choices: sample.choices };
    },
    recall(choices) {
      const solution = sampler.solutionOf(choices);
      return { values: valuesOf(solution), finds: findsOf(solution) };
    },
  };
}
