import { mean } from 'simple-statistics';
import { acceptedOf, type Run } from '../../store/index.js';
import { acceptedBySample, evaluationsBySample, tallyOf } from '../../store/samples.js';
import { listed } from '../../support/words.js';
import { type Content, html } from '../html.js';
import { type Cell, table } from '../table.js';
import { breakable, panel, shortNumber } from './panel.js';
import { type Quantity, quantitiesOf, rangeOf, type Spread } from './quantities.js';

/** The table has the quantities beyond these. */
const MOST_PANELS = 120;
const MOST_CONSTANTS = 40;
const HEADINGS = ['data', 'quantity', 'samples: min', 'mean', 'max', 'instances: min', 'mean', 'max', 'below', 'above'];

/** Where the instances of a run from samples came from, and how their data compares. Other runs get nothing. */
export function likenessPart(run: Run): Content {
  const { samples } = run.header;
  if (!samples) return undefined;
  const [ofSamples, ofInstances] = [samples, acceptedOf(run)].map((files) => files.map(({ features }) => features));
  return [origins(run), comparison(quantitiesOf(ofSamples, ofInstances))];
}

function origins(run: Run): Content {
  const accepted = acceptedBySample(run);
  const rows = [...evaluationsBySample(run.header, run.evaluations)].map(([sample, evaluations]) => [
    sample,
    accepted?.[sample],
    evaluations.length,
    tallyOf(evaluations).unsatisfiable,
  ]);
  return (
    accepted && html`<h3>Samples</h3>${table(['sample', 'instances', 'evaluations', 'of those, unsatisfiable'], rows)}`
  );
}

function comparison(quantities: readonly Quantity[]): Content {
  if (quantities.length === 0) return undefined;
  const isConstant = ({ samples, instances }: Quantity): boolean => {
    const [least, most] = rangeOf([...samples, ...instances]);
    return least === most;
  };
  const varying = quantities.filter((one) => !isConstant(one));
  const constants = quantities
    .filter(isConstant)
    .map(
      ({ name, kind, samples }) => `${name}${kind === 'value' ? '' : ` (${kind})`} = ${shortNumber(samples[0].mean)}`,
    );
  const numbers = (spreads: readonly Spread[]): Cell[] => {
    const [least, most] = rangeOf(spreads);
    return [least, mean(spreads.map((spread) => spread.mean)), most];
  };
  const rows = quantities.map(({ name, kind, samples, instances, below, above }) => [
    html`<span class="name">${breakable(name)}</span>`,
    kind,
    ...numbers(samples),
    ...numbers(instances),
    below,
    above,
  ]);
  const more = varying.length > MOST_PANELS && ` The first ${MOST_PANELS} of ${varying.length} charts are shown.`;
  return html`<h3>The instances beside the samples</h3>
<p class="settings">Each row of a chart is one file, and a few evenly spaced files stand for many. A dot is a number, or the mean of an array.
The thick line reaches one standard deviation from it, and the thin line spans all the values. For the sizes of sets, the line goes
from the mean to the largest. The grey band is the samples' range, and the orange text counts the instances that leave it. Sizes, and the values that follow them, do so whenever the run needs easier or harder instances.${more}</p>
<div class="panels">${varying.slice(0, MOST_PANELS).map(panel)}</div>
${constants.length > 0 && html`<p class="settings">The same in every sample and instance: ${listed(constants, MOST_CONSTANTS)}.</p>`}
<details class="compact"><summary>The numbers, over all files</summary>${table(HEADINGS, rows)}</details>`;
}
