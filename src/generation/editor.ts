// Chains the edits of a source, for the searches that take an instance through many small steps.
import type { Edit, Outline } from '../instance/moves.js';
import { contains } from '../racing/scale.js';
import type { Configuration, Parameter } from '../racing/space.js';
import { type Candidate, type Generation, type History, type Origin, SAMPLE_CHOICES, type Source } from './types.js';

export const NO_HISTORY: History = { length: 0, fingerprint: () => '' };

/** A candidate with all that is needed to edit it again. */
export interface Editable {
  readonly candidate: Candidate;
  readonly origin: Origin;
  readonly outline: Outline;
}

export class Editor {
  /** What its moves have cost so far. */
  readonly cost = { seconds: 0, cpuSeconds: 0 };
  /** Why the source last failed to make a move. */
  refusal = '';

  /** `firm` names the parameters that the user has set. No edit takes one of those out of its range. */
  constructor(
    readonly source: Source,
    readonly firm: readonly string[],
    readonly seed: number,
    private readonly signal?: AbortSignal,
  ) {}

  /** Takes up a candidate that was made earlier. */
  async open(origin: Origin, text: string): Promise<Editable> {
    const candidate: Candidate = { status: 'generated', text, fingerprint: '', choices: origin.choices, features: {} };
    return { candidate, origin, outline: await this.source.outline(origin, this.signal) };
  }

  /** Takes up the sample at some position, as it stands. An edit that sets nothing has the source write its text. */
  async sample(position: number): Promise<Editable | undefined> {
    const origin = { configuration: {}, choices: `${SAMPLE_CHOICES}${position}` };
    return this.edit({ origin }, { kind: 'set', settings: [] }, true);
  }

  async draw(configuration: Configuration, seed: number): Promise<Editable | Generation> {
    const made = await this.source.generate({ configuration, seed, history: NO_HISTORY }, this.signal);
    return (await this.editable(made, configuration)) ?? made;
  }

  /**
   * Nothing if the source has no such instance. A loose edit may break the rules that were inferred from samples. A
   * MiniZinc model is not asked about the result, so the caller must allow for its assertions.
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

  /** The declared ranges of a generator's givens always bind. Those of samples are guesses, unless the user has set them. */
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
