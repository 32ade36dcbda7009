import { parseArgsStringToArgv } from 'string-argv';
import { baseKeys, type SolverKey } from '../evaluation/index.js';
import { parameterSetting } from '../generation/space.js';
import { checkLayer, type Layer, mergeLayers } from '../settings/layer.js';
import { UPSTREAM_DEFAULTS, upstreamLayer } from '../settings/upstream.js';
import { UPSTREAM_KEYS } from '../settings/upstream-keys.js';
import { InputError } from '../support/errors.js';

/** Options as commander parsed them. Most are experiment keys already. */
export interface Flags {
  readonly set?: Readonly<Record<string, string>>;
  readonly dryRun?: boolean;
  readonly solverFlags?: string;
  readonly favouredFlags?: string;
  /** One for each time that the option was given. */
  readonly baseFlags?: string | readonly string[];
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

  // Without a file, upstream's flags are a setup.py command line, whose --solver means what it means there.
  const isSetupLine = upstream.length > 0 && !file;
  const layers = file ? [file] : [];
  if (upstream.length > 0) {
    const solver = isSetupLine ? { solver: own.solver, solverFlags } : {};
    if (isSetupLine) layers.push(checkLayer(UPSTREAM_DEFAULTS, source));
    if (isSetupLine) own.solver = undefined;
    layers.push(upstreamLayer({ ...Object.fromEntries(upstream), ...solver }, source));
  }
  const merged = mergeLayers(...layers, checkLayer({ ...own, parameters }, source));

  const settings = { ...merged.settings };
  const words: Words[] = [
    ['solver', isSetupLine ? undefined : solverFlags],
    ['favoured', favouredFlags],
    ...baseWords(baseKeys(settings), [baseFlags ?? []].flat()),
  ];
  for (const [role, text] of words) {
    const choice = settings[role];
    if (choice && text !== undefined) settings[role] = { ...choice, flags: parseArgsStringToArgv(text) };
    else if (text) throw new InputError(`--${role}-flags needs --${role}`);
  }
  return { ...merged, settings };
}

type Words = readonly [key: SolverKey, text: string | undefined];

/** Solvers share few flags, so with several base solvers each needs its own `--base-flags`. */
function baseWords(keys: readonly SolverKey[], texts: readonly string[]): Words[] {
  if (keys.length < 2 || texts.length === 0) return [['base', texts.at(-1)]];
  if (texts.length === keys.length) return keys.map((key, index) => [key, texts[index]]);
  throw new InputError(
    `with ${keys.length} base solvers, give --base-flags ${keys.length} times, in their order; "" stands for no flags`,
  );
}
