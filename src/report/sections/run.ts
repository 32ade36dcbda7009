// The sections on one run.
import { basename, join } from 'node:path';
import { definitionOf, rivalsOf } from '../../evaluation/index.js';
import { isTunable } from '../../racing/scale.js';
import { formatDuration } from '../../settings/units.js';
import { readFindings } from '../../store/findings.js';
import { acceptedOf, elitesOf, summarise } from '../../store/index.js';
import { sampleParameterOf } from '../../store/samples.js';
import { tableName } from '../../store/summary.js';
import { isFile } from '../../support/files.js';
import { commandLine } from '../../support/invocation.js';
import { counted } from '../../support/words.js';
import { adviceFor } from '../advice/advice.js';
import { rivalTallies } from '../advice/rivals.js';
import { instanceMap } from '../figures/instance-map.js';
import { parameterRanges } from '../figures/parameter-ranges.js';
import { factsOf } from '../findings.js';
import { html, type Markup } from '../html.js';
import { likenessPart } from '../likeness/part.js';
import type { NamedRun } from '../sources.js';
import { table } from '../table.js';
import { type Context, describeMachine, faultTable, folded, link } from './parts.js';

export function adviceSection(run: NamedRun): Markup {
  const { accepted, evaluations, cpuSeconds, solvers, machine } = summarise(run);
  const { goal, minTime, maxTime, strategy, coverage, seed } = run.header.experiment;
  const { diagnosis, command, notes } = adviceFor(run);
  const builds = Object.entries(solvers).map(
    ([role, { label, version, build }]) => `${role} ${label} ${version}, ${build}`,
  );
  const settings = [
    `${formatDuration(minTime)} to ${formatDuration(maxTime)}`,
    ...builds,
    ...(machine ? [describeMachine(machine)] : []),
    ...(goal === 'faulty' ? [] : [`strategy ${strategy}`]),
    ...(coverage ? [`coverage ${coverage}`] : []),
    `seed ${seed}`,
    basename(run.directory),
  ];
  return html`<section class="advice"><h2>${run.name}</h2>
<p><strong>${counted(accepted, `${goal} instance`)}</strong> from ${counted(evaluations, 'evaluation')} (budget ${run.budget}) in ${formatDuration(cpuSeconds)} of CPU time.</p>
<p>${diagnosis}</p>${command && html`<pre><code>${command}</code></pre>`}
${notes.length > 0 && html`<ul>${notes.map((note) => html`<li>${note}</li>`)}</ul>`}
<p class="settings">${settings.join(' · ')}</p></section>`;
}

/** `owner` tells the files of its figures from those of other runs. */
export async function runSection(run: NamedRun, { home, gallery }: Context, owner?: string): Promise<Markup> {
  const names = run.header.parameters.filter(isTunable).map(({ name }) => name);
  const elites = elitesOf(run).map((elite, rank) => [rank + 1, ...names.map((name) => elite[name])]);
  const rivals = rivalTallies(run).map(({ label, met, rejected, won }) => [label, met, rejected, won]);
  const faults = run.evaluations.flatMap((evaluation) => evaluation.faults);
  const measures = definitionOf(run.header.experiment.goal).measures(rivalsOf(run.header.solvers));
  const sample = sampleParameterOf(run.header);
  const columns = sample === undefined ? names : [sample, ...names.filter((name) => name !== sample)];
  const instances = acceptedOf(run).map((evaluation) => [
    link(join(run.directory, evaluation.instance), home),
    evaluation.instanceType,
    ...Object.values(measures).map((measure) => measure(evaluation)),
    ...columns.map((name) => evaluation.configuration[name]),
  ]);
  return html`<section><h2>Inside ${run.name}</h2>
${await gallery.show([...parameterRanges(run), ...instanceMap(run)], owner)}${likenessPart(run)}
${elites.length > 0 && html`<h3>Elites</h3>${table(['rank', ...names], elites)}`}${rivals.length > 0 && html`<h3>Base solvers</h3>${table(['solver', 'candidates', 'rejected', 'of those, won'], rivals)}`}
${findingsPart(run, home)}${faultTable(faults, run.directory, home)}
<h3>Instances</h3>${instances.length > 0 ? table(['instance', 'type', ...Object.keys(measures), ...columns], instances) : html`<p>None.</p>`}
</section>`;
}

/** A run among many: its advice and its faults, folded away, and the way to the rest. */
export function briefRunSection(run: NamedRun, { home }: Context): Markup {
  const faults = run.evaluations.flatMap((evaluation) => evaluation.faults);
  const accepted = counted(acceptedOf(run).length, `${run.header.experiment.goal} instance`);
  const instances = join(run.directory, tableName(run));
  return folded(
    `${run.name}: ${accepted}${faults.length > 0 ? `, ${counted(faults.length, 'fault')}` : ''}`,
    html`${adviceSection(run)}${findingsPart(run, home)}${faults.length > 0 && faultTable(faults, run.directory, home)}
<p>${isFile(instances) && html`${link(instances, home)} lists its instances. `}For its own charts and tables, run
<code>${commandLine(['report', run.directory])}</code>.</p>`,
  );
}

function findingsPart(run: NamedRun, home: string): Markup {
  const findings = readFindings(run.directory).map((finding) => [
    link(finding.folder, home),
    html`<span class="reason">${finding.reason}</span>`,
    html`<span class="reason">${factsOf(finding).join('\n')}</span>`,
  ]);
  const reached = Object.entries(summarise(run).tried?.constraints ?? {});
  return html`${findings.length > 0 && html`<h3>Findings</h3>${table(['folder', 'what happens', 'the shrunk instance'], findings)}`}
${reached.length > 0 && html`<h3>FlatZinc constraints reached</h3>${table(['constraint', 'instances'], reached)}`}`;
}
