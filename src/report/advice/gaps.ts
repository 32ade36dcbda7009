// What a discriminating run says about the width of its gaps, and about the instances on which they are wide.
import { sampleCorrelation } from 'simple-statistics';
import type { Gap } from '../../evaluation/index.js';
import { ranks } from '../../racing/statistics.js';
import { summariseGaps } from '../../store/gaps.js';
import type { Evaluation, Run } from '../../store/index.js';
import { counted, joined } from '../../support/words.js';

/** Dozens of features are tried, so a rank correlation counts only at this many standard errors from 0. */
const STANDARD_ERRORS = 3;
const MOST_FEATURES = 3;
/** A feature that correlates this strongly with one that is named already says nothing new. */
const REDUNDANT = 0.9;

export function gapNotes(run: Run): string[] {
  const { time, objective } = summariseGaps(run) ?? {};
  if (!time && !objective) return [];
  const factor = ({ value, isLowerBound }: Gap): string =>
    `${isLowerBound ? 'at least ' : ''}${value < 10 ? value.toFixed(1) : rounded(value)} times`;
  const share = ({ value }: Gap): string =>
    value === 1 ? '100% (no solution, or one of 0)' : `${rounded(100 * value)}%`;
  const sentence = (kind: string, gaps: typeof time, shown: (gap: Gap) => string): string | undefined => {
    if (!gaps) return undefined;
    const { instances, median, widest } = gaps;
    const sizes = instances > 1 ? `the median is ${shown(median)}, and the widest is ${shown(widest)}` : shown(widest);
    return `Gap in ${kind}, on ${counted(instances, 'instance')}: ${sizes}.`;
  };
  const notes = [sentence('time', time, factor), sentence('objective', objective, share), featureNote(run)];
  return notes.filter((note) => note !== undefined);
}

function rounded(value: number): number {
  return Number(value.toPrecision(value < 100 ? 2 : 3));
}

/** Losses show as much as wins do, so every instance on which both solvers ran counts. */
function featureNote({ evaluations, header }: Run): string {
  const leadOf = ({ advantage, closeness }: Evaluation) => (header.experiment.widest ? closeness : advantage);
  const compared = evaluations.filter((evaluation) => !evaluation.confirms && Number.isFinite(leadOf(evaluation)));
  const leads = ranks(compared.map((evaluation) => Number(leadOf(evaluation))));
  const described = compared.map(describe);
  const correlated = Object.keys(described[0] ?? {})
    .filter((name) => compared.length > 1 && described.every((features) => Number.isFinite(features[name])))
    .map((name) => {
      const own = ranks(described.map((features) => features[name]));
      return { name, own, correlation: sampleCorrelation(own, leads) };
    })
    .filter(({ correlation }) => Math.abs(correlation) * Math.sqrt(compared.length - 1) > STANDARD_ERRORS)
    .sort((a, b) => Math.abs(b.correlation) - Math.abs(a.correlation));
  const named: typeof correlated = [];
  for (const feature of correlated) {
    const isNew = named.every(({ own }) => Math.abs(sampleCorrelation(own, feature.own)) < REDUNDANT);
    if (isNew && named.length < MOST_FEATURES) named.push(feature);
  }
  const basis = counted(compared.length, 'comparison');
  if (named.length === 0) return `No feature of the data clearly goes with a wide gap in ${basis}.`;
  const words = named.map(
    ({ name, correlation }) => `a ${correlation > 0 ? 'high' : 'low'} ${name} (${correlation.toFixed(2)})`,
  );
  return `A wide gap goes with ${joined(words)}. Those are rank correlations over ${basis}.`;
}

/** The numeric parameters and the features of the data. Those of the FlatZinc belong to one of the solvers. */
function describe({ configuration, features }: Evaluation): Record<string, number> {
  const parameters = Object.entries(configuration).filter(
    (entry): entry is [string, number] => typeof entry[1] === 'number',
  );
  const data = Object.entries(features)
    .filter(([name]) => name.startsWith('data.'))
    .map(([name, value]) => [name.slice('data.'.length), value]);
  return Object.fromEntries([...parameters, ...data]);
}
