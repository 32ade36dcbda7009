import { install, recipeFor } from '../../targets/installing/install.js';
import { catchInterrupts } from '../interruption.js';

export async function installCommand(name: string, { from }: { readonly from?: string }): Promise<void> {
  const recipe = recipeFor(name);
  const { folder, version } = await install(recipe, { from, signal: catchInterrupts(), onStep: console.error });
  console.log(`Installed ${recipe.name}, ${version}, in ${folder}`);
}
