// The colours and marks of solvers and of statuses.
import { isAccepted, STATUSES, type Status } from '../../evaluation/index.js';
import type { Look } from '../drawing/chart.js';

/** Seven of these are Okabe and Ito's, which colour-blind readers can tell apart. */
const SOLVER_COLOURS = ['#0072b2', '#e69f00', '#009e73', '#cc79a7', '#7a5bc7', '#56b4e9', '#d55e00', '#d9cb3a'];
/** Hues that are this many degrees apart never repeat, and stay spread around the circle. */
const GOLDEN_ANGLE = 137.508;
const STAR = 'M0-1.3L.35-.45L1.24-.4L.55.2L.76 1.05L0 .6L-.76 1.05L-.55.2L-1.24-.4L-.35-.45Z';
export const PLUS = 'M-.3-1.3H.3V-.3H1.3V.3H.3V1.3H-.3V.3H-1.3V-.3H-.3Z';
const SALTIRE = 'M-1-.6L-.6-1L0-.4L.6-1L1-.6L.4 0L1 .6L.6 1L0 .4L-.6 1L-1 .6L-.4 0Z';
const SHAPES = ['circle', 'square', 'triangle-up', 'diamond', PLUS, 'triangle-down', STAR, SALTIRE];
const DASHES = [[], [6, 2], [1.5, 1.5], [6, 2, 1.5, 2], [3, 3], [10, 3], [1.5, 4], [6, 2, 1.5, 2, 1.5, 2]];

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

/** The look of the solver with this label. */
export type SolverLooks = (label: string) => Look;

/** Gives each label a colour and a mark of its own, in the order in which the labels first occur. */
export function solverLooks(labels: readonly string[]): SolverLooks {
  const distinct = [...new Set(labels)];
  return (label) => {
    const at = distinct.indexOf(label);
    const colour = SOLVER_COLOURS.at(at) ?? `hsl(${Math.round(at * GOLDEN_ANGLE) % 360}, 60%, ${at % 2 ? 55 : 35}%)`;
    return { colour, ...symbolOf(at) };
  };
}

/** The pattern of the line with this number in its chart. */
export function dashOf(number: number): number[] {
  return DASHES[number % DASHES.length];
}

/** The statuses that occur in a chart, with the accepted ones first. Each has a look as an area and as a point. */
export function statusLooks(occurring: readonly Status[]): { status: Status; area: Look; point: Look }[] {
  const present = new Set(occurring);
  return STATUSES.filter((status) => present.has(status))
    .sort((a, b) => Number(isAccepted(b)) - Number(isAccepted(a)))
    .map((status, at) => {
      const colour = STATUS_COLOURS[status];
      return { status, area: { colour, hatch: at }, point: { colour, ...symbolOf(at) } };
    });
}

/** The shapes are first filled and then hollow. */
function symbolOf(number: number): Pick<Look, 'shape' | 'isHollow'> {
  return { shape: SHAPES[number % SHAPES.length], isHollow: Math.floor(number / SHAPES.length) % 2 === 1 };
}
