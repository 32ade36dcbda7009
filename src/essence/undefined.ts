/**
 * Thrown by a partial operation, such as division by zero. The nearest enclosing Boolean expression catches it and
 * is false. One instance serves, since capturing a stack each time would be slow.
 */
const UNDEFINED = new Error('an Essence expression has no value');

export function undefinedValue(): never {
  throw UNDEFINED;
}

/** For a catch block: lets every other error go on. */
export function expectUndefined(error: unknown): void {
  if (error !== UNDEFINED) throw error;
}

export function ifDefined<Input, Result>(compute: (input: Input) => Result, input: Input): Result | undefined {
  try {
    return compute(input);
  } catch (error) {
    expectUndefined(error);
    return undefined;
  }
}
