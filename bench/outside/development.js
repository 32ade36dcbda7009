// The half of the outside problems that the inference is developed on.
// The checks and the rules are model-written, from each problem's description, before any instance was generated.
import {
  arcsOf,
  ascends,
  differ,
  isSymmetric,
  range,
  sameRows,
  total,
  transposed,
  within,
  wordsIn,
} from '../samples/predicates.js';

export const PROBLEMS = {
  'bus-scheduling': {
    repository: 'MiniZinc/minizinc-benchmarks',
    folder: 'bus_scheduling',
    model: 'bus_scheduling.mzn',
    samples: ['t1.dzn', 'r1.dzn', 'r2.dzn'],
    checks: {
      'a shift covers some of the pieces of work': (d) =>
        d.shifts.every((shift) => shift.length > 0 && within(shift, 0, d.num_work - 1)),
      'each piece of work is in some shift': (d) =>
        range(d.num_work, 0).every((work) => d.shifts.some((shift) => shift.includes(work))),
      'a partition can have as many shifts as the lower bound says': (d) =>
        within([d.min_num_shifts], 0, Math.min(d.num_work, d.num_shifts)),
    },
    rules: String.raw`
constraint forall(s in 1..num_shifts)(card(shifts[s]) >= 1 /\ shifts[s] subset 0..num_work - 1);
constraint forall(w in 0..num_work - 1)(exists(s in 1..num_shifts)(w in shifts[s]));
constraint min_num_shifts >= 0 /\ min_num_shifts <= min(num_work, num_shifts);
`,
  },
  'vessel-loading': {
    repository: 'csplib/csplib',
    folder: 'Problems/prob008',
    model: 'models/vessel-loading.mzn',
    samples: ['data/easy-minizinc.dzn', 'data/harder-minizinc.dzn'],
    checks: {
      'each container has a width, a length and one of the classes': (d) =>
        [d.width, d.length, d.class].every(
          (values) => values.length === d.n_containers && within(values, 1, Infinity),
        ) && within(d.class, 1, d.n_classes),
      'each container fits the deck, turned or not': (d) =>
        d.width.every(
          (width, at) =>
            Math.min(width, d.length[at]) <= Math.min(d.deck_width, d.deck_length) &&
            Math.max(width, d.length[at]) <= Math.max(d.deck_width, d.deck_length),
        ),
      'the total area fits the deck': (d) =>
        total(d.width.map((width, at) => width * d.length[at])) <= d.deck_width * d.deck_length,
      'each pair of classes has one separation': (d) =>
        d.separation.length === d.n_classes && isSymmetric(d.separation) && within(d.separation, 0, Infinity),
    },
    rules: String.raw`
constraint forall(s in [index_set(width), index_set(length), index_set(class)])(s = 1..n_containers) /\ index_set_1of2(separation) = 1..n_classes /\ index_set_2of2(separation) = 1..n_classes;
constraint forall(c in 1..n_containers)(width[c] >= 1 /\ length[c] >= 1 /\ class[c] in 1..n_classes);
constraint forall(c in 1..n_containers)(min(width[c], length[c]) <= min(deck_width, deck_length) /\ max(width[c], length[c]) <= max(deck_width, deck_length));
constraint sum(c in 1..n_containers)(width[c] * length[c]) <= deck_width * deck_length;
constraint forall(a, b in 1..n_classes)(separation[a, b] >= 0 /\ separation[a, b] = separation[b, a]);
`,
  },
  'progressive-party': {
    repository: 'conjure-cp/EssenceCatalog',
    folder: 'problems/csplib-prob013-ProgPartyFunction',
    model: 'ProgPartyFunction.essence',
    samples: [
      'params/Ian01.param',
      'params/Ian03.param',
      'params/Ian05.param',
      'params/Ian08.param',
      'params/Ian10.param',
    ],
    checks: {
      'the boats hold all the crews': (d) => total(d.crew) <= total(d.capacity),
      'each crew fits on some boat': (d) => Math.max(...d.crew) <= Math.max(...d.capacity),
      'a guest has another boat to visit in each period': (d) => d.n_periods < d.n_boats,
    },
    rules: `
such that (sum b : int(1..n_boats) . crew(b)) <= (sum b : int(1..n_boats) . capacity(b))
such that forAll b : int(1..n_boats) . exists h : int(1..n_boats) . crew(b) <= capacity(h)
such that n_periods < n_boats
`,
  },
  'tank-allocation': {
    repository: 'csplib/csplib',
    folder: 'Problems/prob051',
    model: 'models/TankAlloc-051.essence',
    samples: ['data/p01.param'],
    checks: {
      'no tank is its own neighbour': (d) => arcsOf(d.neighbours).every(([tank, other]) => tank !== other),
      'a tank is a neighbour of its neighbours': (d) =>
        arcsOf(d.neighbours).every(([tank, other]) => d.neighbours[other - 1].includes(tank)),
      'the tanks hold the total volume': (d) => total(d.volumeToShip) <= total(d.capacities),
      'the tanks that may take a cargo hold its volume': (d) =>
        d.volumeToShip.every(
          (volume, at) => volume <= total(d.capacities.filter((_, tank) => !d.impossibleCargos[tank].includes(at + 1))),
        ),
      'any tank may stay empty': (d) => !d.impossibleCargos.flat().includes(0),
    },
    rules: `
such that forAll t : int(1..numTanks) . !(t in neighbours[t])
such that forAll t : int(1..numTanks) . forAll u in neighbours[t] . t in neighbours[u]
such that (sum c : int(1..numCargos) . volumeToShip[c]) <= (sum t : int(1..numTanks) . capacities[t])
such that forAll c : int(1..numCargos) . volumeToShip[c] <= (sum t : int(1..numTanks) . capacities[t] * toInt(!(c in impossibleCargos[t])))
such that forAll t : int(1..numTanks) . !(0 in impossibleCargos[t])
`,
  },
  shipping: {
    repository: 'MiniZinc/minizinc-examples',
    folder: 'shipping',
    model: 'shipping.mzn',
    samples: ['shipping.dzn'],
    checks: {
      'the factories make as much as the warehouses need': (d) => total(d.production) >= total(d.demand),
      'no amount or cost is negative': (d) => within([d.demand, d.production, ...d.cost], 0, Infinity),
    },
    rules: String.raw`
constraint sum(production) >= sum(demand);
constraint min(demand) >= 0 /\ min(production) >= 0 /\ min(cost) >= 0;
`,
  },
  'template-design': {
    repository: 'MiniZinc/minizinc-benchmarks',
    folder: 'template_design',
    model: 'template_design.mzn',
    samples: [
      'catfood_2.dzn',
      'catfood_3.dzn',
      'herbs_2.dzn',
      'herbs_3.dzn',
      'magazine_inserts_2.dzn',
      'magazine_inserts_4.dzn',
    ],
    checks: {
      'each variation is ordered': (d) => within(d.d, 1, Infinity),
      'the templates have a slot for each variation': (d) => d.t >= 1 && d.S * d.t >= d.n,
    },
    rules: String.raw`
constraint forall(i in 1..n)(d[i] >= 1);
constraint t >= 1 /\ S * t >= n;
`,
  },
  'level-packing': {
    repository: 'MiniZinc/minizinc-benchmarks',
    folder: '2DBinPacking',
    model: '2DLevelPacking.mzn',
    samples: [
      'class_1/Class1_20_1.dzn',
      'class_2/Class2_40_1.dzn',
      'class_3/Class3_20_1.dzn',
      'class_5/Class5_40_1.dzn',
      'class_7/Class7_20_1.dzn',
    ],
    checks: {
      'each item fits a bin': (d) => within(d.ItemWidth, 1, d.W) && within(d.ItemHeight, 1, d.H),
      'the tallest items come first, since the first item of a level gives its height': (d) =>
        ascends(d.ItemHeight.toReversed()),
    },
    rules: String.raw`
constraint forall(i in 1..N)(ItemWidth[i] >= 1 /\ ItemWidth[i] <= W);
constraint forall(i in 1..N)(ItemHeight[i] >= 1 /\ ItemHeight[i] <= H);
constraint forall(i in 2..N)(ItemHeight[i - 1] >= ItemHeight[i]);
`,
  },
  'nurse-scheduling': {
    repository: 'MiniZinc/minizinc-benchmarks',
    folder: 'nsp',
    model: 'nsp_1.mzn',
    includes: ['test.rules'],
    samples: ['period_14/1.dzn', 'period_14/50.dzn', 'period_14/100.dzn', 'period_28/2.dzn', 'period_28/60.dzn'],
    checks: {
      'no day needs more nurses than there are': (d) => d.nurses_coverage.every((day) => total(day) <= d.n_nurses),
      'there are three shifts, since the regulations take a fourth for the day off': (d) => d.n_shifts === 3,
    },
    rules: `
constraint forall(d in 1..sched_period)(sum(s in 1..n_shifts)(nurses_coverage[d, s]) <= n_nurses);
constraint n_shifts = 3;
`,
  },
  kakuro: {
    repository: 'MiniZinc/minizinc-benchmarks',
    folder: 'kakuro',
    model: 'kakuro.mzn',
    samples: [
      'kakuro_6_6_easy.dzn',
      'kakuro_6_6_hard.dzn',
      'kakuro_6_6_super.dzn',
      'kakuro_8_8_easy.dzn',
      'kakuro_8_8_hard.dzn',
      'kakuro_8_8_super.dzn',
    ],
    checks: {
      'each word across has one clue, in the black cell before it': (d) =>
        sameRows(
          wordsIn(d.grid_data),
          d.h_clue.map(([row, column, length]) => [row, column, length]),
        ),
      'each word down has one clue, in the black cell above it': (d) =>
        sameRows(
          wordsIn(transposed(d.grid_data)),
          d.v_clue.map(([row, column, length]) => [column, row, length]),
        ),
      'different digits can add up to each clue': (d) =>
        [...d.h_clue, ...d.v_clue].every(
          ([, , length, sum]) => length <= 9 && 2 * sum >= length * (length + 1) && 2 * sum <= length * (19 - length),
        ),
      'the clues across and down have the same total': (d) =>
        total(d.h_clue.map((clue) => clue[3])) === total(d.v_clue.map((clue) => clue[3])),
    },
    rules: String.raw`
constraint forall(r in 1..h, c in 1..w)(grid_data[r, c] = sum(i in 1..n_h)(h_clue[i, 1] = r /\ h_clue[i, 2] < c /\ c <= h_clue[i, 2] + h_clue[i, 3]) /\ grid_data[r, c] = sum(i in 1..n_v)(v_clue[i, 2] = c /\ v_clue[i, 1] < r /\ r <= v_clue[i, 1] + v_clue[i, 3]));
constraint forall(i in 1..n_h)(h_clue[i, 3] in 1..9 /\ grid_data[h_clue[i, 1], h_clue[i, 2]] = 0 /\ h_clue[i, 2] + h_clue[i, 3] <= w /\ 2 * h_clue[i, 4] >= h_clue[i, 3] * (h_clue[i, 3] + 1) /\ 2 * h_clue[i, 4] <= h_clue[i, 3] * (19 - h_clue[i, 3]));
constraint forall(i in 1..n_v)(v_clue[i, 3] in 1..9 /\ grid_data[v_clue[i, 1], v_clue[i, 2]] = 0 /\ v_clue[i, 1] + v_clue[i, 3] <= h /\ 2 * v_clue[i, 4] >= v_clue[i, 3] * (v_clue[i, 3] + 1) /\ 2 * v_clue[i, 4] <= v_clue[i, 3] * (19 - v_clue[i, 3]));
constraint sum(i in 1..n_h)(h_clue[i, 4]) = sum(i in 1..n_v)(v_clue[i, 4]);
`,
  },
  'car-sequencing': {
    repository: 'MiniZinc/minizinc-benchmarks',
    folder: 'cars',
    model: 'cars.mzn',
    samples: ['cars1.dzn', 'cars_10_93.dzn', 'cars_4_72.dzn', 'cars_60_02.dzn'],
    checks: {
      'the classes add up to the cars': (d) =>
        within(d.cars_in_class, 0, Infinity) && total(d.cars_in_class) === d.n_cars,
      'a station takes at least one car of a block, and at most all': (d) =>
        d.option_max_per_block.every((most, at) => most >= 1 && most <= d.option_block_size[at]),
      'no two classes need the same options': (d) => differ(d.class_option_need),
    },
    rules: String.raw`
constraint forall(c in 1..n_classes)(cars_in_class[c] >= 0);
constraint sum(cars_in_class) = n_cars;
constraint forall(o in 1..n_options)(option_max_per_block[o] >= 1 /\ option_max_per_block[o] <= option_block_size[o]);
constraint forall(a, b in 1..n_classes where a < b)(exists(o in 1..n_options)(class_option_need[a, o] != class_option_need[b, o]));
`,
  },
};
