import { claimOf, inputErrorOf, objectiveOf, parseMessage } from '../minizinc/messages.js';
import type { Sources } from '../minizinc/sources.js';
import type { Usage } from '../processes/clock.js';
import type { Claim, Sense, StopReason } from './types.js';

/** What happens during a solve, whatever runs it. Times count from the start of the timed part. */
export type SolverEvent =
  | { readonly kind: 'output'; readonly line: string }
  | { readonly kind: 'flattened'; readonly seconds: number }
  | { readonly kind: 'features'; readonly features: Readonly<Record<string, number>> }
  /** From here on, solutions are FlatZinc assignments that this model decodes. */
  | { readonly kind: 'output-model'; readonly text: string }
  | { readonly kind: 'solution'; readonly seconds: number; readonly text: string; readonly objective?: number }
  | { readonly kind: 'claim'; readonly seconds: number; readonly claim: Claim }
  | { readonly kind: 'error'; readonly seconds: number; readonly message: string; readonly wrong?: true };

export type Report = (event: SolverEvent) => void;

/** How the timed part ended, as seen from outside the solver. */
export interface Termination extends Usage {
  readonly stop: StopReason;
  readonly seconds: number;
  /** The wall time for which a program was held up because its output had not been read yet. */
  readonly heldSeconds?: number;
  readonly message?: string;
  /** The message gives the whole cause, so the solver's last words would add nothing. */
  readonly explained?: boolean;
}

export const NOT_BEGUN: Termination = { stop: 'exited', seconds: 0, cpuSeconds: 0, wallSeconds: 0, waitSeconds: 0 };

export function reaches(sense: Sense, objective?: number, target?: number): boolean {
  if (objective === undefined || target === undefined) return false;
  return sense === 'maximize' ? objective >= target : objective <= target;
}

/** The events in one line from a MiniZinc driver, native or embedded, that was read at `arrival`. */
export function driverEvents(line: string, arrival: number, sources: Sources): SolverEvent[] {
  const output = { kind: 'output', line } as const;
  const message = parseMessage(line);
  const time = message && 'time' in message ? message.time : undefined;
  const seconds = time === undefined ? arrival : Math.min(arrival, time / 1000);
  switch (message?.type) {
    case 'solution': {
      const text = message.output.dzn ?? '';
      return [output, { kind: 'solution', seconds, text, objective: objectiveOf(text) }];
    }
    case 'status':
      if (message.status === 'ERROR') return [output, { kind: 'error', seconds, message: '' }];
      return [output, { kind: 'claim', seconds, claim: claimOf(message.status) }];
    case 'statistics':
      return message.statistics.flatTime === undefined ? [output] : [output, { kind: 'flattened', seconds }];
    case 'error':
      return [output, { kind: 'error', seconds, message: inputErrorOf(message, sources).message }];
    default:
      return [output];
  }
}

/** Moves an event that was timed from a later start. */
export function delayed(event: SolverEvent, seconds: number): SolverEvent {
  return 'seconds' in event ? { ...event, seconds: event.seconds + seconds } : event;
}
