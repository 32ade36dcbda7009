// Compares Node's version with the ranges of `engines`. It needs no dependency, because it runs before any may be loaded.

/** Whether a version such as `20.19.0` lies in a range such as `^20.19.0 || >=22.12`. */
export function satisfies(version, range) {
  const own = version.split('.').map((part) => Number.parseInt(part, 10));
  return range.split('||').some((alternative) =>
    alternative
      .trim()
      .replace(/>=\s+/g, '>=')
      .split(/\s+/)
      .every((comparator) => meets(own, comparator)),
  );
}

function meets(own, comparator) {
  if (comparator === '*') return true;
  const match = /^(>=|\^|)v?(\d+(?:\.\d+)*)(?:\.[x*])*$/.exec(comparator);
  if (!match) throw new Error(`cannot read the version range "${comparator}"`);
  const bound = match[2].split('.').map(Number);
  const differsAt = bound.findIndex((part, index) => part !== own[index]);
  if (differsAt < 0) return true;
  const isLater = own[differsAt] > bound[differsAt];
  return isLater && (match[1] === '>=' || (match[1] === '^' && differsAt > 0));
}
