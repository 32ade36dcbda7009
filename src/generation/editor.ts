// Applies one edit after another to a candidate. Fuzzing and shrinking use it to take many small steps.

import type { Edit, Outline } from '../instance/moves.js';
import { contains } from '../racing/scale.js';
import type { Configuration, Parameter } from '../racing/space.js';
import { type Candidate, type Generation, type History, type Origin, SAMPLE_CHOICES, type Source } from './types.js';

export const NO_HISTORY: History = { length: 0, fingerprint: () => '' };

/** A candidate, together with everything that is needed to edit it again. */
export interface Editable {
  readonly candidate: Candidate;
  readonly origin: Origin;
  readonly outline: Outline;
}

export class Editor {
  /** The time that all draws and edits have taken so far. */
  readonly cost = { seconds: 0, cpuSeconds: 0 };
  /** The reason that the source gave for the latest draw or edit that failed. */
  refusal = '';

  /** `firm` names the parameters that the user has set. No edit takes one of those out of its range. */
  constructor(
    readonly source: Source,
    readonly firm: readonly string[],
    readonly seed: number,
    private readonly signal?: AbortSignal,
  ) {}

  /** Makes an earlier candidate editable again, from its origin and the text of its data file. */
  async open(origin: Origin, text: string): Promise<Editable> {
    const candidate: Candidate = { status: 'generated', text, fingerprint: '', choices: origin.choices, features: {} };
    return { candidate, origin, outline: await this.source.outline(origin, this.signal) };
  }

  /** Makes the sample at `position` editable. It applies an empty edit, so that the source writes the sample's text. */
  async sample(position: number): Promise<Editable | undefined> {
    const origin = { configuration: {}, choices: `${SAMPLE_CHOICES}${position}` };
    return this.edit({ origin }, { kind: 'set', settings: [] }, true);
  }

  async draw(configuration: Configuration, seed: number): Promise<Editable | Generation> {
    const made = await this.source.generate({ configuration, seed, history: NO_HISTORY }, this.signal);
    return (await this.editable(made, configuration)) ?? made;
  }

  /**
   * Applies an edit, or returns undefined if the source finds no such instance. A loose edit may break the rules that
   * were inferred from samples. The result is not flattened, so it may still fail an assertion of a MiniZinc model.
   */
  async edit({ origin }: Pick<Editable, 'origin'>, edit: Edit, isLoose: boolean): Promise<Editable | undefined> {
    const request = { ...origin, edit, isLoose, screenSeconds: 0, seed: this.seed, history: NO_HISTORY };
    return this.editable(await this.source.edit(request, this.signal), origin.configuration);
  }

  private async editable(made: Generation, asked: Configuration): Promise<Editable | undefined> {
    this.cost.seconds += made.seconds;
    this.cost.cpuSeconds += made.cpuSeconds;
    if (made.status !== 'generated') this.refusal = made.reason ?? made.status;
    if (made.status !== 'generated' || made.choices === undefined) return undefined;
    if (made.movedTo && !this.allows(made.movedTo)) return undefined;
    const origin = { configuration: made.movedTo ?? asked, choices: made.choices };
    return { candidate: made, origin, outline: await this.source.outline(origin, this.signal) };
  }

  /**
   * Tells whether an edit may move a candidate to this configuration. The user's settings and a generator's declared
   * domains always apply. Default ranges that come from samples are only guesses, so an edit may leave them.
   */
  private allows(configuration: Configuration): boolean {
    const { space, samples } = this.source;
    const isAllowed = (parameter: Parameter): boolean => {
      const value = configuration[parameter.name];
      if (this.firm.includes(parameter.name)) return contains(parameter, value);
      if (samples || 'values' in parameter) return true;
      const [min, max] = parameter.allowed ?? [parameter.min, parameter.max];
      return contains({ ...parameter, min, max }, value);
    };
    return space.parameters.every(isAllowed) && (samples !== undefined || !space.isForbidden?.(configuration));
  }
}
