import { existsSync, readdirSync } from 'node:fs';
import { extname, join, resolve } from 'node:path';
import { parseArgsStringToArgv } from 'string-argv';
import { definitionOf, GOAL_KINDS } from '../evaluation/index.js';
import { InputError, type Place } from '../support/errors.js';
import { checkLayer, type Layer, type LayerSource } from './layer.js';
import { UPSTREAM_IGNORED, UPSTREAM_RENAMED, UPSTREAM_SOLVERS } from './upstream-keys.js';

/** What upstream's `setup.py` assumes where ours differs. */
export const UPSTREAM_DEFAULTS = {
  seed: 42,
  budget: 2000,
  minTime: 0,
  generatorTime: 300,
  memory: '8GB',
  confirm: 'off',
  jobs: 1,
  oracleTime: 3600,
} as const;

const NUMERIC = new Set(['budget', 'jobs', 'runsPerInstance', 'seed']);

/** Turns the keys of upstream AutoIG's `config.json`, or the flags of its `setup.py`, into ours. */
export function upstreamLayer(input: Readonly<Record<string, unknown>>, source: LayerSource): Layer {
  const given = new Map(Object.entries(input).filter(([, value]) => value !== null && value !== undefined));
  const ours: Record<string, unknown> = {};
  const places: Record<string, Place> = { ...source.places };
  const notes: string[] = [];
  const take = (from: string, to: string, value: unknown): void => {
    ours[to] = NUMERIC.has(to) && typeof value === 'string' && /^-?\d+$/.test(value) ? Number(value) : value;
    if (places[from]) places[to] = places[from];
    given.delete(from);
  };

  const goal = GOAL_KINDS.find((kind) => kind === given.get('instanceSetting'));
  for (const [theirs, role] of Object.entries(UPSTREAM_SOLVERS)) {
    if (goal && !definitionOf(goal).roles.some((own) => own === role)) {
      const unused = [theirs, `${theirs}Flags`].filter((key) => given.get(key));
      for (const key of unused) notes.push(`${key} has no meaning in a ${goal} run, here or upstream.`);
      given.delete(theirs);
      given.delete(`${theirs}Flags`);
      continue;
    }
    const flags = parseArgsStringToArgv(String(given.get(`${theirs}Flags`) ?? ''));
    const hadFlags = given.delete(`${theirs}Flags`);
    // Upstream follows the model's search annotation unless the flags say otherwise.
    const freeSearch = flags.includes('-f') || flags.includes('--free-search');
    if (given.has(theirs)) take(theirs, role, { name: given.get(theirs), flags, freeSearch });
    else if (hadFlags && flags.length > 0)
      throw new InputError(`${theirs}Flags needs ${theirs}`, places[`${theirs}Flags`]);
  }
  for (const [key, value] of [...given]) {
    if (Object.hasOwn(UPSTREAM_IGNORED, key)) notes.push(`${key} has no meaning here: ${UPSTREAM_IGNORED[key]}.`);
    else take(key, Object.hasOwn(UPSTREAM_RENAMED, key) ? UPSTREAM_RENAMED[key] : key, value);
  }
  return checkLayer(ours, { ...source, places, notes });
}

/** A `config.json` lies in upstream's own run directory, beside copies of the models, and names both absolutely. */
export function adoptUpstreamDirectory(layer: Layer, directory: string): Layer {
  const settings = { ...layer.settings };
  const notes = [...layer.notes];
  for (const key of ['problem', 'generator', 'repair'] as const) {
    const path = settings[key];
    const copy = join(directory, `${key}${path ? extname(path) : '.essence'}`);
    if ((path ? !existsSync(path) : key === 'repair') && existsSync(copy)) {
      settings[key] = copy;
      notes.push(`Using ${copy} as the ${key} model.`);
    }
  }
  if (
    settings.out &&
    (settings.out === resolve(directory) || (existsSync(settings.out) && readdirSync(settings.out).length > 0))
  ) {
    notes.push('runDir is not empty, so this run gets a directory of its own; --out chooses it.');
    settings.out = undefined;
  }
  return { ...layer, settings, notes };
}
