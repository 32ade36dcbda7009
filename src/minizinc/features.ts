const DECLARATION = /^(?:constraint (\w+)|var (?:(bool|int|float|set)\b|(-?\d+)\.\.(-?\d+):|(\{[^}]*\})|()))/gm;

/**
 * The size and the constraint mix of FlatZinc as MiniZinc prints it, one item a line.
 * `searchSpaceBits` is the base-2 logarithm of the product of the finite Boolean and integer domains.
 */
export function featuresOf(flatZinc: string): Record<string, number> {
  const variables = { boolVariables: 0, intVariables: 0, floatVariables: 0, setVariables: 0 };
  const mix = new Map<string, number>();
  let constraints = 0;
  let bits = 0;
  for (const [, predicate, type, min, max, values] of flatZinc.matchAll(DECLARATION)) {
    if (predicate) {
      constraints++;
      mix.set(predicate, (mix.get(predicate) ?? 0) + 1);
    } else if (type === 'bool') {
      variables.boolVariables++;
      bits++;
    } else if (type === 'set') variables.setVariables++;
    else if (type === 'int') variables.intVariables++;
    else if (min !== undefined || (values && !values.includes('.'))) {
      variables.intVariables++;
      bits += Math.log2(values ? values.split(',').length : Math.max(1, Number(max) - Number(min) + 1));
    } else variables.floatVariables++;
  }
  return {
    variables: Object.values(variables).reduce((sum, count) => sum + count),
    ...variables,
    constraints,
    searchSpaceBits: Math.round(bits),
    ...Object.fromEntries([...mix].map(([predicate, count]) => [`constraints.${predicate}`, count])),
  };
}

/** False for a file whose printing was cut short. */
export function isWhole(flatZinc: string): boolean {
  return /^\nsolve\b.*;\s*$/s.test(flatZinc.slice(flatZinc.lastIndexOf('\nsolve')));
}

/** Whether flattening alone showed the instance to be unsatisfiable. */
export function isContradiction(flatZinc: string): boolean {
  return flatZinc.includes('\nconstraint bool_eq(false,true)');
}
