// What makes an instance of some Challenge problems meaningful, beyond what their models check. Model-written, from
// the descriptions in the models. Each rule gets an instance as plain JSON values, with sets as arrays.
import { arcsOf, ascends, differ, isAcyclic, isConnected, range, same, total, within } from '../samples/predicates.js';

export const VALIDITY = {
  'concert-hall-cap': {
    'an event ends after it starts': (d) => d.start.every((start, at) => start < d.end[at]),
    'prices, capacities and needs are positive': (d) => within([d.price, d.capacity, d.requirement], 1, Infinity),
  },
  'seat-moving': {
    'each person has one seat at the start and one at the end': (d) =>
      [d.Start, d.Goal].every((seats) => same(seats.filter(Boolean), range(d.P))),
    'some seat is empty': (d) => d.P < d.S,
  },
  'steiner-tree': {
    'an edge has two ends': (d) => d.endnodes.every((row) => row.filter(Boolean).length === 2),
    'the two matrices agree': (d) =>
      d.endnodes.every((row, edge) => row.every((flag, node) => d.adj[node][edge] === flag)),
    'the graph is connected': (d) =>
      isConnected(
        d.nbV,
        d.endnodes.map((row) => range(d.nbV).filter((node) => row[node - 1])),
      ),
    'the terminals are nbT nodes': (d) => d.terminals.length === d.nbT && within(d.terminals, 1, d.nbV),
  },
  'team-assignment': {
    'each board has a player for each team': (d) =>
      range(d.boards).every((board) => d.Board.filter((own) => own === board).length === d.teams),
    'ratings fall with the board, within their stated ends': (d) =>
      ascends(d.Rating.toReversed()) && d.Rating[0] === d.maxRating && d.Rating.at(-1) === d.minRating,
    'requests name players': (d) => within([...d.SingleRequested, ...d.DoubleRequested], 1, d.teams * d.boards),
  },
  vrplc: {
    'a delivery unloads its pick-up': (d) => range(d.P, 0).every((at) => d.q[at] > 0 && d.q[at] === -d.q[d.P + at]),
    'a load fits a vehicle': (d) => within(d.q, -d.Q, d.Q),
    'a window opens before it closes, within the horizon': (d) =>
      d.a.every((opens, at) => opens <= d.b[at] && d.b[at] <= d.T),
    'travel times are symmetric, and zero at one location': (d) =>
      d.l.every((here, i) =>
        d.l.every((there, j) => d.time[i][j] === d.time[j][i] && (here !== there || d.time[i][j] === 0)),
      ),
  },
  accap: {
    'each flight has one airline': (d) =>
      same(d.FA.flat(), range(d.flights)) && d.FA.every((flights) => flights.length > 0),
    'check-in ends within the day': (d) =>
      d.xCoor.every((start, at) => start >= 1 && d.opDur[at] >= 1 && start + d.opDur[at] - 1 <= d.times),
  },
  'rcpsp-wet-diverse': {
    'precedences have no cycle': (d) => isAcyclic(d.n_tasks, arcsOf(d.suc)),
    'the project has one dummy source and one dummy sink': (d) =>
      d.d[0] === 0 &&
      d.d.at(-1) === 0 &&
      d.suc.slice(0, -1).every((set) => set.length > 0) &&
      same([...new Set(d.suc.flat())], range(d.n_tasks - 1, 2)),
    'no task needs more than there is': (d) => d.rr.every((row, resource) => within(row, 0, d.rc[resource])),
  },
  'lot-sizing': {
    'the orders of each item are counted': (d) =>
      d.nb_of_orders.every((count, at) => d.item_type.filter((type) => type === at + 1).length === count) &&
      total(d.nb_of_orders) === d.nb_orders,
    'a change costs the same for all orders of two items, and nothing within one': (d) =>
      d.change_cost.every((row, i) =>
        row.every(
          (cost, j) =>
            cost === d.change_cost[d.item_type.indexOf(d.item_type[i])][d.item_type.indexOf(d.item_type[j])] &&
            (d.item_type[i] !== d.item_type[j] || cost === 0),
        ),
      ),
    'orders are due within the horizon': (d) => within(d.due_period, 1, d.nb_periods),
  },
  gbac: {
    'prerequisites have no cycle': (d) => isAcyclic(d.n_courses, d.precedes) && within(d.precedes, 1, d.n_courses),
    'a curriculum has courses': (d) => d.courses_of.every((courses) => courses.length > 0),
    'a preference names a course and a period, once': (d) =>
      differ(d.undesirable) &&
      d.undesirable.every(([course, period]) => course <= d.n_courses && period >= 1 && period <= d.n_periods),
  },
  'carpet-cutting': {
    'each rectangle belongs to one room': (d) => same(d.rm_rec_ids.flat(), range(d.n_rm_rec)),
    'a room is as long as its rectangles reach': (d) =>
      d.rm_rec_ids.every(
        (ids, room) =>
          !d.rm_ori[room].includes(1) ||
          Math.max(...ids.map((id) => d.rm_rec_os_x[id - 1][0] + d.rm_rec_len[id - 1])) === d.rm_max_len[room],
      ),
    'a stair carpet divides into its steps': (d) => d.st_len.every((length, at) => length % d.st_no_steps[at] === 0),
  },
};
