// What the user's own sbatch options and environment mean for us.

/** The last value of an option, written as `--name=value`, `--name value`, `-n value` or `-nvalue`. */
function lastValue(options: readonly string[], long: RegExp, short?: string): string | undefined {
  const values = options.map((option, at) => {
    const [, name = '', attached] = /^--([^=]+)(?:=(.*))?$/s.exec(option) ?? [];
    if (long.test(name)) return attached ?? options[at + 1];
    return short && option.startsWith(short) ? option.slice(short.length).trim() || options[at + 1] : undefined;
  });
  return values.findLast((value) => value !== undefined);
}

/** Where `sbatch` will send a job, if not to the local cluster: a name, or several with commas between. */
export function clustersOf(options: readonly string[] = []): string | undefined {
  const { SBATCH_CLUSTERS, SLURM_CLUSTERS } = process.env;
  return lastValue(options, /^clusters?$/, '-M') ?? (SBATCH_CLUSTERS || SLURM_CLUSTERS || undefined);
}

export function setsMemory(options: readonly string[] = []): boolean {
  return lastValue(options, /^mem(-per-[cg]pu)?$/) !== undefined;
}

export function setsTime(options: readonly string[] = []): boolean {
  return lastValue(options, /^time$/, '-t') !== undefined;
}
