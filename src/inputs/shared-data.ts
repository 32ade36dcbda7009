// Data that all instances share becomes part of the copy of the model. It then goes wherever the model goes.
import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { basename, dirname, extname, join } from 'node:path';
import { parseSomeParameters, parseSpecification, printParameters, withGivensFixed } from '../essence/index.js';
import { isJsonFile, parseJsonObject } from '../formats/json.js';
import { jsonToDzn } from '../minizinc/data/json-to-dzn.js';
import { modelDeclarations } from '../minizinc/sources.js';
import { isWord, tokensOf } from '../minizinc/text/items.js';
import { InputError } from '../support/errors.js';
import { didYouMean } from '../support/suggest.js';
import { readText } from '../support/text.js';
import { SHARED_DATA_FOLDER, sharedDataLine } from '../targets/shared-data.js';
import { DATA_EXTENSIONS, languageOf, modelNames, namesSetBy } from './contents.js';

/** Edits a copy of a model so that it has the values of a data file. Returns the files that this adds beside it. */
export function addSharedData(modelCopy: string, file: string): string[] {
  const language = languageOf(modelCopy);
  const extensions = DATA_EXTENSIONS[language];
  const text = readText(file);
  if (!extensions.includes(extname(file).toLowerCase()))
    throw new InputError(`shared data for this problem is a ${extensions.join(' or ')} file`, { file });
  const model = readText(modelCopy);
  const added: string[] = [];
  const add = (extension: string, content: string): string => {
    const stem = basename(file, extname(file)).replaceAll(/[^\w.-]+/g, '-');
    for (let number = 1; ; number++) {
      const name = `${SHARED_DATA_FOLDER}/${stem}${number > 1 ? `-${number}` : ''}${extension}`;
      const path = join(dirname(modelCopy), name);
      if (existsSync(path)) continue;
      mkdirSync(dirname(path), { recursive: true });
      writeFileSync(path, content);
      added.push(path);
      return name;
    }
  };

  if (language === 'essence') {
    const specification = parseSpecification(model, modelCopy);
    const values = parseSomeParameters(text, file, specification);
    assertSetsParameters(modelCopy, text, file);
    const line = sharedDataLine('$', add('.param', printParameters(values)));
    writeFileSync(modelCopy, `${withGivensFixed(model, specification, values, file)}\n${line}`);
    return added;
  }
  const dzn = isJsonFile(file) ? jsonToDzn(parseJsonObject(text, file), modelDeclarations(modelCopy)) : text;
  if (isJsonFile(file)) assertSetsParameters(modelCopy, text, file);
  const included = add('.dzn', dzn);
  // The last item of a model needs no semicolon.
  const last = [...tokensOf(model)].at(-1);
  const ended = !last || isWord(last, ';') ? model : `${model.slice(0, last.end)};${model.slice(last.end)}`;
  const line = sharedDataLine('%', isJsonFile(file) ? add('.json', text) : included);
  writeFileSync(modelCopy, `${ended}\n${line}include "${included}";\n`);
  return added;
}

/** JSON and parameter files may hold names that the model lacks, so nothing else would notice a wrong file. */
function assertSetsParameters(modelPath: string, text: string, file: string): void {
  const { parameters, variables } = modelNames(modelPath);
  const names = [...namesSetBy(text, file).keys()];
  if (names.some((name) => parameters.includes(name) || variables.includes(name))) return;
  throw new InputError(
    `this file sets no parameter that the model leaves open.${didYouMean(names[0] ?? '', parameters)}`,
    {
      file,
    },
  );
}
