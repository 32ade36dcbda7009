import { isAuxiliary } from './fit.js';
import type { Compiled, Drawer, Field } from './language.js';
import { Sampler } from './sampling/sampler.js';

export function solvingDrawer({ model, finds, instance }: Compiled, fields: readonly Field[]): Drawer {
  const shown = new Set(fields.map(({ source }) => source.name));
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
      const sample = sampler.sample(seed, deadline, parent);
      return typeof sample === 'string'
        ? sample
        : { instance: instance(sample.solution), fingerprint: sample.fingerprint, choices: sample.choices };
    },
  };
}
