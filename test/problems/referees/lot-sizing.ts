import { range } from '../lists.js';

/** Tries every way to give each order a period of its own. */
export function cheapestPlan({ nb_orders, due_period, change_cost, inventory_cost }) {
  const best = (period, last, open) => {
    if (open.length === 0) return 0;
    if (open.some((order) => due_period[order - 1] < period)) return Infinity;
    const making = open.map((order) => {
      const cost = change_cost[last][order] + inventory_cost * (due_period[order - 1] - period);
      return (
        cost +
        best(
          period + 1,
          order,
          open.filter((other) => other !== order),
        )
      );
    });
    return Math.min(best(period + 1, last, open), ...making);
  };
  return best(1, 0, range(1, nb_orders));
}
