import { type FlatZincEngine, loadEngine, setupOf } from '../../engines/index.js';
import { uncharged } from '../../processes/clock.js';
import { settingUp } from '../../processes/serve.js';
import { EncodingTooLarge } from '../../sat/index.js';
import { InputError, TooLargeError } from '../../support/errors.js';
import type { Report, Termination } from '../events.js';
import type { EngineRoute } from '../solvers/route.js';
import type { Claim, SolveRequest } from '../types.js';
import { explain, type Limitation, limitationIn } from './limitations.js';
import { flattenFor } from './timed.js';

/** An engine that is out of time may return this much before its limit. */
const ENGINE_EARLINESS_SECONDS = 0.1;

const engines = new Map<string, FlatZincEngine>();

export async function warmEngine(
  { fullSeconds, limits }: SolveRequest,
  { engine: name }: EngineRoute,
): Promise<FlatZincEngine> {
  const seconds = fullSeconds ?? limits.seconds;
  let engine = engines.get(setupOf(name, seconds));
  if (!engine) {
    engine = await loadEngine(name, seconds);
    await engine.warmUp();
    engines.set(setupOf(name, seconds), engine);
  }
  await engine.prepare?.();
  return engine;
}

/** Flattens with the embedded MiniZinc, and solves with an engine in this process. */
export async function solveWithEngine(request: SolveRequest, route: EngineRoute, report: Report): Promise<Termination> {
  const { solver, problem, seed, limits, stopAtObjective } = request;
  const { flags = [], freeSearch = true } = solver.choice;
  const engine = await settingUp(() => warmEngine(request, route));
  return flattenFor(request, route.library, report, async ({ flatZinc }, part, sources) => {
    const refuse = async (limitation: Limitation): Promise<Termination> => ({
      ...part.end('error'),
      message: await explain(solver.name, limitation, { sources, library: route.library, seconds: part.secondsLeft }),
    });
    const limitation = uncharged(() => limitationIn(flatZinc, { floats: false }));
    if (limitation) return refuse(limitation);
    const began = part.elapsed();
    if (part.secondsLeft <= 0) return part.end('time-limit');
    const options = {
      seed,
      seconds: part.secondsLeft,
      clock: part.clock,
      memoryBytes: limits.memoryBytes,
      freeSearch,
      flags,
      stopAtObjective,
    };
    let claim: Claim;
    try {
      claim = await engine.solve(flatZinc, options, ({ seconds, objective, assignments }) => {
        // The engine's timer started later, and may count a little more than ours has since.
        const found = Math.min(began + seconds, part.elapsed());
        uncharged(() => {
          report({ kind: 'output', line: `${assignments.trimEnd()}\n----------` });
          report({ kind: 'solution', seconds: found, objective, text: assignments });
        });
      });
    } catch (error) {
      if (error instanceof EncodingTooLarge) {
        report({ kind: 'output', line: `% ${error.message}` });
        return part.end('memory-limit');
      }
      const ofModel = error instanceof TooLargeError || (error instanceof InputError && error.place);
      if (ofModel) return refuse({ reason: error.reason, line: error.place?.line });
      throw error;
    }
    const open = claim === 'unknown' || (claim === 'satisfiable' && problem.sense !== 'satisfy');
    // Only LNS can run out of things to try.
    const outOfTime = open && (route.engine !== 'builtin-lns' || part.secondsLeft < ENGINE_EARLINESS_SECONDS);
    const termination = part.end(outOfTime ? 'time-limit' : 'exited');
    report({ kind: 'output', line: `% ${claim}` });
    report({ kind: 'claim', seconds: termination.seconds, claim });
    return termination;
  });
}
