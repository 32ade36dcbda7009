// The answer of a comparison in sentences, for the terminal, the Markdown summary and the report.
import type { Comparison, OverallRatio, ProblemComparison, Ratio } from '../comparison/result.js';
import type { Side } from '../evaluation/index.js';
import { membersText } from '../experiment/findings/shrinking.js';
import { formatDuration } from '../settings/units.js';
import { counted } from '../support/words.js';

/** `comparison.json` has them all. */
const MOST_DISAGREEMENTS = 5;

export interface ComparisonWords {
  /** The verdict as a sentence. */
  readonly headline: string;
  readonly rows: readonly { readonly topic: string; readonly text: string }[];
}

/** How to write what comes from the user or a solver, and a path that starts in the comparison's folder. */
export interface Quoting {
  name(text: string): string;
  path(relative: string): string;
}

export function comparisonWords(comparison: Comparison, quoting: Quoting): ComparisonWords {
  const wording = new Wording(comparison, quoting);
  const { problems, overall } = comparison;
  const each = (topic: string, sentences: (problem: ProblemComparison) => string[]) =>
    problems.flatMap((problem) =>
      sentences(problem).map((text) => ({ topic, text: problems.length > 1 ? `On ${problem.name}: ${text}` : text })),
    );
  // Times mean little beside a wrong answer, and a comparison that has met one stops before it has many.
  const showsTimes = comparison.verdict !== 'disagree' || overall?.interval !== undefined;
  const times = [
    { topic: 'overall', text: wording.overall(overall) },
    ...wording.caveats(overall).map((text) => ({ topic: 'overall', text })),
    ...(problems.length > 1 ? each('problems', (problem) => [wording.overall(problem.overall)]) : []),
    ...each('where', ({ regions }) => regions.map((region) => wording.region(region))),
    ...each('widest', ({ widest }) => wording.widest(widest)),
  ];
  const disagreements = each('answers', (problem) => problem.disagreements.map((one) => wording.disagreement(one)));
  const answers = [...disagreements.slice(0, MOST_DISAGREEMENTS), { topic: 'answers', text: wording.agreement() }];
  return { headline: wording.headline(), rows: showsTimes ? [...times, ...answers] : answers };
}

class Wording {
  constructor(
    private readonly comparison: Comparison,
    private readonly quoting: Quoting,
  ) {}

  headline(): string {
    const { verdict, overall } = this.comparison;
    const [first, second] = [this.label('first'), this.label('second')];
    if (verdict === 'disagree') return `${first} and ${second} gave different answers, or one of them crashed.`;
    if (verdict === 'mixed') return `${first} and ${second} are each faster somewhere.`;
    if (verdict === 'level') return `No difference between ${first} and ${second} was shown. ${this.missed()}`;
    const [faster, slower] = verdict === 'first-faster' ? [first, second] : [second, first];
    return `${faster} is faster than ${slower}${overall?.slower ? '' : ' on some kinds of instance'}.`;
  }

  overall(overall?: OverallRatio): string {
    if (!overall) return 'Neither side got anywhere on an instance, or no instance was timed.';
    const instances = counted(overall.instances, 'instance');
    return `${this.label('second')} takes ${this.times(overall)} as long as ${this.label('first')}${this.interval(overall)}, on ${instances}.`;
  }

  caveats(overall?: OverallRatio): string[] {
    if (!overall) return [];
    const { cutOff, objectives, minSeconds, wantedSeconds } = overall;
    const [first, second] = [this.label('first'), this.label('second')];
    const byObjective = objectives.first + objectives.second + objectives.equal;
    return [
      cutOff.first + cutOff.second > 0 &&
        `${first} was cut off in ${counted(cutOff.first, 'run')} and ${second} in ${cutOff.second}. Those times count as lower bounds.`,
      byObjective > 0 &&
        `On ${counted(byObjective, 'instance')} the times are those to the better objective, since there were no proofs to compare. ` +
          `${first} had the better one on ${objectives.first}, and ${second} on ${objectives.second}.`,
      minSeconds < wantedSeconds &&
        `Few instances took at least ${formatDuration(wantedSeconds)} (--min-time), so quicker ones count too. Fixed costs may hide a difference.`,
    ].filter((text) => text !== false);
  }

