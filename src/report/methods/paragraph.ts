// The methods paragraph. Each fact is given once for all who share it, so its length hardly grows with their number.
import { sum } from 'simple-statistics';
import { acceptedOf, isUnchecked } from '../../store/index.js';
import { counted, listed } from '../../support/words.js';
import { groupedBy } from '../grouped.js';
import type { Sources } from '../sources.js';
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
  const say = (topic: Topic, sentence: (values: string) => string): string | false => {
    const values = valuesText(all, topic);
    return values !== undefined && sentence(values);
  };
  const sayAll = (topic: Topic, noun: string): string | false => {
    const values = distinctValues(all, topic);
    return values.length > 0 && `The ${noun}${values.length > 1 ? 's were' : ' was'} ${joined(values)}.`;
  };
  return [
    `These results come from ${census(all)}${onProblems}.`,
    say('autoig', (values) => `The runs were made with autoig ${values}.`),
    sayAll('solver', 'solver'),
    sayAll('referee', 'referee'),
    say('machine', (values) => `The machine was ${values}.`),
    say('node', (values) => `Node.js had version ${values}.`),
    say('clock', (values) => `Solvers were charged ${values}.`),
    say('maxTime', (values) => `The time limit was ${values}.`),
    say('minTime', (values) => `The minimum time of an instance was ${values}.`),
    say('memory', (values) => `The memory limit was ${values}.`),
    say('strategy', (values) => `The search strategy was ${values}.`),
    runs.length > 0 && `The search made ${counted(evaluations, 'evaluation')} in all.`,
    say('seed', (values) => `The seed was ${values}.`),
    say('scoring', (values) => `Solvers were ranked by the MiniZinc Challenge's ${values}.`),
    unchecked > 0 && `The solutions behind ${counted(unchecked, 'accepted instance')} could not be checked.`,
    ...gaps(all),
  ]
    .filter(Boolean)
    .join(' ');
}

/** The recorded values of a topic. Each says whose it is, unless it is everybody's. */
function valuesText(all: readonly Facts[], topic: Topic): string | undefined {
  const values = distinctValues(all, topic);
  if (values.length === 0) return undefined;
  if (values.length > MOST_ATTRIBUTED) return `one of ${listed(values, MOST_LISTED)}`;
  const holders = (value: string) => all.filter((facts) => facts[topic]?.includes(value));
  // A sentence that holds for all who recorded the topic needs no owners, since the gaps are named at the end.
  const recorded = all.filter((facts) => facts[topic]?.length).length;
  if (values.every((value) => holders(value).length === recorded)) return joined(values);
  return joined(values.map((value) => `${value} (${census(holders(value))})`));
}

/** One sentence for each set of facts that some sources left out. */
function gaps(all: readonly Facts[]): string[] {
  const nouns: readonly (readonly [Topic, string])[] = [
    ['autoig', 'version of autoig'],
    ['machine', 'machine'],
    ['clock', 'clock'],
    ['maxTime', 'time limit'],
    ['memory', 'memory limit'],
    ['seed', 'seed'],
  ];
  const missing = (facts: Facts): string[] =>
    nouns.flatMap(([topic, noun]) => (facts[topic]?.length === 0 ? noun : []));
  return groupedBy(
    all.filter((facts) => missing(facts).length > 0),
    (facts) => missing(facts).join(),
  ).map((group) => {
    const topics = missing(group[0]);
    return `The ${joined(topics)} ${topics.length > 1 ? 'were' : 'was'} not recorded for ${census(group)}.`;
  });
}

function distinctValues(all: readonly Facts[], topic: Topic): string[] {
  return [...new Set(all.flatMap((facts) => facts[topic] ?? []))];
}

/** Such as "4 graded runs and 1 ranking". */
function census(some: readonly Facts[]): string {
  return joined(groupedBy(some, ({ kind }) => kind).map((group) => counted(group.length, group[0].kind)));
}

function joined(phrases: readonly string[]): string {
  return new Intl.ListFormat('en-GB').format(phrases);
}
