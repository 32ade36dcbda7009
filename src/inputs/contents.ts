// The names that a model declares and that a data file sets, found without evaluating either.
import { readSpecification } from '../essence/index.js';
import { parseStatements } from '../essence/syntax/parser.js';
import { isJsonFile } from '../formats/json.js';
import { modelDeclarations } from '../minizinc/sources.js';
import { isWord, type Token, tokensOf, unquoted } from '../minizinc/text/items.js';
import { InputError } from '../support/errors.js';
import { lineAt } from '../support/text.js';

export type Language = 'minizinc' | 'essence';

export const DATA_EXTENSIONS: Readonly<Record<Language, readonly string[]>> = {
  minizinc: ['.dzn', '.json'],
  essence: ['.param', '.json'],
};

/** Whether a file has the extension of data in either language. */
export function isDataFile(path: string): boolean {
  return /\.(dzn|json|param)$/i.test(path);
}

export function languageOf(modelPath: string): Language {
  return /\.essence$/i.test(modelPath) ? 'essence' : 'minizinc';
}

export interface ModelNames {
  /** Those that have no value in the model. */
  readonly parameters: readonly string[];
  readonly variables: readonly string[];
}

export function modelNames(modelPath: string): ModelNames {
  const namesOf = (all: readonly { readonly name: string }[]) => all.map(({ name }) => unquoted(name));
  if (languageOf(modelPath) === 'essence') {
    const { givens, finds } = readSpecification(modelPath);
    return { parameters: namesOf(givens), variables: namesOf(finds) };
  }
  const declared = [...modelDeclarations(modelPath).byName.values()];
  const open = declared.filter(({ definition }) => definition === undefined);
  return {
    parameters: namesOf(open.filter(({ kind }) => kind === 'parameter' || kind === 'enum')),
    variables: namesOf(declared.filter(({ kind }) => kind === 'variable')),
  };
}

/** Each name that a data file sets, with its line. A file that is not well formed may give only some, or none. */
export function namesSetBy(text: string, file: string): Map<string, number | undefined> {
  if (/\.param$/i.test(file)) {
    try {
      return new Map(parseStatements(text, file).flatMap((one) => ('name' in one ? [[one.name, one.place.line]] : [])));
    } catch (error) {
      if (error instanceof InputError) return new Map();
      throw error;
    }
  }
  const [level, binds] = isJsonFile(file) ? [1, ':'] : [0, '='];
  const names = new Map<string, number>();
  let [line, counted] = [1, 0];
  let previous: Token | undefined;
  for (const token of tokensOf(text)) {
    if (previous && token.depth === level && isWord(token, binds)) {
      line += lineAt(text.slice(counted, previous.start), previous.start - counted) - 1;
      counted = previous.start;
      names.set(unquoted(previous.word), line);
    }
    previous = token;
  }
  return names;
}
