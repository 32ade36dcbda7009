// Reading all of `globals.mzn` takes MiniZinc longer than the rest of a small job. Work that is not timed does without
// the files of the constraints that the model never names. A solver's own run reads them all, as it would elsewhere.
import { InputError } from '../support/errors.js';
import { edited, type Sources } from './sources.js';
import { editItems } from './text/edits.js';
import { blanked, includesOf } from './text/items.js';
import { type Driver, readyDriver, SHARE } from './wasm/driver.js';

const GLOBALS = 'globals.mzn';
/** The name of a predicate, function, test or annotation where a library file declares it. */
const DECLARED = /^(?:predicate|test|annotation|function\b[^;=]*?:)\s*(\w+)\s*[(;=]/gm;

/** For each file that `globals.mzn` includes, the names that it declares. */
let declaredIn: ReadonlyMap<string, readonly string[]> | undefined;

function indexOf(driver: Driver): ReadonlyMap<string, readonly string[]> {
  const read = (name: string): string => driver.read(`${SHARE}/std/${name}`) ?? '';
  declaredIn ??= new Map(
    includesOf(read(GLOBALS)).map(({ name }) => [name, [...read(name).matchAll(DECLARED)].map(([, own]) => own)]),
  );
  return declaredIn;
}

/** Nothing for a model that does not include the library's `globals.mzn`. No line moves. */
export async function withoutUnusedGlobals(sources: Sources): Promise<Sources | undefined> {
  const models = [...sources.files].filter(([name]) => name.endsWith('.mzn'));
  const isIncluded = (text: string): boolean =>
    text.includes(GLOBALS) && includesOf(text).some(({ name }) => name === GLOBALS);
  if (models.some(([name]) => name.endsWith(`/${GLOBALS}`)) || !models.some(([, text]) => isIncluded(text)))
    return undefined;
  const words = new Set(models.flatMap(([, text]) => text.match(/\w+/g) ?? []));
  const used = [...indexOf(await readyDriver())].filter(([, names]) => names.some((name) => words.has(name)));
  // An item cannot be empty, and the standard library is always included anyway.
  const includes = ['stdlib.mzn', ...used.map(([file]) => file)].map((file) => `include "${file}"`).join('; ');
  return edited(sources, (source) =>
    editItems(source, ({ text }) => (isIncluded(`${text};`) ? includes + blanked(text) : text)),
  );
}

/** Does some work on the shorter sources. If a name is then missing, the whole library has the last word. */
export async function withUsedGlobals<Result>(
  sources: Sources,
  work: (sources: Sources) => Promise<Result>,
): Promise<Result> {
  const shorter = await withoutUnusedGlobals(sources);
  try {
    return await work(shorter ?? sources);
  } catch (error) {
    if (shorter && error instanceof InputError && error.reason.startsWith('type error')) return work(sources);
    throw error;
  }
}
