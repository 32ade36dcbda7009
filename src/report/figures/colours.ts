import { STATUSES, type Status } from '../../evaluation/index.js';

/** Green is accepted, blue too easy, orange too difficult, red a fault and grey the generator's. */
const STATUS_COLOURS: Readonly<Record<Status, string>> = {
  graded: '#009e73',
  discriminating: '#009e73',
  compared: '#009e73',
  timed: '#66c5ab',
  disagreement: '#e0218a',
  faulty: '#e0218a',
  'no-fault': '#56b4e9',
  'oracle-fault': '#c98f6b',
  unconfirmed: '#66c5ab',
  'base-wins': '#cc79a7',
  'too-easy-sat': '#56b4e9',
  'too-easy-unsat': '#0072b2',
  'too-difficult': '#e69f00',
  abandoned: '#f3d28f',
  'unwanted-type': '#9c8ade',
  'oracle-undecided': '#d9cb3a',
  'favoured-too-difficult': '#c77c00',
  'base-too-easy': '#8fd0f0',
  inconclusive: '#7fbfa5',
  'solver-error': '#d55e00',
  'wrong-answer': '#a50f15',
  duplicate: '#d9c7b0',
  'generator-timeout': '#c4c7cc',
  'generator-unsat': '#8d9199',
  'generator-too-large': '#5b5f66',
  'generator-exhausted': '#2f3237',
  'generator-error': '#6b3d2e',
};

/** A colour scale over the statuses that occur. */
export function statusScale(rows: readonly { readonly status: Status }[]): { domain: Status[]; range: string[] } {
  const present = new Set(rows.map(({ status }) => status));
  const domain = STATUSES.filter((status) => present.has(status));
  return { domain, range: domain.map((status) => STATUS_COLOURS[status]) };
}
