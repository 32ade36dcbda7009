// Finds the domain of each parameter of a MiniZinc generator. A literal range such as `1..10` is read from the text.
// MiniZinc evaluates one such as `1..2*k`, where `k` is a constant.

import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { readFlatZinc } from '../../formats/flatzinc/index.js';
import type { Compiled, CompileRequest } from '../../minizinc/compile.js';
import {
  type Declaration,
  type Declarations,
  dependenciesOf,
  listedMembers,
} from '../../minizinc/text/declarations.js';
import { SupervisedWorker } from '../../processes/supervised-worker.js';
import { MAX_VALUE, type Range } from '../../solver/model.js';
import { InputError } from '../../support/errors.js';
import { packagePath } from '../../support/package.js';
import type { Problem, ProblemParameter } from '../../targets/index.js';
import { ANY_NUMBER, type Given, type GivenDomain } from '../language.js';
import { NO_CONSTRAINT } from './compile.js';

/** The limits on that evaluation. It flattens only a few declarations, so they merely guard against a runaway. */
const EVALUATION_LIMITS = { seconds: 60, memoryBytes: 2 * 2 ** 30 };
const NUMBER = String.raw`(-?\d+(?:\.\d+)?(?:[eE][-+]?\d+)?)`;
const LITERAL_RANGE = new RegExp(String.raw`^${NUMBER}\s*\.\.\s*${NUMBER}$`);

/** Lists the unassigned parameters of a model with their domains, in the order of their declaration. */
export async function givensOf(model: Problem, declarations: Declarations): Promise<Given[]> {
  const givens = [...declarations.byName.values()].flatMap((declaration) => {
    const parameter = model.parameters.find(({ name }) => name === declaration.name);
    return parameter ? [{ declaration, domain: plainDomain(parameter, declaration, declarations) }] : [];
  });
  const computed = givens.filter(({ domain }) => !domain).map(({ declaration }) => declaration);
  const ranges = computed.length > 0 ? await computeDomains(model, computed, declarations) : [];
  return givens.map(({ declaration, domain }) => ({
    name: declaration.name,
    place: declaration.place,
    domain: domain ?? { kind: 'integer', ranges: ranges[computed.indexOf(declaration)] },
  }));
}

/** Reads a domain from the declaration's text. Returns undefined if MiniZinc has to evaluate it. */
function plainDomain(
  parameter: ProblemParameter,
  { written, domain }: Declaration,
  declarations: Declarations,
): GivenDomain | undefined {
  const other = { kind: 'other', description: written } as const;
  if (parameter.dimensions > 0 || parameter.set || parameter.optional) return other;
  if (parameter.type === 'bool') return { kind: 'choice', values: [false, true] };
  if (parameter.type === 'enum') {
    const values = listedMembers(declarations.byName.get(domain)?.definition);
    return values ? { kind: 'choice', values } : other;
  }
  if (parameter.type !== 'int' && parameter.type !== 'float') return other;
  const kind = parameter.type === 'int' ? 'integer' : 'real';
  const [, min, max] = LITERAL_RANGE.exec(domain)?.map(Number) ?? [];
  if (max !== undefined) return { kind, ranges: min <= max ? [[min, max]] : [] };
  const known = [...dependenciesOf(domain, declarations)].every(
    (needed) => needed.kind === 'function' || (needed.kind !== 'variable' && needed.definition !== undefined),
  );
  return known && kind === 'integer' && domain !== 'int' ? undefined : { kind, ranges: [ANY_NUMBER] };
}

/** Flattens just the declarations that the domains need, since the whole model cannot be flattened without data. */
async function computeDomains(
  model: Problem,
  givens: readonly Declaration[],
  declarations: Declarations,
): Promise<(readonly Range[])[]> {
  const needed = dependenciesOf(givens.map(({ domain }) => domain).join(' '), declarations);
  const isOwnFile = (item: string): boolean => model.includes.some((file) => item.includes(`${basename(file)}"`));
  const items = [
    ...declarations.includeItems.filter((item) => !isOwnFile(item)),
    ...[...needed].map(({ text }) => text),
    'predicate autoig_domain(int: given, set of int: domain)',
    ...givens.map(
      ({ domain }, index) => `constraint autoig_domain(${index}, (${domain}) intersect (-${MAX_VALUE}..${MAX_VALUE}))`,
    ),
  ];
  const fail = (reason: string): never => {
    throw new InputError(
      `the domains of ${givens.map(({ name }) => `"${name}"`).join(', ')} cannot be worked out: ${reason}`,
      givens[0].place,
    );
  };
  const directory = mkdtempSync(join(tmpdir(), 'autoig-'));
  const worker = new SupervisedWorker<CompileRequest, Compiled>({
    script: packagePath('dist', 'generation', 'minizinc', 'flatten-worker.js'),
    memoryBytes: EVALUATION_LIMITS.memoryBytes,
  });
  try {
    const modelPath = join(directory, 'domains.mzn');
    writeFileSync(modelPath, `${items.join(';\n')};\n`);
    const outcome = await worker.call({ modelPath, library: 'builtin' }, EVALUATION_LIMITS).catch((error) => {
      if (error instanceof InputError) return fail(error.reason);
      throw error;
    });
    if (outcome.kind !== 'done') return fail(`MiniZinc ended with "${outcome.kind}"`);
    const domains: (readonly Range[])[] = [];
    const infiniteAtLimit = (bound: number): number =>
      Math.abs(bound) === MAX_VALUE ? bound * Number.POSITIVE_INFINITY : bound;
    readFlatZinc(outcome.value.flatZinc, model.path, {
      maxValue: MAX_VALUE,
      predicates: {
        autoig_domain: [
          2,
          (args) => {
            domains[args.int(0)] = (args.ranges(1) ?? []).map(([min, max]) => [
              infiniteAtLimit(min),
              infiniteAtLimit(max),
            ]);
            return NO_CONSTRAINT;
          },
        ],
      },
    });
    return givens.map((_, index) => domains[index] ?? fail('the declarations contradict each other'));
  } finally {
    await worker.close();
    rmSync(directory, { recursive: true, force: true });
  }
}
