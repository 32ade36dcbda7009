// Makes candidates by solving a generator model. An edit solves the model again, with constraints that make the edit
// and keep as much of the parent as possible.

import { printParameters } from '../essence/printing.js';
import type { Instance } from '../instance/instance.js';
import { writeMiniZinc } from '../instance/minizinc/write.js';
import { type Configuration, configurationKey } from '../racing/space.js';
import { agrees, hintsFor, plansFor } from './edit-plans.js';
import type { Drawer, Drawn, GeneratorCompiler, ModelSetup } from './language.js';
import type { Made, Maker, MakerFor } from './maker.js';
import { Outputs } from './outputs.js';
import { Repair } from './repair.js';
import type { GenerationFailure } from './types.js';

export function modelMakers(compile: GeneratorCompiler, setup: ModelSetup): MakerFor {
  const { options, givens, fields, schema } = setup;
  const repair = options.repairPath ? new Repair(options.repairPath, givens) : undefined;
  const outputs = new Outputs(fields, schema);

  const madeOf = ({ values, fingerprint, choices }: Drawn): Made => {
    const instance = outputs.instanceOf(values);
    const text = options.format === 'param' ? printParameters(values) : writeMiniZinc(instance, options.format);
    return { status: 'generated', instance, text, fingerprint, choices };
  };

  /** Repairs a configuration and compiles it. */
  const drawerFor = async (...[asked, deadline, targets]: Parameters<GeneratorCompiler>) => {
    const repairResult = repair?.apply(asked, deadline) ?? { configuration: asked };
    if ('status' in repairResult) return repairResult;
    const { configuration } = repairResult;
    const drawer = await compile(configuration, deadline, targets);
    if ('status' in drawer) return drawer;
    return { drawer, configuration, repaired: differs(configuration, asked) ? { repaired: configuration } : {} };
  };

  return async (asked, compileDeadline) => {
    const base = await drawerFor(asked, compileDeadline);
    if ('status' in base) return base;
    const history: string[] = [];
    const maker: Maker = {
      get size() {
        return base.drawer.size;
      },
      exclude(fingerprint) {
        history.push(fingerprint);
        base.drawer.exclude(fingerprint);
      },
      recall: (choices, deadline): Instance => outputs.instanceOf(base.drawer.recall(choices, deadline).values),

      async make(order, deadline) {
        if (!('edit' in order)) {
          const drawn = base.drawer.draw(order.seed, deadline, order.parent);
          return { ...(typeof drawn === 'string' ? failureOf(drawn, base.drawer) : madeOf(drawn)), ...base.repaired };
        }
        const { choices, edit, seed } = order;
        const { values, finds } = base.drawer.recall(choices, deadline);
        const parent = outputs.instanceOf(values);
        const hidden = [...finds].filter(([name]) => !fields.some(({ source }) => source.name === name));
        const hinted = hintsFor(parent, edit, new Map(hidden));
        for (const { configuration, required, preferred } of plansFor(parent, edit, base.configuration, setup)) {
          const targets = { required: outputs.findsFor(required), preferred: outputs.findsFor(preferred), hinted };
          const isMoved = differs(configuration, base.configuration);
          const forEdit = await drawerFor(isMoved ? configuration : asked, deadline, targets);
          if ('status' in forEdit && forEdit.status === 'generator-timeout') return forEdit;
          if ('status' in forEdit) continue;
          if (edit.kind === 'change' && !isMoved)
            for (const fingerprint of history) forEdit.drawer.exclude(fingerprint);
          const drawn = forEdit.drawer.draw(seed, deadline);
          if (drawn === 'timeout') return failureOf(drawn, forEdit.drawer);
          const made = drawn === 'none' ? undefined : madeOf(drawn);
          if (made && agrees(made.instance, required))
            return { ...made, ...forEdit.repaired, ...(isMoved && { movedTo: configuration }) };
        }
        return { status: 'generator-unsat', reason: 'no instance of the generator was found with that edit' };
      },
    };
    return maker;
  };
}

function differs(one: Configuration, another: Configuration): boolean {
  return configurationKey(one) !== configurationKey(another);
}

function failureOf(reason: 'none' | 'timeout', { excluded }: Drawer): GenerationFailure {
  if (reason === 'timeout') return { status: 'generator-timeout' };
  return { status: excluded > 0 ? 'generator-exhausted' : 'generator-unsat' };
}
