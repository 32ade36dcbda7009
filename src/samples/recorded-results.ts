import type { Analysis } from './analysis.js';

/** Warnings about data that probably records a result of its sample, such as a known optimum. */
export function recordedResultWarnings(_: Analysis): string[] {
  return [];
}
