import { exact } from './budget.js';
import { undefinedValue } from './undefined.js';

/** The remainder takes the sign of the divisor. */
export function modulo(dividend: number, divisor: number): number {
  if (divisor === 0) undefinedValue();
  const remainder = dividend % divisor;
  return remainder !== 0 && remainder < 0 !== divisor < 0 ? remainder + divisor : remainder + 0;
}

/** Rounds down. Dividing doubles and then rounding would be wrong for large operands. */
export function divide(dividend: number, divisor: number): number {
  if (divisor === 0) undefinedValue();
  const remainder = dividend % divisor;
  return (dividend - remainder) / divisor + (remainder !== 0 && remainder < 0 !== divisor < 0 ? -1 : 0);
}

export function power(base: number, exponent: number): number {
  if (exponent < 0) undefinedValue();
  const repeats = Math.abs(base) <= 1 && exponent > 2 ? 2 - (exponent % 2) : exponent;
  let result = 1;
  for (let count = 0; count < repeats; count++) result = exact(result * base);
  return result;
}

export function factorial(operand: number): number {
  let result = 1;
  for (let factor = 2; factor <= operand; factor++) result = exact(result * factor);
  return result;
}
