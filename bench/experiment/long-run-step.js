// One step of the long-runs benchmark, in a process of its own so that its peak memory is its own.
import { resumeExperiment, runExperiment } from '../../dist/experiment/index.js';
import { simulation } from '../../test/support/simulation.js';

const [step, json] = process.argv.slice(2);
const settings = JSON.parse(json);
const world = simulation({ size: 5000, perConfiguration: 100_000 });

if (step === 'run') await runExperiment(settings, world);
else if (step === 'resume') await resumeExperiment(settings.out, { budget: settings.budget + 1 }, world);
else await (await import('../../dist/report/index.js')).writeReport([settings.out]);

const { userCPUTime, systemCPUTime, maxRSS } = process.resourceUsage();
console.log(`${((userCPUTime + systemCPUTime) / 1e6).toFixed(1)} s, ${Math.round(maxRSS / 1024)} MB`);
