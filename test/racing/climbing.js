// A simulated run on instances of 60 items, whose time depends on a property of their data and on no parameter.
import { secondsFor } from '../../bench/planted/properties.js';
import { editFor, itemFor, MOVE_KINDS } from '../../src/generation/moves.js';
import { createTuner } from '../../src/racing/index.js';
import { randomInteger, seededRandom } from '../../src/support/random.js';
import { drive, integer } from './drive.js';

const HIGHEST = { weight: 100, profit: 100, kind: 5, colour: 5 };
const SIZE = 60;
/** The band starts where the property is about 0.55. */
const [MIN_SECONDS, MAX_SECONDS] = [1.15, 4];

/** `best` is the greatest value that the property reached, and `drawn` the greatest without climbing. */
export function climbed(property, options, noise = 0.02) {
  const space = { parameters: [integer('spare', 1, 100)] };
  const tuner = createTuner('guided', { space, moves: MOVE_KINDS, bandRatio: MAX_SECONDS / MIN_SECONDS, ...options });
  const instances = new Map();
  const result = { best: 0, drawn: 0, accepted: 0, seconds: 0 };

  const evaluate = ({ id, seed, parent, move, retimeAbove = Infinity }) => {
    const random = seededRandom(seed);
    const draw = (name) => randomInteger(random, 1, HIGHEST[name]);
    const item = move && itemFor(move, Object.keys(HIGHEST), random);
    const data = Object.fromEntries(
      Object.keys(HIGHEST).map((name) => [
        name,
        Array.from({ length: SIZE }, (_, at) =>
          parent && (move || random() > 0.27) ? instances.get(parent)[name][at] : draw(name),
        ),
      ]),
    );
    const fields = Object.entries(data).map(([name, cells]) => ({ name, cells, over: ['item'], refersTo: [] }));
    const edit = move && editFor({ ...move, item }, { entities: [{ name: 'item', size: SIZE }], fields }, random);
    for (const { position, value } of edit?.settings ?? []) data[item][position] = value;
    for (const position of edit?.part?.members.positions ?? []) data[item][position] = draw(item);
    instances.set(id, data);

    const value = property(data);
    result.best = Math.max(result.best, value);
    if (!move) result.drawn = Math.max(result.drawn, value);
    const time = () => {
      result.seconds += secondsFor(value);
      return Math.log((secondsFor(value) * Math.exp(noise * (2 * random() - 1))) / MIN_SECONDS);
    };
    const first = time();
    const closeness = first > retimeAbove ? Math.min(first, time()) : first;
    result.accepted += Number(first >= 0);
    const difficulty = first / Math.log(MAX_SECONDS / MIN_SECONDS);
    return { penalty: -Number(first >= 0), cpuSeconds: secondsFor(value), difficulty, closeness, movedItem: item };
  };
  const untilTime = {
    ask: () => (result.seconds < (options.seconds ?? Infinity) ? tuner.ask() : undefined),
    tell: tuner.tell.bind(tuner),
  };
  const trials = drive(untilTime, evaluate, { jobs: 2 });
  return { ...result, trials };
}
