// Builds the tuner's parameter space from a generator's givens and the user's settings, and checks those settings.

import { sampleConfiguration } from '../racing/sampler.js';
import type { Configuration, Parameter, ParameterSpace, ParameterValue } from '../racing/space.js';
import { sizeOf, valuesOf } from '../solver/index.js';
import type { Range } from '../solver/model.js';
import { formatPlace, InputError, type Place } from '../support/errors.js';
import { seededRandom } from '../support/random.js';
import { didYouMean } from '../support/suggest.js';
import { spanOf } from '../support/words.js';
import type { GeneratorModel, Given, Violation } from './language.js';
import type { GeneratorOptions, ParameterSetting } from './types.js';

/**
 * An integer domain with holes becomes an ordinal parameter if it has at most this many values. A larger one is tuned
 * as a range, and the configurations that fall in its holes are forbidden.
 */
const MAX_ORDINAL_VALUES = 1000;

export type ParameterSource = Pick<GeneratorModel, 'path' | 'givens' | 'read' | 'violation'>;

type Settings = Pick<GeneratorOptions, 'parameters' | 'places' | 'repairPath'>;

/** Turns each given into a parameter to tune, narrowed by the user's settings. */
export function parameterSpace(
  source: ParameterSource,
  { parameters: settings = {}, places, repairPath }: Settings,
): ParameterSpace {
  const placeOf = (name: string): Place | undefined => places?.[`parameters.${name}`];
  for (const name of Object.keys(settings)) givenNamed(source, name, placeOf(name));
  const parameters = source.givens.map((given) => {
    const setting = Object.hasOwn(settings, given.name) ? settings[given.name] : {};
    return parameterOf(source, given, setting, placeOf(given.name) ?? given.place);
  });
  // With a repair model nothing is forbidden, because its job is to repair what a `where` would forbid.
  if (repairPath) return { parameters };
  requireAllowedConfiguration(source, parameters);
  return { parameters, isForbidden: (configuration) => source.violation(configuration) !== undefined };
}

/** Parses the text after `name=` in `--set name=...`. */
export function parameterSetting(text: string): ParameterSetting {
  const range = spanOf(text);
  if (range) return { range };
  if (text === 'true' || text === 'false') return text === 'true';
  return /^-?\d+$/.test(text) ? Number(text) : text;
}

/**
 * Reads a text such as `5..20` as a range if the given is a number. For any other given it is a value, such as a set.
 */
export function settingFor({ domain }: Given, written: ParameterSetting): ParameterSetting {
  const range = typeof written === 'string' && 'ranges' in domain && spanOf(written);
  return range ? { range } : written;
}

export function givenNamed({ givens, path }: ParameterSource, name: string, place?: Place): Given {
  const given = givens.find((candidate) => candidate.name === name);
  if (given) return given;
  const names = givens.map((candidate) => candidate.name);
  const advice =
    didYouMean(name, names) || (names.length > 0 ? ` The parameters are ${names.join(', ')}.` : ' There are none.');
  throw new InputError(`there is no parameter "${name}".${advice}`, place ?? { file: path });
}

/** Reads a value that the user has fixed a given to. Throws unless the value is in the given's domain. */
export function fixedValue(
  source: ParameterSource,
  given: Given,
  written: ParameterValue,
  place?: Place,
): ParameterValue {
  const { name, domain } = given;
  let value = written;
  try {
    if (typeof written === 'string' || domain.kind === 'other') value = source.read(given, String(written));
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new InputError(`${error.reason.replace(/\.$/, '')} (it takes ${describeDomain(given)})`, place);
  }
  if (domain.kind === 'other') return value;
  const allowed =
    domain.kind === 'choice'
      ? domain.values.includes(value)
      : typeof value === 'number' &&
        (domain.kind === 'real' ? Number.isFinite(value) : Number.isSafeInteger(value)) &&
        domain.ranges.some(([min, max]) => min <= value && value <= max);
  if (!allowed) throw new InputError(`"${name}" cannot be ${written}: it takes ${describeDomain(given)}`, place);
  return value;
}

export function describeDomain({ domain }: Given): string {
  if (domain.kind === 'other') return domain.description;
  if (domain.kind === 'choice') return domain.values.join(', ');
  const end = (bound: number): string => (Number.isFinite(bound) ? String(bound) : '');
  const ranges = domain.ranges.map(([min, max]) => (min === max ? String(min) : `${end(min)}..${end(max)}`)).join(', ');
  const numbers = domain.kind === 'real' ? 'number' : 'integer';
  return ranges === '..' ? `any ${numbers}` : `the ${numbers}s ${ranges}`;
}

