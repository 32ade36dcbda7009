// Quick 32-bit hashes. Run directories hold results of these, so they must not change.

export function mix(a: number, b: number): number {
  let hash = Math.imul(a ^ Math.imul(b ^ (b >>> 15), 0x2c1b3c6d), 0x9e3779b1) + 0x7f4a7c15;
  hash = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b);
  return hash ^ (hash >>> 13);
}

/** Of plain data. A small integer is its own hash. */
export function hashOf(value: unknown): number {
  if (typeof value === 'number' && (value | 0) === value) return value;
  const text = typeof value === 'object' ? JSON.stringify(value) : String(value);
  let hash = text.length;
  for (let at = 0; at < text.length; at++) hash = mix(hash, text.charCodeAt(at));
  return hash;
}
