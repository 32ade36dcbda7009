// What makes two faults look the same, whatever their instances.
import type { Fault } from './types.js';

export const FALSE_OPTIMUM = 'a false optimum';
export const FALSE_UNSATISFIABLE = 'a false claim that there is no solution';
export const INVALID_SOLUTION = 'an invalid solution';

const TELLING_LINE = /error|assert|exception|panic|abort|fail|fatal|unreachable/i;
/** A place in a source file, such as `engine.cpp:120`, says which crash it is, so it keeps its numbers. */
const SOURCE_PLACE = /([\w-]+\.(?:c|cc|cpp|cxx|h|hh|hpp|rs|go|java|scala|kt|py|js|ts|jl|ml|pi):\d+)/;
const LONGEST_SYMPTOM = 300;

/** A few words for a wrong answer. For a crash it is the message, without the numbers and paths that vary. */
export function symptomOf({ kind, reason }: Pick<Fault, 'kind' | 'reason'>): string {
  if (kind === 'wrong-answer') {
    if (reason.startsWith('it called the objective')) return FALSE_OPTIMUM;
    return reason.startsWith('it called the instance') ? FALSE_UNSATISFIABLE : INVALID_SOLUTION;
  }
  const [first, ...others] = reason.split('\n').map((line) => line.trim());
  const said = others.filter((line) => !/^warning\b/i.test(line));
  const telling = said.find((line) => TELLING_LINE.test(line)) ?? said.at(-1);
  // The first line has the exit code or the signal.
  const heading = /^the solver (?:exited|was killed)/.test(first) ? first : withoutDetails(first);
  return [heading, ...(telling ? [withoutDetails(telling)] : [])].join(': ').slice(0, LONGEST_SYMPTOM);
}

/** Whether two builds of a solver went wrong in the same way. The lines of its source move from one commit to the next. */
export function isSameSymptom(one: Pick<Fault, 'kind' | 'reason'>, other: Pick<Fault, 'kind' | 'reason'>): boolean {
  const [own, others] = [one, other].map((fault) => symptomOf(fault).replaceAll(/(?<=\.\w+):\d+/g, ''));
  return own === others;
}

export function isFalseProof(symptom: string): boolean {
  return symptom === FALSE_OPTIMUM || symptom === FALSE_UNSATISFIABLE;
}

/** The objective value that refuted a false optimum, from the words in which `refutation` says so. */
export function refutingObjective(reason: string): number | undefined {
  const [, found] =
    /^it called the objective .* found (-?[\d.e+-]+)(?:, which could not be checked)?$/s.exec(reason) ?? [];
  return found === undefined ? undefined : Number(found);
}

function withoutDetails(line: string): string {
  const numberless = (text: string) =>
    text.replaceAll(/0x[\da-f]+|-?\d+(?:\.\d+)?/gi, 'N').replaceAll(/N(?:[, ]+N)+/g, 'N');
  return line
    .replaceAll(/(?:[A-Za-z]:)?(?:[\w.~-]*[/\\])+/g, '')
    .split(SOURCE_PLACE)
    .map((part, index) => (index % 2 === 1 ? part : numberless(part)))
    .join('');
}
