import { chmodSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { execa, type Options } from 'execa';
import { packagePath } from '../../src/support/package.js';
import { pathWithSlurm } from '../support/no-slurm.js';

/** Starts two private Slurm clusters, which nothing outside their network namespace can reach. It needs root. */
export async function startCluster() {
  const directory = mkdtempSync(join(tmpdir(), 'autoig-slurm-'));
  chmodSync(directory, 0o755);
  const env = { SLURM_CONF: join(directory, 'near', 'slurm.conf'), PATH: `${pathWithSlurm()}:/usr/sbin:/sbin` };
  const namespaces = ['--net', '--uts', '--pid', '--fork', '--kill-child', '--mount-proc'];
  const script = packagePath('test', 'fixtures', 'execution', 'cluster.sh');
  const holder = execa('unshare', [...namespaces, 'sh', script, directory], {
    env,
    killSignal: 'SIGKILL',
    timeout: 900_000,
  });
  await Promise.race([new Promise((resolve) => holder.stdout.once('data', resolve)), holder]);

  const run = (command, args, options: Options = {}) =>
    execa('nsenter', [`--target=${holder.pid}`, '--net', '--uts', command, ...args], {
      ...options,
      env: { ...env, ...options.env },
    });
  return {
    run,
    /** Every job that a cluster's controller remembers. */
    async jobs(states = 'all', name = 'near') {
      const flags = ['--noheader', '--array', `--clusters=${name}`, `--states=${states}`, '--format=%i|%T|%l|%k'];
      const lines = (await run('squeue', flags)).stdout.split('\n').filter((line) => line.includes('|'));
      return lines.map((line) => line.split('|')).map(([id, state, time, comment]) => ({ id, state, time, comment }));
    },
    async stop() {
      holder.stdin.end();
      await holder;
      rmSync(directory, { recursive: true, force: true });
    },
  };
}
