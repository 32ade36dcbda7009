import { InputError } from '../support/errors.js';
import { pick, type Random, seededRandom } from '../support/random.js';
import { checkSpace, configure, contains, countValues, isTunable, valueAt } from './scale.js';
import { type Configuration, configurationKey, type Parameter, type ParameterSpace } from './space.js';

/** A space with no more configurations than this is listed when blind draws fail. */
const LISTABLE = 100_000;
/** Blind draws serve when this many of them meet `WITNESSES` allowed configurations. */
const SURVEY_DRAWS = 4000;
const WITNESSES = 8;
/** Draws spent on finding anything allowed in a space that is too large to list. */
const SEARCH_DRAWS = 300_000;
const WALK_STEPS = 100;

/**
 * Draws allowed configurations uniformly, on each parameter's own scale. When nearly everything is forbidden it picks
 * from a list of a small space, and walks through a large one. A draw depends on its arguments alone.
 */
export class Sampler {
  /** Allowed and forbidden configurations together. */
  readonly size: number;
  readonly parameters: readonly Parameter[];
  private readonly tunable: readonly Parameter[];
  private readonly witnesses: Configuration[] = [];
  private readonly blindDraws: number;
  private listed?: readonly { key: string; configuration: Configuration }[];

  constructor(private readonly space: ParameterSpace) {
    checkSpace(space);
    this.parameters = space.parameters;
    this.tunable = space.parameters.filter(isTunable);
    this.size = this.tunable.reduce((size, parameter) => size * countValues(parameter), 1);
    const random = seededRandom(0, 'survey');
    this.survey(SURVEY_DRAWS, () => this.draw(random));
    const isSparse = this.witnesses.length < WITNESSES;
    this.blindDraws = isSparse ? 0 : Math.min(this.size, this.size <= LISTABLE ? 200 : SURVEY_DRAWS);
    if (this.size <= LISTABLE) {
      if (this.witnesses.length > 0 || this.list().length > 0) return;
      throw new InputError('the conditions on the parameters (where) forbid every configuration in their ranges');
    }
    if (isSparse) this.survey(SEARCH_DRAWS, () => this.drawSpecial(random));
    if (this.witnesses.length === 0) {
      throw new InputError(
        `the conditions on the parameters (where) forbid all of ${SEARCH_DRAWS} sampled configurations; narrow the ranges to values that meet them`,
      );
    }
  }

  allows(configuration: Configuration): boolean {
    return !this.space.isForbidden?.(configuration);
  }

  /** The distinct ones that this space contains and allows, without any values that it has no parameter for. */
  admit(configurations: readonly Configuration[]): Configuration[] {
    const admitted = configurations
      .map((given) =>
        configure(this.parameters, (parameter) =>
          isTunable(parameter) ? given[parameter.name] : valueAt(parameter, 0),
        ),
      )
      .filter((own) => this.parameters.every((parameter) => contains(parameter, own[parameter.name])))
      .filter((own) => this.allows(own));
    return [...new Map(admitted.map((own) => [configurationKey(own), own])).values()];
  }

  any(random: Random): Configuration {
    return this.sample(random, () => false) ?? this.witnesses[0];
  }

  /** Nothing when every allowed configuration seems to be excluded. */
  sample(
    random: Random,
    isExcluded: (key: string, configuration: Configuration) => boolean,
  ): Configuration | undefined {
    for (let draw = 0; draw < this.blindDraws; draw++) {
      const configuration = this.draw(random);
      if (this.allows(configuration) && !isExcluded(configurationKey(configuration), configuration))
        return configuration;
    }
    if (this.size <= LISTABLE) {
      const left = this.list().filter(({ key, configuration }) => !isExcluded(key, configuration));
      return left.length > 0 ? pick(random, left).configuration : undefined;
    }
    let configuration = pick(random, this.witnesses);
    for (let walk = 0; walk < 50; walk++) {
      configuration = this.walk(walk % 10 === 9 ? pick(random, this.witnesses) : configuration, random);
      if (!isExcluded(configurationKey(configuration), configuration)) return configuration;
    }
    return undefined;
  }

  private survey(draws: number, draw: () => Configuration): void {
    for (let count = 0; count < draws && this.witnesses.length < WITNESSES; count++) {
      const configuration = draw();
      if (this.allows(configuration)) this.witnesses.push(configuration);
    }
  }

  private draw(random: Random): Configuration {
    return configure(this.parameters, (parameter) => valueAt(parameter, random()));
  }

  /** Favours what tight conditions tend to ask for: small values, bounds and equal values. */
  private drawSpecial(random: Random): Configuration {
    const skew = 1 + 8 * random();
    const earlier: Configuration[string][] = [];
    return configure(this.parameters, (parameter) => {
      const copy = earlier.length > 0 && random() < 0.3 ? pick(random, earlier) : undefined;
      const position = random() < 0.1 ? Math.round(random()) : random() ** skew;
      const value = copy !== undefined && contains(parameter, copy) ? copy : valueAt(parameter, position);
      earlier.push(value);
      return value;
    });
  }

  private list(): readonly { key: string; configuration: Configuration }[] {
    this.listed ??= Array.from({ length: this.size }, (_, number) => {
      let rest = number;
      return configure(this.parameters, (parameter) => {
        const digit = rest % countValues(parameter);
        rest = Math.floor(rest / countValues(parameter));
        return 'values' in parameter ? parameter.values[digit] : parameter.min + digit;
      });
    })
      .filter((configuration) => this.allows(configuration))
      .map((configuration) => ({ key: configurationKey(configuration), configuration }));
    return this.listed;
  }

  /** Moves a few parameters at a time, often by the same amount, which keeps equalities and sums. */
  private walk(start: Configuration, random: Random): Configuration {
    let current = start;
    for (let step = 0; step < WALK_STEPS; step++) {
      const next = { ...current };
      const leader = pick(random, this.tunable);
      const shift = Math.floor(Math.min(countValues(leader), 2 ** 31) ** random()) * (random() < 0.5 ? -1 : 1);
      const share = random();
      const moved = this.tunable.filter((parameter) => parameter === leader || random() < share);
      const opposed = random() < 0.5 ? leader : undefined;
      for (const parameter of moved) {
        next[parameter.name] =
          parameter.kind === 'integer'
            ? Number(current[parameter.name]) + (parameter === opposed ? -shift : shift)
            : valueAt(parameter, random());
      }
      if (moved.every((parameter) => contains(parameter, next[parameter.name])) && this.allows(next)) current = next;
    }
    return current;
  }
}

const samplers = new WeakMap<ParameterSpace, Sampler>();

/** A uniformly drawn configuration that the space allows. Throws an InputError when it allows none. */
export function sampleConfiguration(space: ParameterSpace, random: Random): Configuration {
  const sampler = samplers.get(space) ?? new Sampler(space);
  samplers.set(space, sampler);
  return sampler.any(random);
}
