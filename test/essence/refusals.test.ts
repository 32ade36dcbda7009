import { describe, expect, it } from 'vitest';
import { checkSolution, compile, DeadlineError, parseParameters, violation } from '../../src/essence/index.js';
import { InputError, TooLargeError } from '../../src/support/errors.js';
import { RandomEssence } from './random-essence.js';
import { parse, solutions } from './solving.js';

const compileText = (text, limits) => compile(parse(text), new Map(), limits);
const chain = (count, line) => Array.from({ length: count }, (_, at) => line(at + 1, at)).join('\n');

describe('a mistake is reported with its place', () => {
  it.each([
    ['find x : int(1..3)\nsuch that x = true', '2:13: "=" cannot be applied to int and bool'],
    ['find b : bool\nsuch that b + 1 = 2', 'Use toInt'],
    [
      'find height : int(1..3)\nsuch that heigth = 1',
      '2:11: "heigth" is not declared before this point. Did you mean "height"?',
    ],
    ['find m : set of bool\nsuch that alldiff(m)', 'Did you mean "allDiff"?'],
    ['find x : bool\nfind x : bool', '2:6: "x" is already declared at test.essence:1:6'],
    ['find x : int(1..)', '1:6: the domain of "x" is infinite'],
    ['find x : mset of bool', 'is infinite'],
    ['find x : set (sise 2) of bool', 'Did you mean "size"?'],
    ['find r : relation (symmetric) of (bool * int(1..2))', 'needs a binary relation'],
    ['find x : int(1..3)\nwhere x > 1', '2:9: a where condition cannot depend on a decision variable'],
    ['find x : int(1..3)\nfind y : int(1..x)', 'a domain cannot depend on a decision variable'],
    ['find x : int(1..3)\nsuch that 1 < x < 3', '2:17: "<" after "<" needs parentheses'],
    ['find x : int(1..3)\nsuch that x > 1\n  x < 3', '3:3: expected a comma or a new statement'],
    ['fnd x : bool', 'Did you mean "find"?'],
    ['find x : int(1..3) # note', '1:20: unexpected character "#"'],
    ['find x : int(1..3)\nminimising x\nmaximising x', '3:1: a specification has at most one objective'],
    ['letting U be new type of size 2 find x, y : U such that x < y', '"<" cannot be applied to U and U'],
    ['letting n be 9007199254740993', 'integers beyond'],
    ['letting m be [1, 2; int(1..3)]', 'this matrix has 2 items but 3 indices'],
    ['find x : set of bool such that dontCare(x)', 'the operator "dontCare" is not supported'],
    ['find x : bool such that {x @ find y : bool}', 'a local find after "@" is not supported'],
    ['find f : function bool --> bool such that total(f union f)', '"total" depends on a domain'],
    ['find s : set of int(1..3)\nsuch that [i | i <- s][1] = 2', '2:11: going by position in a list'],
  ])('%j', (text, message) => {
    expect(() => compileText(text)).toThrow(InputError);
    expect(() => compileText(text)).toThrow(message);
  });
});

describe('an expansion without bound is too large', { timeout: 120_000 }, () => {
  it.each([
    'find m : matrix indexed by [int(1..1000), int(1..1000), int(1..1000)] of bool',
    'find s : set of int(1..1000000000)',
    'find s : set of set of int(1..40)',
    'find s : sequence (maxSize 1000000000) of bool',
    'find s : mset (maxOccur 1000000000) of bool',
    'find p : partition from int(1..100000)',
    'find r : relation of (int(1..100000) * int(1..100000))',
    'letting U be new type of size 1000000000',
    'letting n be |powerSet(toSet(`int(1..60)`))|',
    'letting m be [i | i : int(1..1000000000)]',
    'letting n be 2 ** 100',
    'find x : int(1..3000000000)',
    'find x, y : int(1..100000) such that x * y = 7',
  ])('at the default limit: %s', (text) => {
    expect(() => compileText(text)).toThrow(TooLargeError);
  });

  it.each([
    'find x : int(1..9) such that forAll i, j, k : int(1..1000) . x != i + j + k',
    'find x : int(1..9) such that x = sum i, j, k : int(1..1000) . x * i',
    'letting n be sum i, j, k : int(1..1000) . 1',
    'letting n be |[1 | f : function int(1..30) --> int(1..30)]|',
    'letting n be |[1 | p : partition from int(1..30)]|',
    'find r : relation (transitive) of (int(1..120) * int(1..120))',
    `find p : ${'partition from '.repeat(38)}int(1..2)`,
    `find s : set of ${'set (size 2) of '.repeat(38)}int(1..3)`,
    `letting a0 be [1]\n${chain(80, (n, m) => `letting a${n} be [a${m}, a${m}]`)}`,
    `find x, y : int(0..1) letting a0 be tuple(x + y)\n${chain(80, (n, m) => `letting a${n} be tuple(a${m}[1] + a${m}[1])`)}`,
    `find a0 : set of bool\n${chain(80, (n, m) => `letting a${n} be a${m} intersect a${m}`)}\nsuch that true in a80`,
  ])('at a lower limit: %.80s', (text) => {
    expect(() => compileText(text, { size: 1_000_000 })).toThrow(TooLargeError);
  });

  it('in a where, and the message has its line', () => {
    const specification = parse('given n : int\nwhere forAll i, j, k : int(1..n) . i + j + k > 0');
    const check = () => violation(specification, new Map([['n', 1000]]), { size: 1_000_000 });
    expect(check).toThrow(TooLargeError);
    expect(() => violation(specification, new Map([['n', 1e9]]))).toThrow('test.essence:2:7: the model expands');
  });

  it('and stops at a deadline', () => {
    expect(() => compileText('find x : set of int(1..100000)', { deadline: performance.now() - 1 })).toThrow(
      DeadlineError,
    );
  });
});