  region(region: ProblemComparison['regions'][number]): string {
    const { slower, conditions, instances, elsewhere } = region;
    const rule = conditions.map(
      ({ feature, isBelow, value }) => `${this.quoting.name(feature)} is ${isBelow ? 'under' : 'at least'} ${value}`,
    );
    const seen = fromSide(slower, region);
    const outside = fromSide(slower, { ...region, ratio: elsewhere, isBound: false });
    return (
      `${this.label(slower)} is slower when ${rule.join(' and ')}. It took ${this.times(seen)} as long on ` +
      `${counted(instances, 'new instance')} of that kind, and ${this.times(outside)} as long elsewhere.`
    );
  }

  /** The widest in each direction. */
  widest(widest: ProblemComparison['widest']): string[] {
    return widest
      .filter(({ slower }, at) => slower !== widest[at - 1]?.slower)
      .map((one) => {
        const times = this.times(fromSide(one.slower, { ...one, instances: 1 }));
        return `${this.label(one.slower)} takes ${times} as long on ${this.quoting.path(one.instance)}, with ${one.seeds} fresh seeds.`;
      });
  }

  disagreement({ side, reason, folder, members }: ProblemComparison['disagreements'][number]): string {
    const size = members && membersText(members);
    const instance = members
      ? `The shrunk instance${size ? `, with ${this.quoting.name(size)},` : ''}`
      : 'The instance';
    return `${this.quoting.name(`${side}: ${reason.split('\n', 1)[0]}`)}. ${instance} is in ${this.quoting.path(folder)}.`;
  }

  agreement(): string {
    const { problems, verdict } = this.comparison;
    const total = (key: keyof ProblemComparison['tried']) => problems.reduce((sum, { tried }) => sum + tried[key], 0);
    const instances = `${counted(total('instances'), 'instance')}, including ${counted(total('extreme'), 'tiny, extreme one')}`;
    const others =
      total('otherFaults') > 0
        ? ` On ${total('otherFaults')} of them both sides failed, or one could not take the data, which is no difference. Those are under faults/.`
        : '';
    return `${verdict === 'disagree' ? 'The answers were compared' : 'They did not disagree'} on ${instances}.${others}`;
  }

  private missed(): string {
    const { overall, threshold } = this.comparison;
    if (!overall?.interval) return 'There were too few instances to rule out one of any size.';
    const widest = Math.max(1 / overall.interval[0], overall.interval[1], 1 + threshold / 100);
    const size = widest < 2 ? `${Math.ceil(100 * (widest - 1) - 1e-9)}%` : `a factor of ${shown(widest)}`;
    return `An overall difference of up to ${size} could have been missed.`;
  }

  private label(side: Side): string {
    return this.quoting.name(this.comparison[side].label);
  }

  private times({ ratio, isBound }: Ratio): string {
    return `${isBound ? (ratio > 1 ? 'at least ' : 'at most ') : ''}${shown(ratio)} times`;
  }

  private interval({ interval }: Ratio): string {
    if (!interval) return ' (too few instances for an interval)';
    return ` (${Number(this.comparison.confidence.toFixed(2))}% interval: ${interval.map(shown).join(' to ')})`;
  }
}

/** The slower side's time over the other's. */
function fromSide(slower: Side, ratio: Ratio): Ratio {
  return slower === 'second' ? ratio : { ...ratio, ratio: 1 / ratio.ratio };
}

function shown(ratio: number): string {
  return ratio >= 0.1 && ratio < 10 ? ratio.toFixed(2) : String(Number(ratio.toPrecision(ratio < 1 ? 2 : 3)));
}
