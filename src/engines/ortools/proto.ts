// The parts of CP-SAT's messages that we write and read, named as protobufjs names them. Nothing checks a name: a
// wrong one is left out of the message. A negated literal is `~variable`, as in our own models.

export interface LinearExpression {
  readonly vars: readonly number[];
  readonly coeffs: readonly number[];
  readonly offset?: number;
}

type Indices = readonly number[];
type Expressions = readonly LinearExpression[];

interface Literals {
  readonly literals: Indices;
}

interface Operation {
  readonly target: LinearExpression;
  readonly exprs: Expressions;
}

export type ConstraintBody =
  | { readonly boolOr: Literals }
  | { readonly boolAnd: Literals }
  | { readonly boolXor: Literals }
  | { readonly intDiv: Operation }
  | { readonly intMod: Operation }
  | { readonly intProd: Operation }
  | { readonly linMax: Operation }
  | { readonly linear: LinearExpression & { readonly domain: Indices } }
  | { readonly allDiff: { readonly exprs: Expressions } }
  | { readonly element: { linearIndex: LinearExpression; linearTarget: LinearExpression; exprs: Expressions } }
  | { readonly table: { exprs: Expressions; values: Indices; negated: boolean } }
  | { readonly circuit: { tails: Indices; heads: Indices; literals: Indices } }
  | { readonly interval: { start: LinearExpression; size: LinearExpression; end: LinearExpression } }
  | { readonly noOverlap: { intervals: Indices } }
  | { readonly noOverlap_2d: { xIntervals: Indices; yIntervals: Indices } }
  | { readonly cumulative: { capacity: LinearExpression; intervals: Indices; demands: Expressions } }
  | {
      readonly automaton: {
        exprs: Expressions;
        startingState: number;
        finalStates: Indices;
        transitionTail: Indices;
        transitionHead: Indices;
        transitionLabel: Indices;
      };
    };

export type ConstraintProto = ConstraintBody & { readonly enforcementLiteral: Indices };

export interface DecisionStrategy {
  readonly exprs: Expressions;
  readonly variableSelectionStrategy: number;
  readonly domainReductionStrategy: number;
}

export interface ModelProto {
  readonly variables: readonly { readonly domain: Indices }[];
  readonly constraints: readonly ConstraintProto[];
  readonly objective?: LinearExpression & { readonly scalingFactor: number };
  readonly searchStrategy: readonly DecisionStrategy[];
}

export type Parameters = Record<string, number | boolean | string>;

export interface Response {
  readonly status: 'UNKNOWN' | 'MODEL_INVALID' | 'FEASIBLE' | 'INFEASIBLE' | 'OPTIMAL';
  readonly solution: readonly number[];
  readonly wallTime: number;
  readonly solutionInfo: string;
}
