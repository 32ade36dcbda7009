// The methods paragraph. Each fact is given once for all who share it, so its length hardly grows with their number.
import { sum } from 'simple-statistics';
import { groupBy } from '../../instance/numbers.js';
import { formatDuration } from '../../settings/units.js';
import { acceptedOf, isUnchecked } from '../../store/index.js';
import { counted, joined, listed } from '../../support/words.js';
import type { NamedStudy, Sources } from '../sources.js';
import { type Facts, factsOfAll, type Topic } from './facts.js';

/** More values of one topic than this are listed without saying who had each. */
const MOST_ATTRIBUTED = 3;
const MOST_LISTED = 12;

export function methodsParagraph(sources: Sources): string {
  const all = factsOfAll(sources);
  const { runs, rankings } = sources;
  const problems = [...new Set([...runs, ...rankings.flatMap(({ instances }) => instances)].map((one) => one.problem))];
  const onProblems = problems.length > 0 ? ` on ${counted(problems.length, 'problem')} (${listed(problems)})` : '';
  const evaluations = sum(runs.map((run) => run.evaluations.length));
  const unchecked = runs.flatMap(acceptedOf).filter(isUnchecked).length;
  // `among` are the sources that the sentence speaks of.
  const say = (topic: Topic, start: string, among = all): string | false => {
    const values = valuesText(among, topic);
    return values !== undefined && `${start} ${values}.`;
  };
  const ofRuns = all.filter(({ autoig }) => autoig);
  const sayAll = (topic: 'solver' | 'referee'): string | false => {
    const values = distinctValues(all, topic);
    return values.length > 0 && `The ${topic}${values.length > 1 ? 's were' : ' was'} ${joined(values)}.`;
  };
  const aliases = distinctValues(all, 'alias');
  return [
    all.length > 0 ? `These results come from ${census(all)}${onProblems}.` : 'There are no results yet.',
    ...sources.studies.map((study) => studySentences(study, sources.studies.length > 1)),
    say('autoig', `The ${runs.length > 1 ? 'runs were' : 'run was'} made with autoig`, ofRuns),
    sayAll('solver'),
    sayAll('referee'),
    aliases.length > 0 && `The label ${joined(aliases)}.`,
    say('machine', 'The machine was'),
    say('clock', 'Solvers were charged'),
    say('maxTime', 'The time limit was'),
    say('minTime', 'The minimum time was'),
    say('memory', 'The memory limit was'),
    say('strategy', 'The search strategy was', ofRuns),
    runs.length > 0 && `The search made ${counted(evaluations, 'evaluation')} in all.`,
    say('seed', 'The seed was'),
    say(
      'scoring',
      "Solvers were ranked by the MiniZinc Challenge's",
      all.filter(({ scoring }) => scoring),
    ),
    unchecked > 0 && `The solutions behind ${counted(unchecked, 'accepted instance')} could not be checked.`,
    ...gaps(all),
  ]
    .filter(Boolean)
    .join(' ');
}

/** The rules by which a study ended its runs and chose what to rank. */
function studySentences({ name, settings, seconds }: NamedStudy, isOneOfSeveral: boolean): string {
  const { count, budget, wallTime, sample } = settings;
  const stops = [
    count && `at ${counted(count, 'instance')}`,
    budget && `after ${counted(budget, 'evaluation')}`,
    wallTime && 'when it had used its share of the time',
  ].filter((stop) => typeof stop === 'string');
  return [
    `The study${isOneOfSeveral ? ` ${name}` : ''} took ${formatDuration(seconds)} of wall time.`,
    `Each of its runs had a seed derived from the study's, and stopped ${new Intl.ListFormat('en-GB', { type: 'disjunction' }).format(stops)}.`,
    `Each ranking took at most ${counted(sample, 'instance')} at random from each graded run, or from a problem's real instances${wallTime ? ', and fewer if its share of the time was too short' : ''}.`,
  ].join(' ');
}

/** The recorded values of a topic. Each says whose it is, unless it is everybody's. */
function valuesText(all: readonly Facts[], topic: Topic): string | undefined {
  const values = distinctValues(all, topic);
  if (values.length === 0) return undefined;
  const holders = (some: readonly string[]) => all.filter((facts) => facts[topic]?.some((one) => some.includes(one)));
  const attributed = (text: string, own: readonly Facts[]) =>
    own.length === all.length ? text : `${text} for ${census(own)}`;
  if (values.length > MOST_ATTRIBUTED) {
    const sorted = values.toSorted(new Intl.Collator('en', { numeric: true }).compare);
    return attributed(`one of ${listed(sorted, MOST_LISTED)}`, holders(values));
  }
  const shared = values.map((value) => attributed(value, holders([value])));
  return shared.length > 1 ? `${shared.slice(0, -1).join(', ')}, and ${shared.at(-1)}` : shared[0];
}

/** One sentence for each set of facts that some sources left out. */
function gaps(all: readonly Facts[]): string[] {
  const nouns: readonly (readonly [Topic, string])[] = [
    ['build', 'build of each solver'],
    ['machine', 'machine'],
    ['clock', 'clock'],
    ['maxTime', 'time limit'],
    ['memory', 'memory limit'],
    ['seed', 'seed'],
  ];
  const missing = (facts: Facts): string[] =>
    nouns.flatMap(([topic, noun]) => (facts[topic]?.length === 0 ? noun : []));
  const incomplete = all.filter((facts) => missing(facts).length > 0);
  return [...groupBy(incomplete, (facts) => missing(facts).join()).values()].map((group) => {
    const topics = missing(group[0]);
    return `The ${joined(topics)} ${topics.length > 1 ? 'were' : 'was'} not recorded for ${census(group)}.`;
  });
}

function distinctValues(all: readonly Facts[], topic: Topic): string[] {
  return [...new Set(all.flatMap((facts) => facts[topic] ?? []))];
}

/** Such as "4 graded runs and 1 ranking". */
function census(some: readonly Facts[]): string {
  return joined([...groupBy(some, ({ kind }) => kind)].map(([kind, group]) => counted(group.length, kind)));
}
