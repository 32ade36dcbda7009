import type { PackageFiles } from './files.js';

/** How to set up one outside solver. */
export interface Recipe {
  /** The name in the catalogue. */
  readonly name: string;
  /** Where its package is, or what to tell a user who must fetch it. */
  readonly source: { readonly url: string } | { readonly advice: string };
  /** A path that only its package holds. */
  readonly landmark: string;
  /** The files to keep. Throws an InputError, without a place, when they are not what they should be. */
  verify(files: PackageFiles): PackageFiles;
  /** Which of them are programs. */
  readonly programs: readonly string[];
  /** The `.msc` files to try, best first, given where the files are. Throws an InputError when something is missing. */
  configurations(folder: string): Promise<readonly object[]>;
}
