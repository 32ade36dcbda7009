// Which solvers of an experiment give way to those that a verification names.
import { basename } from 'node:path';
import { type BySolver, baseKeys, definitionOf, type SolverKey, solverKeys } from '../evaluation/index.js';
import type { SolverSetting } from '../settings/schema.js';
import type { Judging } from '../store/index.js';
import { InputError } from '../support/errors.js';
import { resolveSolver } from '../targets/index.js';

type Choices = BySolver<SolverSetting>;

/** `solver` takes the place of the only solver, or of its namesake. Another build of a solver keeps that solver's flags. */
export async function replaced(settings: Judging, changes: Choices): Promise<Choices> {
  const { roles } = definitionOf(settings.goal);
  const keys = solverKeys(settings, roles);
  const names = await Promise.all(keys.map((key) => nameOf(settings[key])));
  const namesakes: BySolver<SolverKey[]> = {};
  const given = solverKeys(changes, ['solver', 'favoured', 'base']);
  for (const key of given) {
    const choice = changes[key];
    const name = choice && (await resolveSolver(choice)).name;
    namesakes[key] = keys.filter((_, index) => names[index] === name);
  }
  const places: BySolver<SolverKey> = {
    solver: roles.includes('solver') ? 'solver' : only(namesakes.solver),
    favoured: roles.includes('favoured') ? 'favoured' : undefined,
    ...(roles.includes('base') && basePlaces(baseKeys(settings), baseKeys(changes), namesakes)),
  };

  const solvers: Choices = {};
  for (const key of given) {
    const [choice, place] = [changes[key], places[key]];
    if (!choice || !place) {
      throw new InputError(
        `which solver of this ${settings.goal} experiment should ${choice?.name} replace? Use ${roles.map((each) => `--${each}`).join(' or ')}.`,
      );
    }
    const { flags, freeSearch, incomplete } = (namesakes[key]?.includes(place) && settings[place]) || {};
    solvers[place] = { flags, freeSearch, incomplete, ...choice };
  }
  return solvers;
}

/** Base solvers take the places of their namesakes, or else all the places in order. */
function basePlaces(
  places: readonly SolverKey[],
  given: readonly SolverKey[],
  namesakes: BySolver<SolverKey[]>,
): BySolver<SolverKey> {
  const byName = given.map((key) => only(namesakes[key]?.filter((place) => places.includes(place))));
  const allNamed = !byName.includes(undefined) && new Set(byName).size === given.length;
  if (!allNamed && given.length !== places.length) {
    throw new InputError(
      `which base solvers should --base replace? Give it other builds of some, or one solver for each: this experiment has ${places.length}.`,
    );
  }
  return Object.fromEntries(given.map((key, index) => [key, (allNamed ? byName : places)[index]]));
}

function only(keys: readonly SolverKey[] = []): SolverKey | undefined {
  return keys.length === 1 ? keys[0] : undefined;
}

async function nameOf(choice?: SolverSetting): Promise<string | undefined> {
  return (
    choice &&
    resolveSolver(choice).then(
      ({ name }) => name,
      () =>
        basename(choice.name)
          .replace(/\.(?:msc|ya?ml)$/i, '')
          .replace(/^\w+:/, '')
          .toLowerCase(),
    )
  );
}
