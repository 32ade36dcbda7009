import type { Place } from '../support/errors.js';
import { lineAt } from '../support/text.js';

export function placeAt(text: string, file: string, offset: number): Required<Place> {
  const lineStart = offset === 0 ? 0 : text.lastIndexOf('\n', offset - 1) + 1;
  return { file, line: lineAt(text, offset), column: offset - lineStart + 1 };
}
