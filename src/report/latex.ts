// Standings as a LaTeX table, which needs no package and fits one column of a paper.
import { LEAST_RESAMPLED_INSTANCES } from '../evaluation/standings.js';
import type { Ranking } from '../ranking/index.js';

/** A longer name than this is wrapped. */
const LONGEST_UNWRAPPED = 16;

const ESCAPES: Readonly<Record<string, string>> = {
  '\\': '\\textbackslash{}',
  '~': '\\textasciitilde{}',
  '^': '\\textasciicircum{}',
  '<': '\\textless{}',
  '>': '\\textgreater{}',
  '|': '\\textbar{}',
  // LaTeX's default font has no straight quotes, and joins some pairs of characters, such as two hyphens, into one.
  '"': '\\texttt{\\char34}',
  "'": '\\texttt{\\char13}',
  '`': '\\texttt{\\char18}',
  '-': '-{}',
  ...Object.fromEntries([...'#$%&_{}'].map((character) => [character, `\\${character}`])),
};

/** Standings under a heading that says which instances they are on. */
export interface Block {
  readonly heading: string;
  readonly instances: number;
  readonly standings: Ranking['standings'];
}

export function latexTable(blocks: readonly Block[]): string {
  const rows = blocks.flatMap(({ heading, instances, standings }) => [
    `\\multicolumn{6}{@{}l}{\\emph{${escaped(heading)}}} \\\\`,
    ...standings.map(({ rank, solver, score, interval, solved, proved }) => {
      const ends = instances < LEAST_RESAMPLED_INSTANCES ? 'too few' : interval.map(shown).join('--');
      const cells = [rank, nameCell(solver), shown(score), ends, solved, proved];
      return `${cells.join(' & ')} \\\\`;
    }),
    '\\hline',
  ]);
  return [
    '\\begingroup\\footnotesize\\setlength{\\tabcolsep}{3pt}\\renewcommand{\\arraystretch}{1.15}%',
    '\\begin{tabular}{@{}rlrrrr@{}}',
    '\\hline',
    '\\# & Solver & Score & 95\\% interval & Solved & Proved \\\\',
    '\\hline',
    ...rows,
    '\\end{tabular}%',
    '\\endgroup\n',
  ].join('\n');
}

function nameCell(name: string): string {
  if (name.length <= LONGEST_UNWRAPPED) return escaped(name);
  // A line may end after any of these pieces. A piece ends at punctuation, or where a word would not fit on a line.
  const pieces = name.match(/[\p{L}\p{M}\p{N}]{1,8}[^\p{L}\p{M}\p{N}]?|./gsu) ?? [];
  return `\\parbox[t]{26mm}{\\raggedright\\strut ${pieces.map(escaped).join('\\allowbreak{}')}\\strut}`;
}

function escaped(text: string): string {
  return [...text.replaceAll(/[\s\p{Control}]+/gu, ' ')].map((character) => ESCAPES[character] ?? character).join('');
}

function shown(score: number): string {
  return score.toFixed(score < 100 ? 2 : score < 1000 ? 1 : 0);
}
