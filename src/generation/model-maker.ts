// Makes candidates by solving a generator model. An edit solves it again, keeping as much of the rest as it can.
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
  const drawerFor = async (...[asked, deadline, wishes]: Parameters<GeneratorCompiler>) => {
    const mended = repair?.apply(asked, deadline) ?? { configuration: asked };
    if ('status' in mended) return mended;
    const { configuration } = mended;
    const drawer = await compile(configuration, deadline, wishes);
    if ('status' in drawer) return drawer;
    return { drawer, configuration, repaired: differs(configuration, asked) ? { repaired: configuration } : {} };
  };

  return async (asked, compiling) => {
    const own = await drawerFor(asked, compiling);
    if ('status' in own) return own;
    const history: string[] = [];
    const maker: Maker = {
      get size() {
        return own.drawer.size;
      },
      exclude(fingerprint) {
        history.push(fingerprint);
        own.drawer.exclude(fingerprint);
      },
      recall: (choices, deadline): Instance => outputs.instanceOf(own.drawer.recall(choices, deadline).values),

      async make(order, deadline) {
        if (!('edit' in order)) {
          const drawn = own.drawer.draw(order.seed, deadline, order.parent);
          return { ...(typeof drawn === 'string' ? failureOf(drawn, own.drawer) : madeOf(drawn)), ...own.repaired };
        }
        const { choices, edit, seed } = order;
        const { values, finds } = own.drawer.recall(choices, deadline);
        const parent = outputs.instanceOf(values);
        const hidden = [...finds].filter(([name]) => !fields.some(({ source }) => source.name === name));
        const hinted = hintsFor(parent, edit, new Map(hidden));
        for (const { configuration, required, preferred } of plansFor(parent, edit, own.configuration, setup)) {
          const wishes = { required: outputs.findsFor(required), preferred: outputs.findsFor(preferred), hinted };
          const isMoved = differs(configuration, own.configuration);
          const other = await drawerFor(isMoved ? configuration : asked, deadline, wishes);
          if ('status' in other && other.status === 'generator-timeout') return other;
          if ('status' in other) continue;
          if (edit.kind === 'change' && !isMoved) for (const fingerprint of history) other.drawer.exclude(fingerprint);
          const drawn = other.drawer.draw(seed, deadline);
          if (drawn === 'timeout') return failureOf(drawn, other.drawer);
          const made = drawn === 'none' ? undefined : madeOf(drawn);
          if (made && agrees(made.instance, required))
            return { ...made, ...other.repaired, ...(isMoved && { movedTo: configuration }) };
        }
        return { status: 'generator-unsat', reason: 'no instance of the generator was found with that edit' };
      },
    };
    return maker;
  };
}

function differs(one: Configuration, other: Configuration): boolean {
  return configurationKey(one) !== configurationKey(other);
}

function failureOf(reason: 'none' | 'timeout', { excluded }: Drawer): GenerationFailure {
  if (reason === 'timeout') return { status: 'generator-timeout' };
  return { status: excluded > 0 ? 'generator-exhausted' : 'generator-unsat' };
}
