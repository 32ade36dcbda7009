// What Linux's control groups, of version 1 or 2, allow this process and have done to it.

import { readFileSync } from 'node:fs';
import { posix } from 'node:path';
import { orElse } from '../support/errors.js';

interface Group {
  readonly isVersion1: boolean;
  /** Empty when there is no such file. */
  read(file: string): string;
}

/** In cores: the tightest quota of this process's group and those above it. */
export function cpuQuota(root = '/'): number {
  const quotas = groupsOf('cpu', root).map(({ isVersion1, read }) => {
    const [quota, period] = isVersion1
      ? [read('cpu.cfs_quota_us'), read('cpu.cfs_period_us')]
      : read('cpu.max').split(' ');
    return Number(quota) > 0 && Number(period) > 0 ? Number(quota) / Number(period) : Number.POSITIVE_INFINITY;
  });
  return Math.min(...quotas);
}

/** How many processes of this one's group the kernel has killed for want of memory. */
export function memoryKills(root = '/'): number {
  const counts = groupsOf('memory', root).map(
    ({ isVersion1, read }) => /^oom_kill (\d+)/m.exec(read(isVersion1 ? 'memory.oom_control' : 'memory.events'))?.[1],
  );
  return Number(counts.findLast((count) => count !== undefined) ?? 0);
}

/** From the top down, because a container often sees its own group at the top. */
function groupsOf(controller: string, root: string): Group[] {
  const read = (...path: readonly string[]): string =>
    orElse(() => readFileSync(posix.join(root, ...path), 'latin1').trim(), '');
  return [...read('proc/self/cgroup').matchAll(/^\d+:([^:]*):(.*)$/gm)]
    .filter(([, controllers]) => !controllers || controllers.split(',').includes(controller))
    .flatMap(([, controllers, group]) =>
      group.split('/').map((_, depth, names) => ({
        isVersion1: controllers !== '',
        read: (file: string) => read('sys/fs/cgroup', controllers, ...names.slice(0, depth + 1), file),
      })),
    );
}
