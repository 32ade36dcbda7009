import { Scanner } from '../../formats/scanner.js';
import { readText } from '../../support/text.js';
import { parseDzn } from '../text/expressions.js';
import { evaluateDzn } from './evaluate.js';
import { parseJsonData } from './json.js';
import type { Data } from './value.js';

/** MiniZinc data in either notation; JSON is told by its opening brace. Throws a located InputError. */
export function parseData(text: string, file: string): Data {
  const input = new Scanner(text, file);
  return input.at('{') ? parseJsonData(input) : evaluateDzn(parseDzn(input), input);
}

export function readData(file: string): Data {
  return parseData(readText(file), file);
}
