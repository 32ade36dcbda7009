// Makes an instance smaller while a test still holds for it, such as "the solver crashes". It drops members and then
// simplifies values, and keeps each step that passes the test. It does not know what the test looks for.

import type { Edit } from '../../instance/moves.js';
import { upTo } from '../../instance/structure/fields.js';
import { sha256 } from '../../support/files.js';
import { pick, seededRandom } from '../../support/random.js';
import type { Editable, Editor } from '../editor.js';
import type { OutlineField } from '../extremes/cells.js';
import { clearings, isSmaller, lowerings, redrawing, rescalings, runLengths, sizeOf } from './steps.js';

/**
 * `dropAndRedraw` runs only on an instance with at most this many members and cells. In a larger one, random values
 * would hardly bring a coincidence back.
 */
const MAX_PARTS_FOR_REDRAW = 100;

/** `invalid` means that the model refuses the instance. */
export type TestResult = 'holds' | 'fails' | 'invalid';
export type Test = (instance: Editable) => Promise<TestResult>;

/** The test must hold for the first instance. After an abort, `best` is the smallest instance found so far. */
export class Shrinker {
  private readonly results = new Map<string, TestResult>();

  /** Once `deadline` has fired, the next step rejects. The step that is under way is left to finish. */
  constructor(
    private readonly editor: Editor,
    public best: Editable,
    private readonly test: Test,
    private readonly deadline?: AbortSignal,
  ) {}

  /** Shrinks until no single step works. `dropAndRedraw` gives up after `redraws` tries in a row have failed. */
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

  /**
   * Drops a random member and draws new values for the others. A fault may need a coincidence of values that every drop
   * destroys, and new values can bring it back.
   */
  private async dropAndRedraw(tries: number): Promise<void> {
    const { editor } = this;
    const random = seededRandom(editor.seed, 'redraw');
    for (let left = tries; left > 0 && sizeOf(this.best.outline).parts <= MAX_PARTS_FOR_REDRAW; left--) {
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
      if ((await this.acceptIfSmaller(next)) !== 'holds') continue;
      await this.dropMembers();
      left = tries + 1;
    }
  }

  /** Tries to drop each run of `length` members. It starts at the end, so that a drop renumbers no untried member. */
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

  /** Applies the first of a field's steps that works, and repeats that until none does. */
  private async repeat(name: string, stepsOf: (field: OutlineField) => Iterable<Edit | undefined>): Promise<void> {
    for (let before: Editable | undefined; before !== this.best; ) {
      before = this.best;
      const field = this.field(name);
      for (const edit of field ? stepsOf(field) : []) if (edit && (await this.step(edit))) break;
    }
  }

  /**
   * Tries an edit, and tells whether it was kept. With samples, it first ignores the inferred rules. If that gives an
   * invalid instance, it tries again and obeys them.
   */
  private async step(edit: Edit): Promise<boolean> {
    this.deadline?.throwIfAborted();
    for (const isLoose of this.editor.source.samples ? [true, false] : [true]) {
      const next = await this.editor.edit(this.best, edit, isLoose);
      const result = next ? await this.acceptIfSmaller(next) : 'invalid';
      if (result !== 'invalid') return result === 'holds';
    }
    return false;
  }

  private async acceptIfSmaller(next: Editable): Promise<TestResult> {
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
