// Makes an instance smaller for as long as some test still holds of it. It knows nothing of what the test looks for.
import type { Edit } from '../../instance/moves.js';
import { upTo } from '../../instance/structure/fields.js';
import { sha256 } from '../../support/files.js';
import { pick, seededRandom } from '../../support/random.js';
import type { Editable, Editor } from '../editor.js';
import type { OutlineField } from '../extremes/cells.js';
import { clearings, isSmaller, lowerings, redrawing, rescalings, runLengths, sizeOf } from './steps.js';

/** In a larger instance, other values would hardly bring a coincidence back. */
const MOST_REDRAWN_PARTS = 100;

/** `invalid` means that the model refuses the instance. */
export type TestResult = 'holds' | 'fails' | 'invalid';
export type Test = (instance: Editable) => Promise<TestResult>;

/** The test must hold of the first instance. An abort rejects, and leaves the smallest instance so far in `best`. */
export class Shrinker {
  private readonly results = new Map<string, TestResult>();

  /** Once `deadline` has fired, the next step rejects. The step that is under way is left to finish. */
  constructor(
    private readonly editor: Editor,
    public best: Editable,
    private readonly test: Test,
    private readonly deadline?: AbortSignal,
  ) {}

  /** Ends when no single step works. `redraws` is the number of tries that `dropAndRedraw` gets for each member. */
  async shrink(redraws = 0): Promise<void> {
    await this.dropMembers();
    await this.dropAndRedraw(redraws);
    for (let before: Editable | undefined; before !== this.best; ) {
      before = this.best;
      await this.dropMembers();
      await this.lowerValues();
    }
  }

  /** Drops runs of members, from whole entities down to single members, until none can go. */
  async dropMembers(): Promise<void> {
    for (let before: Editable | undefined; before !== this.best; ) {
      before = this.best;
      const longest = Math.max(0, ...before.outline.entities.map(({ size }) => size));
      const entities = before.outline.entities.toSorted((a, b) => b.size - a.size).map(({ name }) => name);
      for (const length of runLengths(longest)) for (const entity of entities) await this.dropRuns(entity, length);
    }
  }

  /** A fault may need some coincidence of values, which every drop destroys but other values of the rest bring back. */
  private async dropAndRedraw(tries: number): Promise<void> {
    const { editor } = this;
    const random = seededRandom(editor.seed, 'redraw');
    for (let left = tries; left > 0 && sizeOf(this.best.outline).parts <= MOST_REDRAWN_PARTS; left--) {
      this.deadline?.throwIfAborted();
      const members = this.best.outline.entities
        .filter(({ size }) => size > 1)
        .flatMap(({ name, size }) => upTo(size).map((position) => ({ entity: name, positions: [position] })));
      let next =
        members.length > 0 && (await editor.edit(this.best, { kind: 'drop', members: pick(random, members) }, true));
      if (!next) continue;
      for (const field of next.outline.fields) {
        const edit = redrawing(field, random);
        next = (edit && (await editor.edit(next, edit, true))) ?? next;
      }
      if ((await this.offer(next)) !== 'holds') continue;
      await this.dropMembers();
      left = tries + 1;
    }
  }

  /** Goes from the end, so that a drop leaves the positions of the members before it as they are. */
  private async dropRuns(entity: string, length: number): Promise<void> {
    const size = () => this.best.outline.entities.find(({ name }) => name === entity)?.size ?? 0;
    for (let end = size(); end > 0 && length <= size(); end = Math.min(end - length, size())) {
      const start = Math.max(0, end - length);
      await this.step({ kind: 'drop', members: { entity, positions: upTo(end - start, start) } });
    }
  }

  private async lowerValues(): Promise<void> {
    const names = this.best.outline.fields.map(({ name }) => name);
    const lengthOf = (name: string) => this.field(name)?.cells.length ?? 0;
    for (const name of names) await this.repeat(name, rescalings);
    for (const name of names)
      for (const length of runLengths(lengthOf(name)).slice(0, -1))
        for (let start = 0; start < lengthOf(name); start += length)
          await this.repeat(name, (field) => clearings(field, start, length));
    for (const name of names)
      for (let position = 0; position < lengthOf(name); position++)
        await this.repeat(name, (field) => lowerings(field, position));
  }

  private field(name: string): OutlineField | undefined {
    return this.best.outline.fields.find((field) => field.name === name);
  }

  /** Takes the first step on a field that works, again and again. */
  private async repeat(name: string, stepsOf: (field: OutlineField) => Iterable<Edit | undefined>): Promise<void> {
    for (let before: Editable | undefined; before !== this.best; ) {
      before = this.best;
      const field = this.field(name);
      for (const edit of field ? stepsOf(field) : []) if (edit && (await this.step(edit))) break;
    }
  }

  /** An edit first ignores the rules that were inferred from samples. If the result is invalid, it keeps them. */
  private async step(edit: Edit): Promise<boolean> {
    this.deadline?.throwIfAborted();
    for (const isLoose of this.editor.source.samples ? [true, false] : [true]) {
      const next = await this.editor.edit(this.best, edit, isLoose);
      const result = next ? await this.offer(next) : 'invalid';
      if (result !== 'invalid') return result === 'holds';
    }
    return false;
  }

  private async offer(next: Editable): Promise<TestResult> {
    if (!isSmaller(sizeOf(next.outline), sizeOf(this.best.outline))) return 'fails';
    const result = await this.resultOf(next);
    if (result === 'holds') this.best = next;
    return result;
  }

  private async resultOf(instance: Editable): Promise<TestResult> {
    const key = sha256(instance.candidate.text);
    const known = this.results.get(key);
    if (known) return known;
    const result = await this.test(instance);
    this.results.set(key, result);
    return result;
  }
}
