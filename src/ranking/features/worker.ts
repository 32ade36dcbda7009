// The process that measures features. Reading and flattening both block, and may run out of time or memory.

import { featuresOf as dataFeatures } from '../../instance/features.js';
import { readInstance } from '../../instance/read.js';
import { compile, SOLVER_INCLUDES } from '../../minizinc/compile.js';
import { featuresOf, isContradiction } from '../../minizinc/features.js';
import { dropDriverIfSpent, readyDriver } from '../../minizinc/wasm/driver.js';
import { serve, settingUp } from '../../processes/serve.js';
import type { Limits, Problem } from '../../targets/types.js';
import { setUpFlattening, TimedPart } from '../../targets/worker/timed.js';
import type { Measured, Step } from './records.js';

/** One library for every instance, whichever solvers were ranked. Gecode's keeps most global constraints whole. */
const LIBRARY = { name: 'gecode_presolver' };
const WARM_UP_SECONDS = 2;

export interface MeasureRequest {
  readonly step: Step;
  readonly problem: Problem;
  readonly instancePath: string;
  readonly limits: Limits;
}

let warm = process.env.AUTOIG_WARM_UP === 'off';

serve<MeasureRequest, Measured, never>(async (request) => {
  if (!warm && (request.step !== 'data' || request.problem.language === 'minizinc')) {
    await settingUp(() => flatten({ ...request, limits: { ...request.limits, seconds: WARM_UP_SECONDS } }));
    warm = true;
  }
  return request.step === 'data' ? describe(request) : flatten(request);
});

async function describe({ problem, instancePath, limits }: MeasureRequest): Promise<Measured> {
  if (problem.language === 'minizinc') await settingUp(readyDriver);
  return timed(limits, async () => ok(dataFeatures(await readInstance(problem, instancePath))));
}

async function flatten({ problem, instancePath, limits }: MeasureRequest): Promise<Measured> {
  const { driver, sourcesWithin } = await setUpFlattening(problem, instancePath, LIBRARY);
  const measured = await timed(limits, (part) => {
    const sources = sourcesWithin(part);
    const compiled = sources && compile(driver, sources, LIBRARY, part, SOLVER_INCLUDES);
    if (!compiled) return { status: 'timeout' };
    if (isContradiction(compiled.flatZinc)) return { status: 'presolved' };
    const counts = Object.entries(featuresOf(compiled.flatZinc));
    return ok(Object.fromEntries(counts.map(([name, count]) => [`flatzinc.${name}`, count])));
  });
  dropDriverIfSpent();
  return measured;
}

async function timed(limits: Limits, work: (part: TimedPart) => Measured | Promise<Measured>): Promise<Measured> {
  const part = new TimedPart(limits);
  try {
    const measured = await work(part);
    return measured.status === 'timeout' ? measured : { ...measured, seconds: part.elapsed() };
  } catch (error) {
    const { stop, message } = part.fail(error);
    return stop === 'memory-limit' ? { status: 'memout' } : { status: 'crash', reason: message };
  }
}

function ok(values: Readonly<Record<string, number>>): Measured {
  return {
    status: 'ok',
    values: Object.fromEntries(Object.entries(values).filter(([, value]) => Number.isFinite(value))),
  };
}
