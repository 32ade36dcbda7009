import { type Bit, FALSE, TRUE } from './cnf.js';
import type { Context } from './context.js';
import type { Integer } from './integers.js';
import type { Term } from './linear.js';

export interface Task {
  readonly start: Integer;
  readonly duration: Integer;
  readonly demand: Integer;
}

/** The load is limited at every time while there are at most this many for each task, and otherwise at every start. */
const TIMES_PER_TASK = 20;

export function cumulative(context: Context, all: readonly Task[], capacity: Integer): void {
  const { cnf, sums } = context;
  for (const amount of [capacity, ...all.flatMap(({ duration, demand }) => [duration, demand])])
    cnf.add([amount.atLeast(0)]);
  const tasks = all.filter(({ duration, demand }) => duration.max > 0 && demand.max > 0);
  /** An integer and a constant whose sum is the end. */
  const ends = tasks.map(({ start, duration }): [Integer, number] => {
    if (duration.size === 1) return [start, duration.min];
    const end = context.integer([[start.min + duration.min, start.max + duration.max]]);
    sums.post(
      TRUE,
      [
        [1, start],
        [1, duration],
        [-1, end],
      ],
      '<=',
      0,
    );
    return [end, 0];
  });
  /** `excuses` gives the bits of which one is true if a task is not running. */
  const limitLoad = (excuses: (task: number) => Bit[]): void => {
    const loads = tasks.flatMap(({ demand }, task): Term[] => {
      const idle = excuses(task);
      if (idle.includes(TRUE)) return [];
      if (idle.every((bit) => bit === FALSE)) return [[1, demand]];
      const running = context.integer([[0, 1]]);
      cnf.add([...idle, running.atLeast(1)]);
      if (demand.size === 1) return [[demand.min, running]];
      const load = context.integer([[0, demand.max]]);
      context.relate(demand, '<=', load, running.atLeast(1));
      return [[1, load]];
    });
    sums.post(TRUE, [...loads, [-1, capacity]], '<=', 0);
  };

  const earliest = tasks.reduce((least, { start }) => Math.min(least, start.min), Infinity);
  const latest = tasks.reduce((most, { start }) => Math.max(most, start.max), -Infinity);
  if (latest - earliest < TIMES_PER_TASK * tasks.length && tasks.every(({ start }) => start.values)) {
    for (let time = earliest; time <= latest; time++)
      limitLoad((task) => [tasks[task].start.atLeast(time + 1), -ends[task][0].atLeast(time + 1 - ends[task][1])]);
    return;
  }
  const precedes = (left: Integer, right: Integer, gap: number): Bit => {
    if (left === right) return gap > 0 ? FALSE : TRUE;
    if (left.max + gap <= right.min) return TRUE;
    const bit = cnf.fresh();
    context.relate(left, '<=', right, bit, -gap);
    return bit;
  };
  for (const { start: time } of tasks)
    limitLoad((task) => [precedes(time, tasks[task].start, 1), precedes(ends[task][0], time, ends[task][1])]);
}
