import { counted } from '../support/words.js';
import { scalarLines } from './scalars.js';
import type { Line, Sketch } from './sketch.js';

/** The generator as Essence. */
export function printSketch(sketch: Sketch, problemFile: string, withRegularities: boolean): string {
  const sampleCount = sketch.corpus.samples.length;
  const evidence = sampleCount > 0 ? `from it and ${counted(sampleCount, 'sample')}` : 'from the model alone';
  const heading = [
    `A generator for ${problemFile}, drafted by \`autoig init\` ${evidence}.`,
    'Each GUESS is something that the model does not state: check it, and add what your data must obey.',
    ...sketch.doubts.map((doubt) => `TODO: ${doubt}`),
  ];
  const sections = [
    `language Essence 1.3\n\n${heading.map(comment).join('\n')}`,
    printLines(sketch.enums),
    section(
      'autoig tunes the givens. Their ranges decide how large and how hard instances get.',
      printLines([...sketch.choices, ...scalarLines([...sketch.scalars.values()], withRegularities)]),
    ),
    section('The finds are the data of an instance.', printLines(sketch.body)),
    section('These hold in every sample.', printLines(withRegularities ? sketch.regularities : [])),
  ];
  return `${sections.filter(Boolean).join('\n\n')}\n`;
}

function section(remark: string, text: string): string {
  return text && `${comment(remark)}\n${text}`;
}

function comment(text: string): string {
  return `$ ${text.replaceAll(/\s+/g, ' ')}`;
}

function printLines(lines: readonly Line[]): string {
  return lines.map(({ text, guess }) => (guess ? `${text}  ${comment(`GUESS: ${guess}`)}` : text)).join('\n');
}
