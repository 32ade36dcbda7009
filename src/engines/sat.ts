import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { Cadical, type CadicalModule, createModule, type SolverOptions } from 'cadical-wasm';
import type { Claim } from '../minizinc/types.js';
import { Timer } from '../processes/clock.js';
import { type Encoding, EncodingTooLarge, encode, ObjectiveSearch, readForSat } from '../sat/index.js';
import { InputError } from '../support/errors.js';
import { smallSeed } from '../support/random.js';
import { compileWhole } from '../wasm/compile.js';
import type { EngineOptions, EngineSolution, FlatZincEngine } from './engine.js';
import { FLATZINC_FILE, Reporter, withoutFreeFlag } from './report.js';
import { warmUp } from './warm-up.js';

const HEAP_BYTES = 2 * 2 ** 30;
/** A bolder target than the next better value gets this many conflicts. */
const PROBE_CONFLICTS = 2000;
const CLAUSES_BETWEEN_POLLS = 2 ** 14;

class OutOfTime {}

/** CaDiCaL in WebAssembly, behind our encoding. */
export class SatEngine implements FlatZincEngine {
  private readonly code = compileWhole(
    readFileSync(createRequire(import.meta.url).resolve('cadical-wasm/cadical.wasm')),
    'optimised',
  );
  /** A heap never shrinks, so each solve gets its own. */
  private unused?: CadicalModule;

  warmUp(): Promise<void> {
    return warmUp(this);
  }

  async prepare(): Promise<void> {
    if (this.unused) return;
    globalThis.gc?.();
    this.unused = await createModule({
      print: () => {},
      printErr: () => {},
      instantiateWasm: (
        imports: Record<string, Record<string, unknown>>,
        receive: (instance: WebAssembly.Instance) => void,
      ) => receive(new WebAssembly.Instance(this.code, imports)),
    });
  }

  async solve(flatZinc: string, given: EngineOptions, onSolution: (solution: EngineSolution) => void): Promise<Claim> {
    await this.prepare();
    const module = this.unused as CadicalModule;
    this.unused = undefined;
    const timer = new Timer(given.seconds, given.clock);
    const solver = solverFor(module, withoutFreeFlag(given));
    const isOver = () => timer.quickElapsed() >= given.seconds;
    const poll = (): void => {
      if (isOver()) throw new OutOfTime();
    };
    solver.setTerminate(isOver);
    const source = readForSat(flatZinc, FLATZINC_FILE);
    const reporter = new Reporter(source, onSolution);
    try {
      const encoding = encode(source.model, { memoryBytes: Math.min(HEAP_BYTES, given.memoryBytes ?? Infinity), poll });
      const calls = new Calls(solver, encoding, poll);
      const record = (): void =>
        reporter.offer(
          encoding.decode((bit) => solver.value(Math.abs(bit)) === bit > 0),
          timer.elapsed(),
        );
      if (!calls.solve()) return reporter.claim(true);
      record();
      const { objective } = source.model;
      if (!objective) return reporter.claim(false);

      const search = new ObjectiveSearch(objective.sense, encoding.ideal as number);
      for (search.found(reporter.best as number); !search.isProved; ) {
        if (reporter.reaches(given.stopAtObjective)) return reporter.claim(false);
        const { target, improvement } = search;
        const [needed, wanted] = [improvement, target].map((value) => encoding.reaches(value));
        encoding.cnf.add([needed]);
        const answer = target === improvement ? calls.solve() : calls.solve(wanted);
        if (answer) {
          record();
          search.found(reporter.best as number);
        } else if (answer === undefined) search.retreat();
        else {
          search.refuted(target);
          encoding.cnf.add([-wanted]);
        }
      }
      return reporter.claim(true);
    } catch (error) {
      if (error instanceof OutOfTime) return reporter.claim(false);
      const isFull = error instanceof WebAssembly.RuntimeError && module.HEAP32.byteLength > HEAP_BYTES / 2;
      throw isFull ? new EncodingTooLarge("CaDiCaL's 2 GiB of memory are used up") : error;
    }
  }
}

/** Incremental calls, before each of which the solver gets the clauses that are new. */
class Calls {
  private given = 0;

  constructor(
    private readonly solver: Cadical,
    private readonly encoding: Encoding,
    private readonly poll: () => void,
  ) {}

  /** Whether there is a solution. Nothing when an assumption was not decided within its conflicts. */
  solve(assumption?: number): boolean | undefined {
    const { literals, variables } = this.encoding.cnf;
    this.solver.ensureVars(variables);
    const clause: number[] = [];
    for (let count = 1; this.given < literals.length; this.given++) {
      if (literals[this.given] !== 0) clause.push(literals[this.given]);
      else {
        this.solver.addClause(clause);
        clause.length = 0;
        if (++count % CLAUSES_BETWEEN_POLLS === 0) this.poll();
      }
    }
    this.poll();
    const status = this.solver.solve(
      assumption === undefined ? {} : { assumptions: [assumption], conflicts: PROBE_CONFLICTS },
    );
    if (status !== 'unknown') return status === 'satisfiable';
    if (assumption === undefined) throw new OutOfTime();
    return undefined;
  }
}

/** Flags are CaDiCaL's options, as its command line takes them. */
function solverFor(module: CadicalModule, { seed, flags }: EngineOptions): Cadical {
  const chosen = flags
    .flatMap((flag) => flag.trim().split(/\s+/))
    .map((flag): [string, number] => {
      const [, no, name, value = no ? 'false' : 'true'] =
        /^--(no-)?([a-z\d]+)(?:=(true|false|-?\d{1,9}))?$/.exec(flag) ?? [];
      if (!name) throw new InputError(`sat takes CaDiCaL's options as --NAME=VALUE, not "${flag}"`);
      return [name, { true: 1, false: 0 }[value] ?? Number(value)];
    });
  // False bits mean small values and few true Booleans, which is where most models have their solutions.
  const options: SolverOptions = {
    quiet: true,
    phase: false,
    seed: smallSeed(Math.abs(seed)),
    ...Object.fromEntries(chosen),
  };
  try {
    return new Cadical(module, options);
  } catch (error) {
    const unknown = /^Unknown solver option '(.*)'/.exec(error instanceof Error ? error.message : '');
    throw unknown ? new InputError(`sat has no flag "--${unknown[1]}"`) : error;
  }
}
