// Configurations for the trials of a comparison that no tuner chooses. Each is close to one that has given an instance.
import { sampleCorrelation } from 'simple-statistics';
import { Sampler } from '../racing/sampler.js';
import { clamp, configure, positionOf, valueAt } from '../racing/scale.js';
import type { Configuration, Parameter, ParameterSpace, ParameterValue } from '../racing/space.js';
import { ranks } from '../racing/statistics.js';
import type { Evaluation, Region } from '../store/records.js';
import { pick, type Random } from '../support/random.js';
import { liesIn } from './rules.js';

/** Each number moves by up to this share of its range, so that trials do not repeat a few configurations. */
const JITTER = 0.04;
/** A configuration that the space forbids is drawn again up to this often. */
const DRAWS = 20;
/** A parameter is taken to decide a feature if their rank correlation is this many standard errors from 0. */
const STANDARD_ERRORS = 3;
/** A correlation above this counts however few the instances are. */
const SURE_CORRELATION = 0.9;
/** A parameter that correlates this strongly with the time is always kept, and a weaker one in proportion. */
const KEPT_CORRELATION = 0.5;
/** Correlations are taken over this many of the latest trials. */
const MOST_CORRELATED = 200;
/** Each trial in a row that found nothing in a region adds this chance of copying any other parameter too. */
const COPY_CHANCE_PER_MISS = 0.2;

export class Configurations {
  private readonly sampler: Sampler;

  /** `kept` names a sample and its sizes, which are never drawn again. Over their whole ranges, most instances are hopeless. */
  constructor(
    private readonly space: ParameterSpace,
    private readonly kept: readonly string[],
  ) {
    this.sampler = new Sampler(space);
  }

  /**
   * That of an instance in the band, or of any that was timed while there is none. Each parameter is drawn again unless
   * it seems to decide the time, so the new instance is another kind that is about as hard.
   */
  elsewhere(evaluations: readonly Evaluation[], random: Random): Configuration {
    const timed = evaluations.filter(({ timings }) => timings);
    const accepted = timed.filter(({ status }) => status === 'compared');
    if (timed.length === 0) return this.sampler.any(random);
    const { configuration } = pick(random, accepted.length > 0 ? accepted : timed);
    const measured = evaluations.slice(-MOST_CORRELATED).filter(({ difficulty }) => difficulty !== undefined);
    return this.allowed(configuration, (parameter) => {
      const value = configuration[parameter.name];
      const strength = correlationOf(parameter, value, measured, ({ difficulty = 0 }) => difficulty);
      const isKept = this.kept.includes(parameter.name) || random() < strength / KEPT_CORRELATION;
      return isKept ? jittered(parameter, value, random) : valueAt(parameter, random());
    });
  }

  /**
   * That of any instance, with the parameters that decide the region's features taken from an instance inside it. If
   * all were taken from there, the new instance would inherit the true cause of a gap, and a wrong rule would pass.
   */
  within(region: Region, evaluations: readonly Evaluation[], misses: number, random: Random): Configuration {
    const inside = evaluations.filter(({ features }) => liesIn(region, features));
    const unaimed = evaluations.filter((evaluation) => !evaluation.region);
    if (inside.length === 0 || unaimed.length === 0) return this.elsewhere(evaluations, random);
    const [model, base] = [inside, unaimed].map((some) => pick(random, some).configuration);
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

function decides(parameter: Parameter, value: ParameterValue, feature: string, evaluations: readonly Evaluation[]) {
  const known = evaluations.slice(-MOST_CORRELATED).filter(({ features }) => Number.isFinite(features[feature]));
  const strength = correlationOf(parameter, value, known, ({ features }) => features[feature]);
  return strength > Math.min(SURE_CORRELATION, STANDARD_ERRORS / Math.sqrt(known.length));
}

/** The size of a rank correlation. For a categorical parameter it is that of having this value or another. */
function correlationOf(
  parameter: Parameter,
  value: ParameterValue,
  evaluations: readonly Evaluation[],
  quantity: (evaluation: Evaluation) => number,
): number {
  if (evaluations.length < 2) return 0;
  const positions = evaluations.map(({ configuration: { [parameter.name]: own } }) =>
    parameter.kind === 'categorical' ? Number(own === value) : positionOf(parameter, own),
  );
  return Math.abs(sampleCorrelation(ranks(positions), ranks(evaluations.map(quantity)))) || 0;
}
