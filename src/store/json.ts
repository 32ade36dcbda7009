import type { z } from 'zod';
import { InputError, messageOf } from '../support/errors.js';
import { lineAt, readText } from '../support/text.js';

/** Reads a JSON file that should be `what`, such as "a ranking". */
export function readJson<Value>(file: string, schema: z.ZodType<Value>, what: string): Value {
  const text = readText(file);
  let json: unknown;
  try {
    json = JSON.parse(text);
  } catch (error) {
    const position = /position (\d+)/.exec(messageOf(error));
    const line = position ? lineAt(text, Number(position[1])) : undefined;
    throw new InputError(`this is not JSON: ${messageOf(error)}`, { file, line });
  }
  const parsed = schema.safeParse(json);
  if (parsed.success) return parsed.data;
  const [{ path, message }] = parsed.error.issues;
  throw new InputError(`this is not ${what}: ${path.length > 0 ? `${path.join('.')}: ` : ''}${message}`, { file });
}
