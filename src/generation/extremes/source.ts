// Makes the tiny, extreme instances that fuzzing runs solvers on. It draws a candidate from another source, drops most
// of its members, and then sets unusual values.

import type { Edit } from '../../instance/moves.js';
import { upTo } from '../../instance/structure/fields.js';
import { pick, type Random, randomInteger, randomSeed, seededRandom, shuffled } from '../../support/random.js';
import { type Editable, Editor } from '../editor.js';
import type { Generation, GenerationRequest, Source } from '../types.js';
import { type Manner, Manners } from './manners.js';
import { Steering } from './steering.js';
import { hasAll, traitsOf } from './traits.js';
import { extremeEdit, smallValues } from './values.js';

/** Each entity is cut down to a size that is picked from this list. Repeats make a size more likely. */
const TARGET_SIZES = [2, 2, 2, 2, 2, 3, 3, 3, 3, 3, 4, 4, 4, 4, 4, 5, 6];
/** The share of instances in which one entity has one member, or none. */
const DEGENERATE_SHARE = 0.15;
/** The size of that entity is picked from this list. */
const DEGENERATE_SIZES = [0, 1, 1];
/** The probability that an entity keeps its first members, which are often special, as a depot is. */
const KEEP_FIRST_PROBABILITY = 0.5;
/** In the manner `redrawn`, this share of the arrays is filled with small random values. */
const SMALL_VALUES_SHARE = 0.8;
/** An instance gets from one to this many edits from `values.ts`. */
const MAX_EXTREME_EDITS = 3;
/**
 * The number of tries for each edit, since a source may refuse one. It also limits the tries at an instance without the
 * traits to avoid.
 */
const TRIES = 3;

export interface ExtremeSource extends Source {
  readonly steering: Steering;
  readonly manners: Manners;
}

/** `firm` names the parameters that the user has set. `edit` and `outline` are those of `source`. */
export function extremeSource(source: Source, firm: readonly string[]): ExtremeSource {
  const [steering, manners] = [new Steering(), new Manners()];
  return {
    ...source,
    steering,
    manners,
    async generate(request, signal) {
      const random = seededRandom(request.seed, 'extremes');
      const editor = new Editor(source, firm, request.seed, signal);
      const avoided = steering.avoided(random);
      const manner = manners.choose(random);
      for (let attempt = 1; ; attempt++) {
        const start = await startOf(editor, request, random);
        if ('status' in start) return { ...start, ...editor.cost };
        const { candidate, origin, outline } = await withExtremes(editor, start, manner, avoided, random);
        if (attempt < TRIES && avoided.some((traits) => hasAll(outline, traits))) continue;
        steering.made(outline);
        manners.made(candidate.text, manner);
        return { ...candidate, movedTo: origin.configuration, ...editor.cost };
      }
    },
  };
}

export function isExtremeSource(source: object): source is ExtremeSource {
  return 'steering' in source;
}

/**
 * Draws the candidate to cut down. The inferred rules may allow no variation of a small size. A random sample is then
 * used instead, unless the user has set parameters.
 */
async function startOf(
  editor: Editor,
  { configuration }: GenerationRequest,
  random: Random,
): Promise<Editable | Generation> {
  const drawn = await editor.draw(configuration, randomSeed(random));
  const { samples } = editor.source;
  if (!('status' in drawn) || !samples || editor.firm.length > 0) return drawn;
  return (await editor.sample(randomInteger(random, 0, samples.files.length - 1))) ?? drawn;
}

async function withExtremes(
  editor: Editor,
  start: Editable,
  manner: Manner,
  avoided: readonly (readonly string[])[],
  random: Random,
): Promise<Editable> {
  const isLoose = manner !== 'strict';
  let current = start;
  const apply = async (edit: Edit | undefined): Promise<boolean> => {
    const next = edit && (await editor.edit(current, edit, isLoose));
    current = next ?? current;
    return next !== undefined;
  };

  const entities = start.outline.entities.map(({ name }) => name);
  const degenerate = random() < DEGENERATE_SHARE ? pick(random, entities) : undefined;
  for (const entity of entities) {
    const size = current.outline.entities.find(({ name }) => name === entity)?.size ?? 0;
    const wanted = pick(random, entity === degenerate ? DEGENERATE_SIZES : TARGET_SIZES);
    const members = random() < KEEP_FIRST_PROBABILITY ? upTo(size) : shuffled(random, upTo(size));
    for (const kept of upTo(TRIES, wanted).filter((count) => count < size))
      if (await apply({ kind: 'drop', members: { entity, positions: members.slice(kept) } })) break;
  }

  // Only samples need small values drawn for them. A generator draws small values itself when its givens are small.
  const redrawn = manner === 'redrawn' && editor.source.samples ? start.outline.fields : [];
  for (const { name } of redrawn) {
    const field = current.outline.fields.find((one) => one.name === name);
    if (field && field.cells.length > 1 && random() < SMALL_VALUES_SHARE) await apply(smallValues(field, random));
  }
  let wanted = randomInteger(random, 1, MAX_EXTREME_EDITS);
  for (let tries = TRIES * wanted; tries > 0 && wanted > 0; tries--)
    if (await apply(extremeEdit(current.outline, random))) wanted--;

  for (const traits of avoided) {
    if (!hasAll(current.outline, traits)) continue;
    const undoable = traitsOf(current.outline).filter(({ text, undo }) => undo && traits.includes(text));
    await apply(pick(random, undoable)?.undo);
  }
  return current;
}
