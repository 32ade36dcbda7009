// Random sentences of the languages for which the tests have no generator.
import { pick, type Random } from '../../src/support/random.js';

/** For each symbol, its alternatives. The first must end quickly. `‹name›` is a symbol and `‹name,›` a list of them. */
export type Grammar = Readonly<Record<string, readonly string[]>>;

export function sentence(grammar: Grammar, random: Random, symbol = 'start', depth = 7): string {
  const form = depth > 0 ? pick(random, grammar[symbol]) : grammar[symbol][0];
  return form.replaceAll(/‹(\w+)([^›]*)›/g, (_, name: string, separator: string) =>
    Array.from({ length: separator ? Math.floor(4 * random()) : 1 }, () =>
      sentence(grammar, random, name, depth - 1),
    ).join(separator),
  );
}

const words = (text: string): string[] => text.split(' ');

export const NUMBERS = words(
  '1 0 2 3 -1 7 64 1000 100000 2147483647 -2147483648 4294967296 9007199254740991 9007199254740993 1.5 -0.0 1e308 1e999 0x1F 0o17',
);

export const DZN: Grammar = {
  start: ['a = ‹value›;\nb = ‹value›;\nc = ‹value›;', 'E = {‹name,›}; a = ‹value›;', '{"a": ‹json›, "b": ‹json›}'],
  name: words("a b c E X F 'q r' _ <> true infinity"),
  small: words('1 2 3 0'),
  number: NUMBERS,
  range: ['‹small›..‹small›', '‹number›..‹number›', '‹name›', '‹small›..<‹number›', '‹number›..'],
  operator: words('+ - * / div mod ^ ++ union intersect diff symdiff .. in /\\ = <'),
  value: [
    '‹number›',
    '‹small›',
    '‹range›',
    '‹name›',
    '"a\\n\\(‹value›)"',
    '[‹value,›]',
    '{‹value,›}',
    '[|‹value,›|‹value,›|]',
    '[| ‹small›: ‹small›: | ‹small›: ‹value›, ‹value› |]',
    '[|| ‹value,› |, | ‹value,› ||]',
    '[‹number›: ‹value,›]',
    '(‹value,›)',
    '(x: ‹value›, y: ‹value›)',
    '-‹value›',
    '‹value› ‹operator› ‹value›',
    'array1d(‹range›, [‹value,›])',
    'array2d(‹range›, ‹range›, [‹value,›])',
    'array3d(‹range›, ‹range›, ‹range›, ‹value›)',
    'anon_enum(‹value›)',
    '‹name›(‹value,›)',
    '‹value›[‹value,›]',
    '[‹value› | a in ‹range›]',
  ],
  json: [
    '‹number›',
    '[‹json,›]',
    '[[‹small,›], [‹small,›]]',
    '{"set": [‹json,›]}',
    '{"set": [[‹number›, ‹number›]]}',
    '{"e": ‹json›}',
    '{"c": "F", "e": ‹json›}',
    '{"e": "E", "i": ‹json›}',
    '{"x": ‹json›, "__proto__": ‹json›}',
    ...words('null true "\\u00e9" "a"'),
  ],
};

/** What a FlatZinc solver, a MiniZinc driver, a SAT solver and any program print. */
export const OUTPUT: Grammar = {
  start: ['‹line\n›\n‹line\n›\n‹line\n›'],
  number: NUMBERS,
  line: [
    '----------',
    'x = ‹number›;\ny = array1d(1..2, [‹number,›]);\n----------',
    'x = ‹number›;',
    'y = [‹number,›',
    ...words('========== =====UNSATISFIABLE===== =====ERROR===== =====UNKNOWN===== %%%mzn-stat:'),
    '{"type": "‹type›", "‹key›": ‹json›, "‹key›": ‹json›}',
    '{"type": "solution", "output": {"dzn": "_objective = ‹number›;"}, "time": ‹json›}',
    's SATISFIABLE',
    's UNSATISFIABLE',
    'SAT',
    'v ‹number › 0',
    'o ‹number›',
  ],
  type: words('solution status statistics error warning trace'),
  key: words('output dzn status statistics flatTime time message what location stack filename firstLine'),
  json: ['null', '‹number›', '"OPTIMAL_SOLUTION"', '"constructor"', '[‹json,›]', '{"‹key›": ‹json›}'],
};
