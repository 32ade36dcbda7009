import { parseArgsStringToArgv } from 'string-argv';
import { parameterSetting } from '../generation/space.js';
import { checkLayer, type Layer, mergeLayers } from '../settings/layer.js';
import { UPSTREAM_DEFAULTS, upstreamLayer } from '../settings/upstream.js';
import { UPSTREAM_KEYS } from '../settings/upstream-keys.js';
import { InputError } from '../support/errors.js';

/** Options as commander parsed them. Most are experiment keys already. */
export interface Flags {
  readonly set?: Readonly<Record<string, string>>;
  readonly solverFlags?: string;
  readonly favouredFlags?: string;
  readonly baseFlags?: string;
  readonly [key: string]: unknown;
}

/** Puts command-line flags on top of the settings of a file, if there is one. */
export function applyFlags(flags: Flags, file?: Layer): Layer {
  const source = { directory: process.cwd() };
  const { set, solverFlags, favouredFlags, baseFlags, ...keys } = flags;
  const entries = Object.entries(keys);
  const upstream = entries.filter(([key]) => UPSTREAM_KEYS.includes(key));
  const own = Object.fromEntries(entries.filter(([key]) => !UPSTREAM_KEYS.includes(key)));
  const parameters =
    set && Object.fromEntries(Object.entries(set).map(([name, text]) => [name, parameterSetting(text)]));

  const layers = file ? [file] : [];
  if (upstream.length > 0) {
    // Without a file this is a setup.py command line, whose --solver means what it means there.
    const solver = file ? {} : { solver: own.solver, solverFlags };
    if (!file) layers.push(checkLayer(UPSTREAM_DEFAULTS, source));
    if (!file) own.solver = undefined;
    layers.push(upstreamLayer({ ...Object.fromEntries(upstream), ...solver }, source));
  }
  const merged = mergeLayers(...layers, checkLayer({ ...own, parameters }, source));

  const settings = { ...merged.settings };
  const words = [
    ['solver', solverFlags],
    ['favoured', favouredFlags],
    ['base', baseFlags],
  ] as const;
  for (const [role, text] of words) {
    const choice = settings[role];
    if (choice && text !== undefined) settings[role] = { ...choice, flags: parseArgsStringToArgv(text) };
    else if (text) throw new InputError(`--${role}-flags needs --${role}`);
  }
  return { ...merged, settings };
}
