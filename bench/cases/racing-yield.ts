// Accepted instances per CPU second of each strategy on simulated problems, and what each idea of guided adds.
import { Command, Option } from 'commander';
import { geometricMean, mean } from 'simple-statistics';
import { GuidedTuner } from '../../src/racing/guided/tuner.js';
import { WEIGHTS } from '../../src/racing/guided/weights.js';
import { createTuner, type Tuner, type TunerOptions } from '../../src/racing/index.js';
import { FAMILIES, makeLandscape } from '../racing/landscapes.js';
import { type Harvest, harvest, simulate } from '../racing/simulate.js';
import { printTable, seedsUpTo } from '../racing/table.js';

// irace plans its races from its budget, so on short runs it gets about what the CPU time buys.
const REGIMES = {
  short: { band: { min: 0.5, max: 3 }, cpuLimit: 90, iraceBudget: 120 },
  long: { band: { min: 10, max: 1200 }, cpuLimit: Infinity, iraceBudget: 2000 },
};

const flags = new Command('racing-yield')
  .addOption(new Option('--regime <name>', 'the band and budget').choices(Object.keys(REGIMES)).default('short'))
  .option('--seeds <n>', 'problems of each family', '20')
  .option('--without <ideas>', `also run guided without each of these: ${Object.keys(WEIGHTS).join()}`)
  .parse()
  .opts<{ regime: keyof typeof REGIMES; seeds: string; without?: string }>();
const { band, cpuLimit, iraceBudget } = REGIMES[flags.regime];
const names = Object.keys(FAMILIES);
const problems = names.map((name) => seedsUpTo(flags.seeds).map((seed) => makeLandscape(name, band, seed)));

type Figures = Record<keyof Harvest | 'perCpuHour', number>;

/** For each family, the means over its problems. */
function measure(create: (options: TunerOptions) => Tuner): Figures[] {
  return problems.map((family) => {
    const harvests = family.map((landscape, seed) =>
      harvest(simulate(create({ ...landscape.options, budget: 2000, seed }), landscape, 2, cpuLimit), landscape),
    );
    const means = (Object.keys(harvests[0]) as (keyof Harvest)[]).map((key) => {
      const values = harvests.flatMap((one) => one[key] ?? []);
      return [key, values.length > 0 ? mean(values) : Number.NaN];
    });
    const figures = Object.fromEntries(means);
    return { ...figures, perCpuHour: (3600 * figures.accepted) / figures.cpuSeconds };
  });
}

const random = measure((options) => createTuner('random', options));
const irace = measure((options) => createTuner('irace', { ...options, budget: iraceBudget }));
const guided = measure((options) => createTuner('guided', options));
const COMPARED = ['perCpuHour', 'bandSpread', 'parameterSpread', 'evenness'] as const;
const HEADINGS = ['yield', 'band spread', 'parameter spread', 'evenness'];
const ratios = (figures: readonly Figures[], key: keyof Figures) =>
  figures.map((own, family) => own[key] / irace[family][key]);
const againstRandom = guided.map(({ parameterSpread }, family) => parameterSpread / random[family].parameterSpread);
const overall = (figures: readonly Figures[]) => COMPARED.map((key) => geometricMean(ratios(figures, key)).toFixed(2));

printTable(
  [
    'family',
    'random',
    'irace',
    'guided',
    ...HEADINGS,
    'parameter spread / random',
    'accepted, irace',
    'accepted, guided',
    'configurations, guided',
  ],
  [
    ...names.map((name, family) => [
      name,
      ...[random, irace, guided].map((figures) => Number(figures[family].perCpuHour.toPrecision(3))),
      ...COMPARED.map((key) => ratios(guided, key)[family].toFixed(2)),
      againstRandom[family].toFixed(2),
      ...[irace[family].accepted, guided[family].accepted, guided[family].configurations].map((x) => x.toFixed(0)),
    ]),
    ['geometric mean', '', '', '', ...overall(guided), geometricMean(againstRandom).toFixed(2), '', '', ''],
  ],
);

if (flags.without) {
  const rows = flags.without.split(',').map((idea) => {
    if (!(idea in WEIGHTS)) throw new Error(`Guided has no idea called ${idea}`);
    const figures = measure((options) => new GuidedTuner(options, { ...WEIGHTS, [idea]: 0 }));
    return [idea, ...overall(figures), Math.min(...ratios(figures, 'perCpuHour')).toFixed(2)];
  });
  printTable(
    ['without', ...HEADINGS, 'least yield'],
    [['nothing', ...overall(guided), Math.min(...ratios(guided, 'perCpuHour')).toFixed(2)], ...rows],
  );
}
