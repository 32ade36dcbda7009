import { homedir } from 'node:os';
import { join, resolve } from 'node:path';
import type { z } from 'zod';
import { baseKeys, solverKeys } from '../evaluation/index.js';
import { InputError, type Place } from '../support/errors.js';
import { isFile } from '../support/files.js';
import { parseAsMeant } from '../support/spelling.js';
import { didYouMean } from '../support/suggest.js';
import { isSolverPath } from '../targets/commands.js';
import { withParameterFile } from '../targets/solvers/parameter-file.js';
import { withBaseKeys } from './base-list.js';
import { bundledNames } from './bundled.js';
import { EXPERIMENT_KEYS, experimentSchema, NESTED_KEYS, type Settings } from './schema.js';

/** What `generator` says when instances come `from` samples. */
export const SAMPLES = 'samples';

/** Settings from one source (a file, the flags, a program), with absolute paths. */
export interface Layer {
  readonly settings: Settings;
  /** Where each key was written, by dotted path. */
  readonly places: Readonly<Record<string, Place>>;
  readonly notes: readonly string[];
}

export interface LayerSource {
  /** Relative paths start here. */
  readonly directory: string;
  readonly places?: Layer['places'];
  readonly notes?: Layer['notes'];
}

export function checkLayer(input: unknown, { directory, places = {}, notes = [] }: LayerSource): Layer {
  const parsed = parseKeys(experimentSchema, input, places, { outer: EXPERIMENT_KEYS, nested: NESTED_KEYS });
  const settings = withAbsolutePaths(withBaseKeys(parsed), directory);
  const allNotes = [...notes];
  // A run keeps what an `.mpc` file said, so that it does not depend on that file.
  for (const key of solverKeys(settings)) {
    const read = settings[key] && withParameterFile(settings[key]);
    settings[key] = read?.choice;
    allNotes.push(...(read?.notes ?? []));
  }
  const { threshold = 0 } = settings;
  if (threshold > 0 && threshold < 1)
    allNotes.push(`The threshold is a percentage, so it is read as ${threshold}%, and not as a share of 1.`);
  return { settings, places: { ...places, ...listedPlaces(settings, places) }, notes: allNotes };
}

/** The keys to suggest for a misspelt one: at the top of a file, and inside another key. */
interface KnownKeys {
  readonly outer: readonly string[];
  readonly nested: readonly string[];
}

/** Checks settings against their schema. The error names the key that is wrong, and the line on which it stands. */
export function parseKeys<Keys>(
  schema: z.ZodType<Keys>,
  input: unknown,
  places: Layer['places'],
  known: KnownKeys,
): Keys {
  const parsed = parseAsMeant(schema, input);
  if (parsed.success) return parsed.data;
  const { path, message } = explain(parsed.error.issues, [], known);
  const prefixes = path.map((_, dropped) => path.slice(0, path.length - dropped).join('.'));
  const place = [...prefixes, ''].map((key) => places[key]).find((found) => found !== undefined);
  throw new InputError(message, place);
}

/** Where each base solver of a list was written, by its own key. */
function listedPlaces(settings: Settings, places: Layer['places']): Layer['places'] {
  const found = baseKeys(settings).map((key, index) => [key, places[`base.${index}`] ?? places.base]);
  return Object.fromEntries(found.filter(([, place]) => place));
}

/** Later layers win. `parameters`, `rename` and `slurm` merge key by key. */
export function mergeLayers(...layers: readonly Layer[]): Layer {
  const settings: Settings = {};
  for (const layer of layers) {
    const { parameters, rename, slurm, ...plain } = layer.settings;
    // A layer that says where instances come from replaces what earlier ones said of another source.
    if (
      (plain.from && settings.generator && settings.generator !== SAMPLES) ||
      (plain.generator && plain.generator !== SAMPLES && settings.from)
    ) {
      for (const key of ['generator', 'repair', 'rename', 'parameters', 'from', 'keep', 'rules'] as const)
        delete settings[key];
    }
    if (plain.base) for (const key of baseKeys(settings).slice(1)) delete settings[key];
    Object.assign(settings, definedKeys(plain));
    if (parameters) settings.parameters = { ...settings.parameters, ...parameters };
    if (rename) settings.rename = { ...settings.rename, ...rename };
    if (slurm) settings.slurm = { ...settings.slurm, ...slurm };
  }
  return {
    settings,
    places: Object.assign({}, ...layers.map((layer) => layer.places)),
    notes: layers.flatMap((layer) => layer.notes),
  };
}

/** A key that is present but undefined must not hide a value from further down. */
export function definedKeys<Keys extends object>(settings: Keys): Keys {
  return Object.fromEntries(Object.entries(settings).filter(([, value]) => value !== undefined)) as Keys;
}

export function absolutePath(path: string, directory: string): string {
  return /^~[/\\]/.test(path) ? join(homedir(), path.slice(2)) : resolve(directory, path);
}

/** A solver's name as it is, or the absolute path of its file. */
export function solverName(name: string, directory: string): string {
  return isSolverPath(name) ? absolutePath(name, directory) : name;
}

export function withAbsolutePaths(settings: Settings, directory: string): Settings {
  const result = { ...settings };
  for (const key of ['problem', 'against', 'generator'] as const) {
    const value = settings[key];
    if (value === undefined || (key === 'generator' && value === SAMPLES && settings.from)) continue;
    const bundled = bundledNames().find((name) => name === value.toLowerCase());
    result[key] = bundled ?? absolutePath(value, directory);
  }
  for (const key of ['repair', 'rules', 'seedFrom', 'out'] as const) {
    if (settings[key] !== undefined) result[key] = absolutePath(settings[key], directory);
  }
  for (const key of ['from', 'data'] as const) {
    if (settings[key]) result[key] = settings[key].map((path) => absolutePath(path, directory));
  }
  if (settings.check)
    result.check = settings.check.map((word) =>
      isFile(absolutePath(word, directory)) ? absolutePath(word, directory) : word,
    );
  for (const key of solverKeys(settings)) {
    const choice = settings[key];
    if (choice) result[key] = { ...choice, name: solverName(choice.name, directory) };
  }
  return result;
}

function explain(
  issues: readonly z.core.$ZodIssue[],
  parent: readonly string[],
  known: KnownKeys,
): { path: string[]; message: string } {
  // A misspelt key is the likeliest cause of whatever else is wrong.
  const issue = issues.find(({ code }) => code === 'unrecognized_keys') ?? issues[0];
  const path = [...parent, ...issue.path.map(String)];
  if (issue.code === 'unrecognized_keys') {
    const [key] = issue.keys;
    const hint = didYouMean(key, path.length === 0 ? known.outer : known.nested);
    return { path: [...path, key], message: `unknown key "${[...path, key].join('.')}".${hint}` };
  }
  if (issue.code === 'invalid_union') {
    const wrongShape = ({ code, path: inner }: z.core.$ZodIssue): boolean =>
      inner.length === 0 && (code === 'invalid_type' || code === 'invalid_union');
    const meant = issue.errors.find((branch) => !branch.some(wrongShape));
    if (meant) return explain(meant, path, known);
  }
  if (path.length === 0) return { path, message: 'expected a mapping of settings, such as "solver: chuffed"' };
  const cause =
    issue.code === 'invalid_value'
      ? `expected one of ${issue.values.join(', ')}`
      : issue.message.replace(/^Invalid input: /, '');
  return { path, message: `${path.join('.')}: ${cause}` };
}
