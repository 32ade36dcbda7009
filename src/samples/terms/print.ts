import type { Structure } from '../../instance/structure/structure.js';
import { EssencePrinter } from './essence.js';
import { MiniZincPrinter } from './minizinc.js';
import type { Printer } from './printer.js';

/** Prints terms in the language of the samples' model, over the names of its data. */
export function printerOf(structure: Structure): Printer {
  return structure.corpus.language === 'essence' ? new EssencePrinter(structure) : new MiniZincPrinter(structure);
}
