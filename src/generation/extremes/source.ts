// A source of tiny, extreme instances. It draws from another source, drops members, and sets unusual values.
import type { Edit } from '../../instance/moves.js';
import { upTo } from '../../instance/structure/fields.js';
import { pick, type Random, randomInteger, randomSeed, seededRandom, shuffled } from '../../support/random.js';
import { type Editable, Editor } from '../editor.js';
import type { Generation, GenerationRequest, Source } from '../types.js';
import { type Manner, Manners } from './manners.js';
import { Steering } from './steering.js';
import { hasAll, traitsOf } from './traits.js';
import { extremeEdit, smallValues } from './values.js';

/** The sizes that entities are cut down to. */
const SIZES = [2, 2, 2, 2, 2, 3, 3, 3, 3, 3, 4, 4, 4, 4, 4, 5, 6];
/** The share of instances in which one entity has one member, or none. */
const DEGENERATE_SHARE = 0.15;
const SMALL_VALUES_SHARE = 0.8;
const MOST_EXTREMES = 3;
/** A source may refuse an edit, so each one that is wanted gets this many tries. */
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

/** The inferred rules may allow no variation of a small size. A sample is then cut down in its place. */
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
    const wanted = pick(random, entity === degenerate ? [0, 1, 1] : SIZES);
    // The first members are often special, as a depot is, so they stay in half of the instances.
    const members = random() < 0.5 ? upTo(size) : shuffled(random, upTo(size));
    for (const kept of upTo(TRIES, wanted).filter((count) => count < size))
      if (await apply({ kind: 'drop', members: { entity, positions: members.slice(kept) } })) break;
  }

  // A generator draws small values by itself when its givens are small.
  const redrawn = manner === 'redrawn' && editor.source.samples ? start.outline.fields : [];
  for (const { name } of redrawn) {
    const field = current.outline.fields.find((one) => one.name === name);
    if (field && field.cells.length > 1 && random() < SMALL_VALUES_SHARE) await apply(smallValues(field, random));
  }
  let wanted = randomInteger(random, 1, MOST_EXTREMES);
  for (let tries = TRIES * wanted; tries > 0 && wanted > 0; tries--)
    if (await apply(extremeEdit(current.outline, random))) wanted--;

  for (const traits of avoided) {
    if (!hasAll(current.outline, traits)) continue;
    const undoable = traitsOf(current.outline).filter(({ text, undo }) => undo && traits.includes(text));
    await apply(pick(random, undoable)?.undo);
  }
  return current;
}
