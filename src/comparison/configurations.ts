// Configurations for the trials of a comparison that no tuner chooses. Each is close to one that has given an instance.
import { sampleCorrelation } from 'simple-statistics';
import { Sampler } from '../racing/sampler.js';
import { clamp, configure, positionOf, valueAt } from '../racing/scale.js';
import type { Configuration, Parameter, ParameterSpace, ParameterValue } from '../racing/space.js';
import { ranks } from '../racing/statistics.js';
import type { Region } from '../store/records.js';
import { pick, type Random } from '../support/random.js';
import type { TimedInstance } from './instances.js';
import { liesIn } from './rules.js';

/** Each number moves by up to this share of its range, so that trials do not repeat a few configurations. */
const JITTER = 0.04;
/** A configuration that the space forbids is drawn again up to this often. */
const DRAWS = 20;
/** A parameter is taken to decide a feature if their rank correlation is this many standard errors from 0. */
const STANDARD_ERRORS = 3;
/** Each trial in a row that found nothing in a region adds this chance of copying any other parameter too. */
const COPY_CHANCE_PER_MISS = 0.2;

export class Configurations {
  private readonly sampler: Sampler;

  /** `sizes` are the parameters that make instances larger. Over their whole ranges, most instances are hopeless. */
  constructor(
    private readonly space: ParameterSpace,
    private readonly sizes: readonly string[],
  ) {
    this.sampler = new Sampler(space);
  }

  /** That of some instance, with about half of its parameters drawn again. */
  elsewhere(instances: readonly TimedInstance[], random: Random): Configuration {
    if (instances.length === 0) return this.sampler.any(random);
    const { configuration } = pick(random, instances).evaluation;
    return this.allowed(configuration, (parameter) =>
      random() < 0.5 && !this.sizes.includes(parameter.name)
        ? valueAt(parameter, random())
        : jittered(parameter, configuration[parameter.name], random),
    );
  }

  /**
   * That of any instance, with the parameters that decide the region's features taken from an instance inside it. If
   * all were taken from there, the new instance would inherit the true cause of a gap, and a wrong rule would pass.
   */
  within(region: Region, instances: readonly TimedInstance[], misses: number, random: Random): Configuration {
    const inside = instances.filter(({ evaluation }) => liesIn(region, evaluation.features));
    const unaimed = instances.filter(({ evaluation }) => !evaluation.region);
    if (inside.length === 0 || unaimed.length === 0) return this.elsewhere(instances, random);
    const [model, base] = [inside, unaimed].map((some) => pick(random, some).evaluation.configuration);
    return this.allowed(model, (parameter) => {
      const isCopied =
        random() < COPY_CHANCE_PER_MISS * misses ||
        region.conditions.some(({ feature }) => decides(parameter, model[parameter.name], feature, unaimed));
      return jittered(parameter, (isCopied ? model : base)[parameter.name], random);
    });
  }

  private allowed(fallback: Configuration, choose: (parameter: Parameter) => ParameterValue): Configuration {
    for (let draw = 0; draw < DRAWS; draw++) {
      const configuration = configure(this.space.parameters, choose);
      if (this.sampler.allows(configuration)) return configuration;
    }
    return fallback;
  }
}

function jittered(parameter: Parameter, value: ParameterValue, random: Random): ParameterValue {
  if (parameter.kind === 'categorical') return value;
  return valueAt(parameter, clamp(positionOf(parameter, value) + JITTER * (2 * random() - 1), 0, 1));
}

/** Of a categorical parameter, it is having this value or another that may decide the feature. */
function decides(
  parameter: Parameter,
  value: ParameterValue,
  feature: string,
  instances: readonly TimedInstance[],
): boolean {
  const known = instances
    .map(({ evaluation }) => evaluation)
    .filter(({ features }) => Number.isFinite(features[feature]));
  if (known.length < 2) return false;
  const positions = known.map(({ configuration: { [parameter.name]: own } }) =>
    parameter.kind === 'categorical' ? Number(own === value) : positionOf(parameter, own),
  );
  const correlation = sampleCorrelation(ranks(positions), ranks(known.map(({ features }) => features[feature])));
  return Math.abs(correlation) * Math.sqrt(known.length - 1) > STANDARD_ERRORS || Math.abs(correlation) > 0.9;
}
