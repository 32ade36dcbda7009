import { compile, readSpecification, type Specification, violation } from '../essence/index.js';
import { printValue } from '../essence/printing.js';
import { type Configuration, configurationKey, type ParameterValue } from '../racing/space.js';
import { Solver } from '../solver/index.js';
import { formatPlace, InputError } from '../support/errors.js';
import { seededRandom } from '../support/random.js';
import { didYouMean } from '../support/suggest.js';
import type { Deadline } from './deadline.js';
import { binderOf } from './essence/bindings.js';
import type { Given } from './language.js';
import { Search } from './sampling/search.js';
import type { GenerationFailure } from './types.js';

const PREFIX = 'repaired_';

/**
 * A repair model: an Essence model that takes a configuration as its givens, and has a find `repaired_NAME` for each
 * parameter that it changes.
 */
export class Repair {
  private readonly specification: Specification;
  private readonly bind: ReturnType<typeof binderOf>;

  /** Reads the model. Throws unless its givens and `repaired_` finds match the generator's givens in name and type. */
  constructor(path: string, givens: readonly Given[]) {
    this.specification = readSpecification(path);
    this.bind = binderOf(this.specification);
    const repairedFinds = this.specification.finds.filter(({ name }) => name.startsWith(PREFIX));
    if (repairedFinds.length === 0)
      throw new InputError(`a repair model needs a find named ${PREFIX}PARAMETER`, { file: path });
    const known = givens.map(({ name }) => name);
    const mentioned = [
      ...this.specification.givens,
      ...repairedFinds.map((find) => ({ ...find, name: find.name.slice(PREFIX.length) })),
    ];
    for (const { name, place, type } of mentioned) {
      const given = givens.find((candidate) => candidate.name === name);
      if (!given) throw new InputError(`the generator has no parameter "${name}".${didYouMean(name, known)}`, place);
      if (given.domain.kind === 'real' || (type.kind === 'int') !== (given.domain.kind === 'integer')) {
        throw new InputError(`"${name}" has another type in the generator`, place);
      }
    }
  }

  /**
   * Repairs a configuration. The seed depends only on the configuration, so it is always repaired in the same way and
   * its history of candidates stays valid.
   */
  apply(asked: Configuration, deadline: Deadline): { readonly configuration: Configuration } | GenerationFailure {
    const ordered = withOrderedPairs(asked);
    const givens = this.bind(ordered);
    const broken = violation(this.specification, givens);
    if (broken) return { status: 'generator-unsat', reason: `${formatPlace(broken.place)}: ${broken.reason}` };
    const { model, finds } = compile(this.specification, givens, { deadline: deadline.end });
    const search = new Search(
      new Solver(model),
      model,
      finds.map(({ variables }) => variables),
    );
    const found = search.run(seededRandom(0, 'repair', configurationKey(asked)), deadline);
    if (found === 'timeout') return { status: 'generator-timeout', reason: 'the repair model was not solved in time' };
    if (found === 'none') return { status: 'generator-unsat', reason: 'the repair model has no solution' };
    const configuration: Record<string, ParameterValue> = { ...ordered };
    for (const { name, decode } of finds.filter((find) => find.name.startsWith(PREFIX))) {
      const value = decode(found.solution);
      configuration[name.slice(PREFIX.length)] = typeof value === 'object' ? printValue(value) : value;
    }
    return { configuration };
  }
}

/** Swaps `x_min` with `x_max`, and `xMin` with `xMax`, where they are the wrong way round. */
function withOrderedPairs(configuration: Configuration): Configuration {
  const ordered = { ...configuration };
  for (const [name, min] of Object.entries(configuration)) {
    const partner = name.replace(/(_m|M)in$/, '$1ax');
    const max = configuration[partner];
    if (typeof min === 'number' && typeof max === 'number' && min > max) [ordered[name], ordered[partner]] = [max, min];
  }
  return ordered;
}
