export type Rounding = 'floor' | 'truncate';

export function divide(left: number, right: number, rounding: Rounding): number {
  return (rounding === 'floor' ? Math.floor(left / right) : Math.trunc(left / right)) + 0;
}

export function modulo(left: number, right: number, rounding: Rounding): number {
  return left - right * divide(left, right, rounding);
}

/** Exact within ±2^32; a larger power comes out as some number beyond that. Zero to the power of zero is 1. */
export function power(base: number, exponent: number): number {
  if (Math.abs(base) <= 1) return exponent === 0 || (base === -1 && exponent % 2 === 0) ? 1 : base;
  let result = 1;
  for (let left = exponent; left > 0 && Math.abs(result) <= 2 ** 32; left--) result *= base;
  return result;
}

export function greatestCommonDivisor(a: number, b: number): number {
  return b === 0 ? Math.abs(a) : greatestCommonDivisor(b, a % b);
}
