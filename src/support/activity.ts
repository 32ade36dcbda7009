// What this process is busy with. Long work says so here, and the command line shows it.

/** Gives the lines that describe one piece of work as it now stands. */
type Status = () => readonly string[];

const underWay: Status[] = [];
let listener: ((lines: readonly string[]) => void) | undefined;

/** `listen` hears of the latest work that is still under way, and gets no lines when there is none. */
export function sendActivityTo(listen: typeof listener): void {
  listener = listen;
}

/** Tells the listener how the work stands now. */
export function refreshActivity(): void {
  listener?.(underWay.at(-1)?.() ?? []);
}

/** Returns the function that ends the activity. */
export function beginActivity(status: Status): () => void {
  underWay.push(status);
  refreshActivity();
  return () => {
    if (underWay.includes(status)) underWay.splice(underWay.indexOf(status), 1);
    refreshActivity();
  };
}

/** Does some work under a description such as "Reading model.mzn". */
export function during<Result>(what: string, work: () => Result | Promise<Result>): Promise<Result> {
  return relaying(what, work);
}

/** Like `during`, for work in another process. What that process says of its activity goes to `relay`. */
export async function relaying<Result>(
  what: string,
  work: (relay: (lines: readonly string[]) => void) => Result | Promise<Result>,
): Promise<Result> {
  let relayed: readonly string[] = [];
  const end = beginActivity(() => (relayed.length > 0 ? relayed : [what]));
  try {
    return await work((lines) => {
      relayed = lines;
      refreshActivity();
    });
  } finally {
    end();
  }
}

/** Yields the items of a loop, and shows it as "Reading samples: 3 of 50". */
export function* counting<Item>(what: string, items: readonly Item[]): Generator<Item> {
  let done = 0;
  const end = beginActivity(() => [`${what}: ${done} of ${items.length}`]);
  try {
    for (const item of items) {
      yield item;
      done++;
      refreshActivity();
    }
  } finally {
    end();
  }
}
