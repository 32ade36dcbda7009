// Every guess that is made from what the data is called. Names are matched by whole words, so `minutes` is no minimum.

/** The words that suggest each meaning. Plurals count too. */
const WORDS = {
  capacity: [
    'cap',
    'capa',
    'capacity',
    'capacidad',
    'capacitat',
    'capacite',
    'budget',
    'limit',
    'avail',
    'available',
    'availability',
    'supply',
    'bandwidth',
  ],
  countPrefix: ['n', 'nb', 'nbr', 'no', 'num', 'number'],
  duration: ['dur', 'duration', 'proc', 'process', 'processing'],
  /** A node of a graph that has a special part to play. */
  endpoint: ['depot', 'source', 'sink', 'root', 'origin', 'destination', 'start', 'target', 'entry', 'goal'],
  /** Where each run of a ragged list begins. */
  first: ['first', 'offset'],
  horizon: ['horizon'],
  lastMoment: ['makespan', 'deadline'],
  length: ['len', 'length'],
  maximum: ['max', 'maximum', 'maximal'],
  minimum: ['min', 'minimum', 'minimal', 'lower', 'least'],
  moment: ['start', 'end', 'release', 'due', 'ready', 'arrival'],
  size: ['count', 'size'],
  time: ['time'],
  timeBound: ['limit', 'slot', 'step'],
} as const;

/** These suggest nothing by themselves, but they are often run together with the words above, as in `mindist`. */
const COMPANIONS = `t day period job task node item machine vehicle block blk set total cost dist distance load obj
  weight work value val setup service travel run`.split(/\s+/);

const KNOWN = new Set<string>([...Object.values(WORDS).flat(), ...COMPANIONS]);

/** The singular of a word, if it is a known one. */
function known(word: string): string | undefined {
  return [word, word.replace(/ies$/, 'y'), word.replace(/s$/, '')].find((form) => KNOWN.has(form));
}

/** Splits a word such as `maxtime`, `rcap` or `numcities` in two. Any other word stays whole. */
function parts(word: string): string[] {
  for (let at = 1; at < word.length && !known(word); at++) {
    const [head, tail] = [word.slice(0, at), word.slice(at)];
    const isCountOfThings = (head === 'num' || head === 'nb') && tail.endsWith('s');
    // `non` and `not` are words of their own.
    const isKnownPair = head !== 'no' && known(tail) && (known(head) || (at === 1 && tail.length > 2));
    if (isCountOfThings || isKnownPair) return [head, tail];
  }
  return [word];
}

/** The words of a name in lower case. Punctuation, digits and changes of case divide them. */
export function wordsOf(name: string): string[] {
  return (name.match(/\p{Lu}?\p{Ll}+|\p{Lu}+(?!\p{Ll})|\d+/gu) ?? []).flatMap((word) => parts(word.toLowerCase()));
}

function means(word: string, meaning: keyof typeof WORDS): boolean {
  return WORDS[meaning].some((one) => one === known(word));
}

/** Whether a word of the name has one of the meanings. Two neighbouring words also count as one, as in `dead_line`. */
export function suggests(name: string, ...meanings: (keyof typeof WORDS)[]): boolean {
  return wordsOf(name).some((word, at, all) =>
    meanings.some((meaning) => means(word, meaning) || means(word + all[at + 1], meaning)),
  );
}

/** Whether the names differ only in `min` and `max`. Such a pair is no accident, even within a longer word. */
export function suggestsMinAndMax(least: string, most: string): boolean {
  const [low, high] = [least.toLowerCase(), most.toLowerCase()];
  return [...low.matchAll(/min/g)].some(({ index }) => `${low.slice(0, index)}max${low.slice(index + 3)}` === high);
}

/** An upper bound on how much of something may be used. */
export function suggestsCapacity(name: string): boolean {
  return /^q$/i.test(name) || (suggests(name, 'capacity') && !suggests(name, 'minimum'));
}

/** A number of things. */
export function suggestsCount(name: string): boolean {
  return means(wordsOf(name)[0] ?? '', 'countPrefix') || suggests(name, 'size');
}

/** A name of one letter, such as the `k` of the things to choose, is often a count too. */
export function isLetter(name: string): boolean {
  return /^[a-z]$/i.test(name);
}

/** How long something takes. A `start_time` is a moment instead. */
export function suggestsDuration(name: string): boolean {
  const isSpan = (word: string, at: number, all: string[]) =>
    means(word, 'time') && !means(all[at - 1] ?? '', 'moment');
  return /^[dp]$/i.test(name) || suggests(name, 'duration', 'length') || wordsOf(name).some(isSpan);
}

/** The end of a schedule, or its number of time steps. */
export function suggestsTimeSpan(name: string): boolean {
  return (
    /^(?:t|h|time|t max|max t)$|\b(?:times|periods|max days?)$/.test(wordsOf(name).join(' ')) ||
    suggests(name, 'horizon', 'lastMoment') ||
    (suggests(name, 'time') && suggests(name, 'maximum', 'timeBound'))
  );
}
