import { range } from '../lists.js';

const block = (x, y, length, width) =>
  range(x, x + length - 1).flatMap((i) => range(y, y + width - 1).map((j) => [i, j]));

/** The unit squares of a room as the data lays them out for one turn. */
export function squaresOf(data, room, turn) {
  return data.rm_rec_ids[room].flatMap((id) => {
    const sides = [data.rm_rec_len[id - 1], data.rm_rec_wid[id - 1]];
    const [length, width] = turn % 2 === 1 ? sides : sides.reverse();
    return block(data.rm_rec_os_x[id - 1][turn - 1], data.rm_rec_os_y[id - 1][turn - 1], length, width);
  });
}

function cuts(steps, least, breaks) {
  if (breaks === 0) return [[steps]];
  const split = range(least, steps - least).flatMap((first) =>
    cuts(steps - first, least, breaks - 1).map((rest) => [first, ...rest]),
  );
  return [[steps], ...split];
}

/** Tries every way to cut, turn and place the carpets, square by square. */
export function shortestRoll(data) {
  const rooms = data.rm_ori.map((turns, room) => turns.map((turn) => [squaresOf(data, room, turn)]));
  const stairs = data.st_no_steps.map((steps, s) =>
    cuts(steps, data.st_min_steps[s], data.st_max_breaks[s]).map((runs) =>
      runs.map((run) => block(0, 0, (run * data.st_len[s]) / steps, data.st_wid[s])),
    ),
  );
  const fits = (free, [piece, ...pieces], carpets) => {
    if (!piece) return carpets.length === 0 || carpets[0].some((choice) => fits(free, choice, carpets.slice(1)));
    return block(0, 0, data.max_roll_len, data.roll_wid).some(([x, y]) => {
      const covered = piece.map(([i, j]) => `${x + i},${y + j}`);
      if (!covered.every((square) => free.includes(square))) return false;
      return fits(
        free.filter((square) => !covered.includes(square)),
        pieces,
        carpets,
      );
    });
  };
  const roll = (length) => block(0, 0, length, data.roll_wid).map(String);
  return range(1, data.max_roll_len).find((length) => fits(roll(length), [], [...rooms, ...stairs])) ?? Infinity;
}
