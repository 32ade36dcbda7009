import { partInWords } from '../report/study-words.js';
import { formatDuration } from '../settings/units.js';
import type { Study } from '../study/read.js';
import type { StudyEvent } from '../study/turns.js';
import { shownPath } from '../support/paths.js';
import { counted, listed } from '../support/words.js';
import { ProgressDisplay } from './progress.js';

/** Shows a study's events on standard error: a line for each turn, and the state of the part that is at work. */
export class StudyProgress extends ProgressDisplay {
  private status = '';
  private endMs = Infinity;

  readonly onEvent = (event: StudyEvent): void => {
    if ('message' in event) {
      console.error(event.type === 'warning' ? `warning: ${event.message}` : event.message);
      return;
    }
    this.endMs = performance.now() + 1000 * event.secondsLeft;
    if (event.type === 'started') {
      console.error(opening(event.study, event.secondsLeft));
      this.start(() => [`${this.status}${this.timeLeft()}`]);
      return;
    }
    const { part } = event;
    this.status = `${part.folder}: ${event.type === 'turn' ? 'setting up' : partInWords(part)}`;
    if (event.type === 'turn-ended') console.error(`${part.status === 'failed' ? 'warning: ' : ''}${this.status}`);
  };

  private timeLeft(): string {
    const seconds = Math.max(0, Math.ceil((this.endMs - performance.now()) / 1000));
    return Number.isFinite(seconds) ? `; the study has ${formatDuration(seconds)} left` : '';
  }
}

function opening({ directory, settings, parts, seconds }: Study, secondsLeft: number): string {
  const { problems, solvers, minTime, maxTime } = settings;
  const subject = `${listed(solvers.map(({ label }) => label))} on ${listed(problems.map(({ name }) => name))}`;
  const open = parts.filter(({ status }) => status === 'open').length;
  const verb = seconds > 0 ? `Resuming after ${formatDuration(seconds)} in` : 'Writing to';
  const time = Number.isFinite(secondsLeft) ? `, within ${formatDuration(secondsLeft)}` : '';
  return (
    `Studying ${subject}, from ${formatDuration(minTime)} to ${formatDuration(maxTime)}.\n` +
    `${verb} ${shownPath(directory)}, with ${counted(open, 'part')} to do${time}.`
  );
}
