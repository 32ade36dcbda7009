import type { Range } from '../../solver/index.js';

export type VariableType = 'int' | 'bool' | 'set';

export interface Declared {
  readonly kind: 'variable';
  /** Its position in `Program.variables`. */
  readonly index: number;
  readonly name: string;
  readonly type: VariableType;
  /** For a set, its possible members. An integer without a domain has infinite bounds. */
  readonly domain: readonly Range[];
  readonly offset: number;
}

export interface Call {
  readonly kind: 'call';
  readonly name: string;
  readonly args: readonly Expression[];
  readonly offset: number;
}

/** Names are resolved while parsing. Only annotations hold calls and strings; a bare word is a call with no arguments. */
export type Expression =
  | number
  | boolean
  | Expression[]
  | Declared
  | Call
  | { readonly kind: 'set'; readonly ranges: readonly Range[] }
  | { readonly kind: 'float' | 'string' };

export interface Shown {
  readonly name: string;
  readonly type: VariableType;
  readonly indexSets: readonly Range[];
  readonly items: readonly Expression[];
  readonly offset: number;
}

export interface Program {
  readonly variables: readonly Declared[];
  readonly constraints: readonly Call[];
  readonly outputs: readonly Shown[];
  /** Named `satisfy`, `minimize` or `maximize`; the last two have the objective as their argument. */
  readonly goal: Call;
  readonly searchAnnotations: readonly Expression[];
}

type Node = Exclude<Expression, number | boolean | Expression[]>;

export function hasKind<K extends Node['kind']>(
  expression: Expression | undefined,
  kind: K,
): expression is Node & { kind: K } {
  return typeof expression === 'object' && !Array.isArray(expression) && expression.kind === kind;
}
