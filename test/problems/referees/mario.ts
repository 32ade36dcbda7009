import { range } from '../lists.js';

/** Tries every route. */
export function mostGold({ nbHouses, MarioHouse, LuigiHouse, fuelMax, conso, goldInHouse }) {
  const best = (here, others, fuel) => {
    if (fuel < 0) return -Infinity;
    if (here === LuigiHouse - 1) return goldInHouse[here];
    const rest = others.filter((house) => house !== here);
    return goldInHouse[here] + Math.max(...rest.map((next) => best(next, rest, fuel - conso[here][next])));
  };
  return best(MarioHouse - 1, range(0, nbHouses - 1), fuelMax - conso[LuigiHouse - 1][MarioHouse - 1]);
}