function parameterOf(source: ParameterSource, given: Given, written: ParameterSetting, place: Place): Parameter {
  const { name, domain } = given;
  const setting = settingFor(given, written);
  const fail = (reason: string): never => {
    throw new InputError(reason, place);
  };
  const { range, log, values } =
    typeof setting === 'object' ? setting : { range: undefined, log: undefined, values: [setting] };
  if (values) {
    if (range || log) fail(`"${name}" has a list of values, so it can have no range or log scale`);
    if (values.length === 0) fail(`the list of values for "${name}" is empty`);
    return parameterOver(given, [...new Set(values.map((value) => fixedValue(source, given, value, place)))]);
  }
  if (domain.kind === 'choice' || domain.kind === 'other') {
    if (range || log) fail(`"${name}" is not a number, so it can have no range or log scale. List its values instead.`);
    if (domain.kind === 'choice' && domain.values.length > 0) return parameterOver(given, domain.values);
    if (domain.kind === 'choice') return fail(`the domain of "${name}" is empty`);
    return fail(
      `"${name}" is ${domain.description}, which cannot be tuned. Give it a value, or a list of values, under "parameters".`,
    );
  }
  if (domain.ranges.length === 0) throw new InputError(`the range of "${name}" is empty`, given.place);
  const ranges = range ? narrowed(given, domain.ranges, range, fail) : domain.ranges;
  const [min, max] = [ranges[0][0], ranges[ranges.length - 1][1]];
  if (!Number.isFinite(min) || !Number.isFinite(max)) {
    fail(
      `"${name}" is not bounded on both sides, so it cannot be tuned. ` +
        'Bound it in the generator, or give it a range or a value under "parameters".',
    );
  }
  if (log && min <= 0) fail(`"${name}" starts at ${min}, and a log scale needs a range above 0`);
  if (domain.kind === 'integer' && ranges.length > 1 && sizeOf(ranges) <= MAX_ORDINAL_VALUES && !log) {
    return parameterOver(given, valuesOf(ranges));
  }
  return { kind: domain.kind, name, min, max, ...(log && { log }), ...allowedBeyond(domain.ranges, min, max) };
}

function parameterOver({ name, domain }: Given, values: readonly ParameterValue[]): Parameter {
  if (domain.kind === 'choice' || domain.kind === 'other') return { kind: 'categorical', name, values };
  const numbers = values.map(Number).sort((a, b) => a - b);
  if (numbers.length > 1) return { kind: 'ordinal', name, values: numbers };
  const [only] = numbers;
  return { kind: domain.kind, name, min: only, max: only, ...allowedBeyond(domain.ranges, only, only) };
}

/** Gives the ends of the declared domain as `allowed`, if the domain is wider than the tuned range `min..max`. */
function allowedBeyond(domain: readonly Range[], min: number, max: number): { allowed?: Range } {
  const allowed: Range = [domain[0][0], domain[domain.length - 1][1]];
  return allowed[0] < min || allowed[1] > max ? { allowed } : {};
}

function narrowed(
  given: Given,
  ranges: readonly Range[],
  [low, high]: Range,
  fail: (reason: string) => never,
): Range[] {
  const subject = `the range ${low}..${high} of "${given.name}"`;
  if (!(low <= high)) fail(`${subject} is empty`);
  if (given.domain.kind === 'integer' && !(Number.isSafeInteger(low) && Number.isSafeInteger(high))) {
    fail(`${subject} must be of whole numbers`);
  }
  const inside = ranges
    .map(([min, max]): Range => [Math.max(min, low), Math.min(max, high)])
    .filter(([min, max]) => min <= max);
  if (inside.length === 0 || low < ranges[0][0] || high > ranges[ranges.length - 1][1]) {
    fail(`${subject} is too wide: it takes ${describeDomain(given)}`);
  }
  return inside;
}

/** Throws unless the tuner can find an allowed configuration. The error names the line that forbids the most. */
function requireAllowedConfiguration(source: ParameterSource, parameters: readonly Parameter[]): void {
  const lines = new Map<string, { readonly example: Violation; count: number }>();
  let tried = 0;
  const isForbidden = (configuration: Configuration): boolean => {
    const example = source.violation(configuration);
    if (!example) return false;
    const line = lines.get(formatPlace(example.place)) ?? { example, count: 0 };
    lines.set(formatPlace(example.place), line);
    line.count++;
    tried++;
    return true;
  };
  try {
    sampleConfiguration({ parameters, isForbidden }, seededRandom(0, 'where'));
  } catch (error) {
    const [worst] = [...lines.values()].sort((a, b) => b.count - a.count);
    if (!worst || !(error instanceof InputError) || error.place) throw error;
    const share = worst.count === tried ? 'all' : `${Math.floor((100 * worst.count) / tried)}%`;
    throw new InputError(
      `no allowed configuration was found in the parameters' ranges. This line rules out ${share} of those tried, ` +
        `for example: ${worst.example.reason}`,
      worst.example.place,
    );
  }
}
