// Keeps every test away from a real Slurm cluster. Whoever runs the tests may be on a login node.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, delimiter, join } from 'node:path';

const FOLDER_PREFIX = 'autoig-no-slurm-';

/** Every client that Slurm ships, whether or not autoig calls it today. */
export const SLURM_COMMANDS = `sacct sacctmgr salloc sattach sbatch sbcast scancel scontrol scrontab sdiag sinfo sprio
  squeue sreport srun sshare sstat strigger`.split(/\s+/);

/** Vitest's global set-up. It puts a failing stand-in for each command first on the PATH that all tests inherit. */
export default function hideSlurm() {
  const folder = mkdtempSync(join(tmpdir(), FOLDER_PREFIX));
  for (const command of SLURM_COMMANDS) {
    const refusal = `a test called ${command} outside the private test cluster`;
    writeFileSync(join(folder, command), `#!/bin/sh\necho "${refusal}" >&2\nexit 1\n`, { mode: 0o755 });
    writeFileSync(join(folder, `${command}.cmd`), `@echo ${refusal} 1>&2\r\n@exit /b 1\r\n`);
  }
  process.env.PATH = `${folder}${delimiter}${process.env.PATH}`;
  return () => rmSync(folder, { recursive: true, force: true });
}

/** The PATH with the real commands. It is only for processes inside the namespaces of the private test cluster. */
export function pathWithSlurm() {
  const folders = process.env.PATH.split(delimiter);
  return folders.filter((folder) => !basename(folder).startsWith(FOLDER_PREFIX)).join(delimiter);
}
