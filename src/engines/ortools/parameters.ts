import { InputError } from '../../support/errors.js';
import { didYouMean } from '../../support/suggest.js';
import type { Parameters } from './proto.js';

/** Accepted by CP-SAT, yet without effect or at odds with the run. */
const REFUSED: readonly (readonly [RegExp, string])[] = [
  [/^(max_time_in_seconds|random_seed|enumerate_all_solutions)$/, 'autoig sets it'],
  [/^(absolute|relative)_gap_limit$/, 'CP-SAT would call a solution within the gap optimal'],
  [
    /^(num_(search_)?workers|interleave_.*|.*subsolvers?(_params)?|use_(ls_only|lns_only|lns))$/,
    'the WebAssembly build has one complete search and no portfolio, local search or LNS',
  ],
];

/**
 * Flags as CP-SAT parameters, checked against the solver's own schema because it ignores names it does not know.
 * Each is `--name=value`, `name=value`, or a `name:value` of the native solver's `--params`.
 */
export function parseParameters(flags: readonly string[], schema: string): Parameters {
  const declarations = schema.replaceAll(/\/\/.*/g, '');
  const fields = declarations.matchAll(/\b(?:optional|repeated)\s+([\w.]+)\s+(\w+)\s*=/g);
  const types = new Map([...fields].map(([field, type, name]) => [name, field.startsWith('repeated') ? 'list' : type]));
  const settings = flags
    .flatMap((flag) =>
      flag
        .replaceAll(/\s*([:=])\s*/g, '$1')
        .replace(/^--params\b=?/, '')
        .split(/[\s,]+/),
    )
    .filter((setting) => setting !== '');
  return Object.fromEntries(
    settings.map((setting) => {
      const [, spelling, text = 'true'] = /^-*([^:=]*)(?:[:=](.*))?$/s.exec(setting) ?? ['', setting];
      const name = spelling
        .replaceAll('-', '_')
        .replaceAll(/(?<=[a-z\d])[A-Z]/g, '_$&')
        .toLowerCase();
      const type = types.get(name);
      if (type === undefined) {
        throw new InputError(`ortools: "${spelling}" is not a CP-SAT parameter.${didYouMean(name, types.keys())}`);
      }
      const refusal = REFUSED.find(([pattern]) => pattern.test(name));
      if (refusal) throw new InputError(`ortools: ${name} cannot be set, because ${refusal[1]}`);
      return [
        name.replaceAll(/_([a-z])/g, (_, letter: string) => letter.toUpperCase()),
        read(name, type, text, declarations),
      ];
    }),
  );
}

function read(name: string, type: string, text: string, declarations: string): Parameters[string] {
  const wrong = (wanted: string): never => {
    throw new InputError(`ortools: ${name} takes ${wanted}, not "${text}"`);
  };
  const number = text === '' ? Number.NaN : Number(text);
  switch (type) {
    case 'string':
      return text;
    case 'bool':
      return text === 'true' || text === 'false' ? text === 'true' : wrong('true or false');
    case 'int32':
      return (number | 0) === number ? number : wrong('a 32-bit integer');
    case 'int64':
      return Number.isSafeInteger(number) ? number : wrong('an integer');
    case 'double':
      return Number.isNaN(number) ? wrong('a number') : number;
    default: {
      const [, body] =
        new RegExp(`enum ${type}\\s*\\{([^}]*)`).exec(declarations) ?? wrong('a list, which no flag can give');
      const members = new Map(
        [...body.matchAll(/(\w+)\s*=\s*(\d+)/g)].map(([, member, value]) => [member, Number(value)]),
      );
      return members.get(text.toUpperCase()) ?? wrong(`one of ${[...members.keys()].join(', ')}`);
    }
  }
}
