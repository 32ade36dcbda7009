// What an embedded solver cannot do, found in the FlatZinc before it crashes or overflows, and told in the model's terms.
import { compile, type Library } from '../../minizinc/compile.js';
import { originalOf, type Sources } from '../../minizinc/sources.js';
import { readyDriver } from '../../minizinc/wasm/driver.js';
import { formatPlace } from '../../support/errors.js';
import { lineAt, readText } from '../../support/text.js';
import type { Abilities } from '../solvers/route.js';
import type { Claim } from '../types.js';

export interface Limitation {
  readonly reason: string;
  /** The line of the FlatZinc that the solver cannot take, if there is one. */
  readonly line?: number;
}

const FLOAT_VARIABLE = /^var (?:float|[{-]*\d+\.\d)/m;
const UNBOUNDED_VARIABLE = /^var int: /m;
/** Nine digits or more, and no part of a name or of a float. */
const LARGE_INTEGER = /(?<!\w|\d\.)\d{9,}(?![\de]|\.\d)/g;
const QUOTED_CHARACTERS = 100;

export function limitationIn(flatZinc: string, { floats, largestInteger }: Abilities): Limitation | undefined {
  const float = floats ? null : FLOAT_VARIABLE.exec(flatZinc);
  if (float) return { reason: 'it has no floats', line: lineAt(flatZinc, float.index) };
  const large = largestInteger === undefined ? undefined : firstBeyond(flatZinc, largestInteger);
  return (
    large && {
      reason: `its integers lie within ±${largestInteger}, and this needs ${large[0]}`,
      line: lineAt(flatZinc, large.index),
    }
  );
}

/**
 * A solver gives a variable without bounds a range of its own. Its proof is void where that range shows: when the
 * optimum is at the end of it, or when there is no solution and the model has numbers beyond it.
 */
export function limitationOfProof(
  flatZinc: string,
  { assumedBound }: Abilities,
  claim: Claim | undefined,
  solution = '',
): Limitation | undefined {
  const unbounded = UNBOUNDED_VARIABLE.exec(flatZinc);
  if (!unbounded || assumedBound === undefined) return undefined;
  const evidence = claim === 'optimal' ? solution : claim === 'unsatisfiable' ? flatZinc : '';
  if (!firstBeyond(evidence, assumedBound - 1)) return undefined;
  const reason = `it searches a variable without bounds only within ±${assumedBound}, which is not enough here`;
  return { reason, line: lineAt(flatZinc, unbounded.index) };
}

/** A constraint that the solver says, in this line of its output, that it lacks. */
export function limitationSaid(flatZinc: string, line: string): Limitation | undefined {
  const name = /(?:backend cannot handle constraint:|Registry: Constraint) (\w+)/.exec(line)?.[1];
  const at = name ? flatZinc.indexOf(`\nconstraint ${name}(`) : -1;
  return at < 0 ? undefined : { reason: `it has no constraint ${name}`, line: lineAt(flatZinc, at + 1) };
}

/** Whether the search annotation has a part that the solver does not know. */
export function hasUnknownAnnotation(flatZinc: string, { searchAnnotations }: Abilities): boolean {
  if (!searchAnnotations) return false;
  const solveItem = flatZinc.slice(flatZinc.lastIndexOf('\nsolve'));
  return [...solveItem.matchAll(/::\s*(\w+)|\b(\w+)\(/g)].some(
    ([, bare, call]) => !searchAnnotations.includes(bare ?? call),
  );
}

function firstBeyond(text: string, bound: number): RegExpExecArray | undefined {
  for (const match of text.matchAll(LARGE_INTEGER)) if (Number(match[0]) > bound) return match;
  return undefined;
}

/** Flattens again, this time keeping where each item came from, to name the part of the model that the line came from. */
export async function explain(
  solver: string,
  { reason, line }: Limitation,
  flattening: { readonly sources: Sources; readonly library: Library; readonly seconds: number },
): Promise<string> {
  const { sources, library, seconds } = flattening;
  if (line === undefined) return `${solver} cannot take this model: ${reason}`;
  const traced = compile(await readyDriver(), sources, library, seconds, ['--keep-paths']);
  const item = traced?.flatZinc.split('\n')[line - 1] ?? '';
  const places = [...item.matchAll(/([^";|]+)\|(\d+)\|\d+\|/g)].flatMap(([, path, at]) => {
    const file = originalOf(sources, path);
    return file ? [{ file, line: Number(at) }] : [];
  });
  const place = places.at(-1);
  const text = place ? readText(place.file).split('\n')[place.line - 1] : item.replace(/\s*::.*/, '');
  const quoted = text ? `"${text.trim().slice(0, QUOTED_CHARACTERS)}"` : 'this model';
  return `${place ? `${formatPlace(place)}: ` : ''}${solver} cannot take ${quoted}: ${reason}`;
}
