import { expect, test } from 'vitest';
import { cpuQuota, memoryKills } from '../../src/processes/control-groups.js';
import { scratch } from '../support/scratch.js';

const V1 = 'sys/fs/cgroup/cpu,cpuacct';

test.each([
  ['no control groups', {}, Infinity],
  ['no quota', { 'proc/self/cgroup': '0::/\n', 'sys/fs/cgroup/cpu.max': 'max 100000\n' }, Infinity],
  ["a container's own group", { 'proc/self/cgroup': '0::/\n', 'sys/fs/cgroup/cpu.max': '250000 100000\n' }, 2.5],
  [
    'a tighter group further up',
    {
      'proc/self/cgroup': '0::/pod/job\n',
      'sys/fs/cgroup/pod/job/cpu.max': '800000 100000',
      'sys/fs/cgroup/pod/cpu.max': '50000 100000',
    },
    0.5,
  ],
  [
    'version 1, mounted at its own group',
    {
      'proc/self/cgroup': '5:cpuset:/x\n4:cpu,cpuacct:/docker/abc\n',
      [`${V1}/cpu.cfs_quota_us`]: '300000',
      [`${V1}/cpu.cfs_period_us`]: '100000',
    },
    3,
  ],
  [
    'version 1 without a quota',
    {
      'proc/self/cgroup': '4:cpu,cpuacct:/\n',
      [`${V1}/cpu.cfs_quota_us`]: '-1',
      [`${V1}/cpu.cfs_period_us`]: '100000',
    },
    Infinity,
  ],
])('the CPU quota with %s', (_, files, cores) => {
  expect(cpuQuota(scratch(files))).toBe(cores);
});

test.each([
  [0, {}],
  [
    2,
    {
      'proc/self/cgroup': '0::/job/step/task',
      'sys/fs/cgroup/job/memory.events': 'oom_kill 9',
      'sys/fs/cgroup/job/step/memory.events': 'oom 5\noom_kill 2\noom_group_kill 0',
    },
  ],
  [
    1,
    {
      'proc/self/cgroup': '4:memory:/job\n3:cpu:/',
      'sys/fs/cgroup/memory/job/memory.oom_control': 'oom_kill_disable 0\nunder_oom 0\noom_kill 1',
    },
  ],
])('%i kills for memory are read from the nearest group that counts them', (kills, files) => {
  expect(memoryKills(scratch(files))).toBe(kills);
});
