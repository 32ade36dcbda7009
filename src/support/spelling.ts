// Settings as people type them, where a schema leaves no doubt about what they mean.
import type { z } from 'zod';

const SWITCHES = new Map(Object.entries({ yes: true, on: true, true: true, no: false, off: false, false: false }));

/** Parses again after respelling the words that were refused: `SAT` for `sat`, `yes` for true, and `2,000` for 2000. */
export function parseAsMeant<Output>(schema: z.ZodType<Output>, input: unknown): z.ZodSafeParseResult<Output> {
  const parsed = schema.safeParse(input);
  if (parsed.success) return parsed;
  const meant = parsed.error.issues.reduce((value, issue) => respelt(value, issue, issue.path), input);
  return meant === input ? parsed : schema.safeParse(meant);
}

/** A copy with the value at `path` respelt, or `value` itself. */
function respelt(value: unknown, issue: z.core.$ZodIssue, path: readonly PropertyKey[]): unknown {
  if (path.length === 0) {
    if (issue.code === 'invalid_union')
      return issue.errors.flat().reduce((inner, branch) => respelt(inner, branch, branch.path), value);
    return typeof value === 'string' ? (meaningOf(value.trim().toLowerCase(), issue) ?? value) : value;
  }
  if (typeof value !== 'object' || value === null) return value;
  const [key, ...rest] = path;
  const old: unknown = Reflect.get(value, key);
  const inner = respelt(old, issue, rest);
  if (inner === old) return value;
  return Array.isArray(value) ? value.with(Number(key), inner) : { ...value, [key]: inner };
}

function meaningOf(word: string, issue: z.core.$ZodIssue): unknown {
  if (issue.code === 'invalid_value') return issue.values.find((value) => String(value).toLowerCase() === word);
  if (issue.code !== 'invalid_type') return undefined;
  if (issue.expected === 'boolean') return SWITCHES.get(word);
  const isNumber = issue.expected === 'number' && /^-?\d{1,3}([,_ ]\d{3})+$|^-?\d+(\.\d+)?$/.test(word);
  return isNumber ? Number(word.replaceAll(/[,_ ]/g, '')) : undefined;
}