describe('deep nesting', () => {
  const depth = 20_000;

  it.each([
    ['parentheses', `letting a be ${'('.repeat(depth)}1${')'.repeat(depth)}`],
    ['negations', `letting a be ${'-'.repeat(depth)}1`],
    ['divisions', `letting a be 1${' / 1'.repeat(depth)}`],
    ['indices', `letting a be [1]${'[1]'.repeat(depth)}`],
    ['domains', `find a : ${'set of '.repeat(depth)}bool`],
    ['dimensions', `find a : matrix indexed by [${'bool, '.repeat(depth)}] of bool`],
    ['patterns', `letting a be forAll ${'['.repeat(depth)}`],
    ['generators', `letting a be [1 | ${'i <- [1], '.repeat(depth)}]`],
    ['types built by lettings', `letting a0 be 1\n${chain(100, (n, m) => `letting a${n} be (a${m}, a${m})`)}`],
    [
      'domains built by lettings',
      `letting a0 be domain bool\n${chain(2000, (n, m) => `letting a${n} be domain set of a${m}`)}`,
    ],
  ])('of %s is refused with a place', (_, text) => {
    expect(() => parse(text)).toThrow(/^test.essence:\d+:\d+: .*(levels deep|parts)/);
  });

  it('does not include long sums, conjunctions or chains of lettings', () => {
    const lettings = chain(5000, (n, m) => `letting b${n} be (b${m} /\\ x > 0) \\/ x > 5`);
    const text = `find x : int(0..1) letting b0 be true\n${lettings}\nsuch that b5000, x${' + x'.repeat(depth)} > 0${' /\\ x = 1'.repeat(depth)}`;
    expect(solutions(text)).toEqual(['1']);
  });
});

describe('a damaged file gives a result or a located error', { timeout: 600_000 }, () => {
  const words =
    `given find letting be domain such that where minimising new type enum of size set mset function relation partition
    sequence permutation matrix indexed by tuple record variant int bool forAll exists sum in _ x0 E a 0 1 99999999999 ( ) [ ] { } | , . ..
    : ; \` <- --> - ! ** = @ $ " é \\ [] {} () total maxSize flatten active toSet min pred true`.split(/\s+/);

  function damage(random, text) {
    const tokens = text.match(/\w+|\s+|[^\w\s]/g);
    for (let edits = random.int(1, 2); edits > 0; edits--) {
      const at = random.int(0, tokens.length - 1);
      const alike = tokens.filter((token) => /^\w/.test(token) === /^\w/.test(tokens[at] ?? ''));
      tokens.splice(
        at,
        random.pick([0, 1, 1, 1, 3]),
        random.pick(['', ` ${random.pick(words)} `, random.pick(alike), random.pick(alike)]),
      );
    }
    return tokens.join('');
  }

  function outcome(text, read) {
    try {
      read();
      return 'result';
    } catch (error) {
      if (error instanceof TooLargeError) return 'too large';
      if (error instanceof InputError && error.place) return 'refused';
      throw new Error(`unexpected failure on:\n${text}`, { cause: error });
    }
  }

  const rounds = 5 * Number(process.env.ESSENCE_SEEDS ?? 600);

  it('as a specification', () => {
    const outcomes = Array.from({ length: rounds }, (_, seed) => {
      const random = new RandomEssence(seed);
      const text = damage(random, random.specification('asserted'));
      return outcome(text, () => {
        compileText(text, { size: 200_000 });
        checkSolution(parse(text), new Map(), new Map(), { size: 200_000 });
      });
    });
    expect(outcomes.filter((kind) => kind === 'result').length).toBeGreaterThan(rounds / 20);
    expect(outcomes).toContain('refused');
  });

  it('as a parameter file', () => {
    const outcomes = Array.from({ length: rounds / 2 }, (_, seed) => {
      const random = new RandomEssence(seed);
      const type = random.type(2);
      const specification = parse(`letting E be new type enum {a, b, c} given p : ${random.domain(type)}`);
      const text = damage(random, `letting p be ${random.literal(type, 0)}`);
      return outcome(text, () => violation(specification, parseParameters(text, 'p.param', specification)));
    });
    expect(new Set(outcomes)).toEqual(new Set(['result', 'refused']));
  });
});
