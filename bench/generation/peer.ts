import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, dirname, join, resolve } from 'node:path';
import { execa } from 'execa';
import type { Configuration } from '../../src/racing/space.js';

export const scratch = mkdtempSync(join(tmpdir(), 'autoig-bench-'));
process.on('exit', () => rmSync(scratch, { recursive: true, force: true }));

/**
 * A generator whose finds are integers and matrices of integers, in Savile Row's language. Conjure has nothing to
 * refine in those, so this only moves the constraints behind the declarations and takes extrema of lists, not sets.
 */
function essencePrime(essence: string): string {
  const statements = essence
    .replaceAll(/\$.*/g, '')
    .replaceAll(/\b(min|max)\(\{([^}]*)\}\)/g, '$1([$2])')
    .split(/^(?=given|letting|find|such that)/m);
  const isConstraint = (statement: string): boolean => statement.startsWith('such that');
  const constraints = statements.filter(isConstraint).map((statement) => statement.replace('such that', '').trim());
  const declarations = statements.filter((statement) => !isConstraint(statement));
  return `language ESSENCE' 1.0\n${declarations.join('')}\nsuch that\n${constraints.join(',\n')}\n`;
}

/** Savile Row and Minion, with the flags that AutoIG gives them. */
export class Peer {
  private readonly input = join(scratch, 'generator.minion');
  private names: string[] = [];

  constructor(
    private readonly savileRowJar: string,
    private readonly minion: string,
  ) {}

  /** Returns the seconds it took. */
  async translate(generatorPath: string, configuration: Configuration): Promise<number> {
    const [model, parameters] = [join(scratch, 'generator.eprime'), join(scratch, 'generator.param')];
    writeFileSync(model, essencePrime(readFileSync(generatorPath, 'utf8')));
    const lettings = Object.entries(configuration).map(([name, value]) => `letting ${name} be ${value}\n`);
    writeFileSync(parameters, lettings.join(''));
    rmSync(this.input, { force: true });
    const files = ['-in-eprime', model, '-in-param', parameters, '-out-minion', this.input];
    // Savile Row runs Minion to filter domains.
    const PATH = `${dirname(resolve(this.minion))}${delimiter}${process.env.PATH}`;
    const { durationMs } = await execa(
      'java',
      ['-Xmx8G', '-jar', this.savileRowJar, ...files, '-S0', '-no-bound-vars'],
      {
        env: { PATH },
      },
    );
    this.names = /^PRINT\s*(.*)$/m.exec(readFileSync(this.input, 'utf8'))?.[1].match(/\w+/g) ?? [];
    return durationMs / 1000;
  }

  /** Solves the last translation. `values` holds the variables that Savile Row kept, unless time ran out. */
  async solve(seed: number, limitSeconds: number): Promise<{ seconds: number; values?: Map<string, number> }> {
    const flags = ['-varorder', 'domoverwdeg', '-valorder', 'random', '-randomseed', seed, '-timelimit', limitSeconds];
    const { stdout, durationMs } = await execa(this.minion, [this.input, ...flags.map(String)]);
    const values = [...stdout.matchAll(/^Sol: (-?\d+)/gm)].map(
      ([, value], at) => [this.names[at], Number(value)] as const,
    );
    return { seconds: durationMs / 1000, values: values.length > 0 ? new Map(values) : undefined };
  }
}
