// The worker's side of a solve by a SAT program: it holds the encoding, writes each formula and reads each answer.
import { existsSync, readFileSync } from 'node:fs';
import { type EngineSolution, FLATZINC_FILE, Reporter } from '../../engines/index.js';
import type { FlatZincModel } from '../../formats/flatzinc/index.js';
import { compile, shippedLibrary } from '../../minizinc/compile.js';
import { featuresOf } from '../../minizinc/features.js';
import {
  type Bit,
  type Encoding,
  EncodingTooLarge,
  encode,
  ObjectiveSearch,
  readAnswer,
  readForSat,
  solutionOf,
  writeDimacs,
} from '../../sat/index.js';
import { TooLargeError } from '../../support/errors.js';
import type { Report, Termination } from '../events.js';
import type { SolveRequest } from '../types.js';
import { explain, limitationIn } from './limitations.js';
import { timed } from './timed.js';

export interface Encoded {
  readonly source: FlatZincModel;
  readonly encoding: Encoding;
}

/** Flattens and encodes within the request's limits. Unless the termination is `exited`, it says why there is no encoding. */
export async function encodeInstance(
  request: Pick<SolveRequest, 'problem' | 'instancePath' | 'limits'>,
  report: Report,
): Promise<{ termination: Termination; encoded?: Encoded }> {
  const library = shippedLibrary('sat');
  let encoded: Encoded | undefined;
  const termination = await timed(request, library, async (driver, sources, part) => {
    const compiled = compile(driver, sources, library, part);
    if (!compiled) return part.end('time-limit');
    report({ kind: 'output-model', text: compiled.outputModel });
    report({ kind: 'features', features: featuresOf(compiled.flatZinc) });
    const limitation = limitationIn(compiled.flatZinc, { floats: false });
    if (limitation)
      return part.end(
        'error',
        await explain('the SAT encoding', limitation, { sources, library, seconds: part.secondsLeft }),
      );
    try {
      const source = readForSat(compiled.flatZinc, FLATZINC_FILE);
      encoded = { source, encoding: encode(source.model, request.limits) };
      return part.end('exited');
    } catch (error) {
      if (!(error instanceof TooLargeError)) throw error;
      report({ kind: 'output', line: `c ${error.message}` });
      return part.end(error instanceof EncodingTooLarge ? 'memory-limit' : 'error', error.reason);
    }
  });
  return { termination, encoded };
}

export interface Call {
  /** The lines of its standard output that belong to an answer. */
  readonly printed: string;
  readonly resultFile: string;
  readonly exitCode?: number;
  /** Of all calls so far. */
  readonly seconds: number;
}

/** The calls of one solve. Each asks for a better objective value than the last solution has. */
class Calls {
  private readonly reporter: Reporter;
  private solution?: EngineSolution;
  private search?: ObjectiveSearch;
  private target = 0;
  private units: Bit[] = [];

  constructor(
    private readonly encoded: Encoded,
    private readonly file: string,
    private readonly canRefute: boolean,
  ) {
    this.reporter = new Reporter(encoded.source, (solution) => {
      this.solution = solution;
    });
    writeDimacs(file, encoded.encoding.cnf);
  }

  /** Whether the file now holds the formula of another call. */
  take({ printed, resultFile, exitCode, seconds }: Call, report: Report): boolean {
    const { source, encoding } = this.encoded;
    const fail = (message: string, wrong?: true): false => {
      report({ kind: 'error', seconds, message, wrong });
      return false;
    };
    const written = existsSync(resultFile) ? readFileSync(resultFile, 'latin1') : '';
    const answer = readAnswer(printed.split('\n'), written, exitCode);
    if (typeof answer === 'string') return fail(answer);
    if (answer.status === 'unknown') return false;
    if (answer.status === 'satisfiable') {
      const isTrue = solutionOf(encoding.cnf, this.units, answer.literals ?? []);
      if (typeof isTrue === 'string') return fail(`its assignment is no solution: ${isTrue}`, true);
      this.reporter.offer(encoding.decode(isTrue), seconds);
      const { objective, assignments } = this.solution as EngineSolution;
      report({ kind: 'solution', seconds, objective, text: assignments });
      if (!source.model.objective) return false;
      this.search ??= new ObjectiveSearch(source.model.objective.sense, encoding.ideal as number);
      this.search.found(objective as number);
    } else this.search?.refuted(this.target);

    if (!this.search || this.search.isProved) {
      try {
        report({ kind: 'claim', seconds, claim: this.reporter.claim(true) });
      } catch (error) {
        if (!(error instanceof TooLargeError)) throw error;
        fail(`the SAT encoding cannot take this model: ${error.reason}`);
      }
      return false;
    }
    this.target = this.canRefute ? this.search.target : this.search.improvement;
    this.units = [encoding.reaches(this.target)];
    writeDimacs(this.file, encoding.cnf, this.units);
    return true;
  }
}

let calls: Calls | undefined;

export async function firstFormula(
  { request, file }: { request: SolveRequest; file: string },
  report: Report,
): Promise<Termination> {
  calls = undefined;
  const { termination, encoded } = await encodeInstance(request, report);
  calls = encoded && new Calls(encoded, file, request.solver.complete);
  return termination;
}

export function nextFormula(call: Call, report: Report): boolean {
  const goesOn = (calls as Calls).take(call, report);
  if (!goesOn) calls = undefined;
  return goesOn;
}
