// Runs or resumes a simulated experiment, and meets its fate at the given write to the run directory:
//   node doomed-run.js SETTINGS_JSON kill|full WRITE_NUMBER
// Prints the id of each evaluation that it reports, and at the end how many writes there were.
import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { simulation } from './simulation.js';

const [json, fate, fatalWrite] = process.argv.slice(2);
const settings = JSON.parse(json);
let writes = 0;

for (const name of ['writeFileSync', 'renameSync', 'fdatasyncSync', 'fsyncSync']) {
  const real = fs[name];
  fs[name] = (target, content, ...rest) => {
    if (++writes !== Number(fatalWrite)) return name.includes('sync') ? undefined : real(target, content, ...rest);
    if (name === 'writeFileSync') real(target, content.slice(0, content.length >> 1), ...rest);
    if (fate === 'kill') process.kill(process.pid, 'SIGKILL');
    throw Object.assign(new Error('no space left on device'), { code: 'ENOSPC' });
  };
}
syncBuiltinESMExports();

const { runExperiment, resumeExperiment } = await import('../../dist/experiment/index.js');
const options = {
  ...simulation(),
  onEvent: (event) => event.type === 'evaluation' && fs.writeSync(1, `${event.evaluation.id}\n`),
};
await (fs.existsSync(settings.out) ? resumeExperiment(settings.out, {}, options) : runExperiment(settings, options));
fs.writeSync(1, `writes ${writes}\n`);
