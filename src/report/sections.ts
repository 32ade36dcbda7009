import { basename, join } from 'node:path';
import { comparisonOf } from '../comparison/result.js';
import { definitionOf, rivalsOf, SIDES } from '../evaluation/index.js';
import type { Machine } from '../processes/machine.js';
import { isTunable } from '../racing/scale.js';
import { formatDuration } from '../settings/units.js';
import { readFindings } from '../store/findings.js';
import { acceptedOf, type Evaluation, elitesOf, type Run, summarise } from '../store/index.js';
import { sampleParameterOf } from '../store/samples.js';
import { portablePath } from '../support/paths.js';
import { counted } from '../support/words.js';
import { findingsOf } from '../verification/index.js';
import { adviceFor } from './advice/advice.js';
import { rivalTallies } from './advice/rivals.js';
import { drawFigure, type Figure } from './chart.js';
import { comparisonWords } from './comparison-words.js';
import { instanceMap } from './figures/instance-map.js';
import { oldAgainstNew } from './figures/old-against-new.js';
import { outcomeFigures } from './figures/outcomes.js';
import { parameterRanges } from './figures/parameter-ranges.js';
import { scoreFigures } from './figures/scores.js';
import { sideAgainstSide } from './figures/side-against-side.js';
import { factsOf } from './findings.js';
import { type Content, html, type Markup } from './html.js';
import { likenessPart } from './likeness/part.js';
import type { NamedRanking, NamedRun, NamedVerification } from './sources.js';
import { table } from './table.js';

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

/** `runs` are the run in `directory`, or those in its subfolders. */
export async function comparisonSection(runs: readonly Run[], directory: string, home: string): Promise<Markup> {
  const comparison = comparisonOf(runs, directory);
  const { headline, rows } = comparisonWords(comparison, { name: (text) => text, path: (relative) => relative });
  const { machine } = summarise(runs[0]);
  const { minTime, maxTime, seed } = runs[0].header.experiment;
  const settings = [
    ...SIDES.map((side) => `${side} ${comparison[side].label} ${comparison[side].version}, ${comparison[side].build}`),
    `${formatDuration(minTime)} to ${formatDuration(maxTime)}`,
    `threshold ${comparison.threshold}%`,
    ...(machine ? [describeMachine(machine)] : []),
    `seed ${seed}`,
    basename(directory),
  ];
  const widest = comparison.problems
    .flatMap((problem) => problem.widest)
    .map(({ source, slower, ratio, isBound, seeds }) => [
      link(join(directory, source), home),
      comparison[slower].label,
      ratio,
      isBound ? 'yes' : 'no',
      seeds,
    ]);
  return html`<section class="advice"><h2>Verdict: ${comparison.verdict}</h2>
<p><strong>${headline}</strong></p><ul>${rows.map(({ text }) => html`<li>${text}</li>`)}</ul>
<p class="settings">${settings.join(' · ')}</p></section>
<section>${await figures(sideAgainstSide(runs, comparison))}
${widest.length > 0 && html`<h3>Widest gaps</h3>${table(['instance', 'slower side', 'second over first', 'cut off', 'fresh seeds'], widest)}`}</section>`;
}

export async function outcomeSection(runs: readonly NamedRun[]): Promise<Content> {
  return runs.length > 0 && html`<section><h2>Outcomes</h2>${await figures(outcomeFigures(runs))}</section>`;
}

/** `home` is the folder of the report, from which its links start. */
export async function runSection(run: NamedRun, home: string): Promise<Markup> {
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
${await figures([...parameterRanges(run), ...instanceMap(run)])}${likenessPart(run)}
${elites.length > 0 && html`<h3>Elites</h3>${table(['rank', ...names], elites)}`}${rivals.length > 0 && html`<h3>Base solvers</h3>${table(['solver', 'candidates', 'rejected', 'of those, won'], rivals)}`}
${findingsPart(run, home)}${faultTable(faults, run.directory, home)}
<h3>Instances</h3>${instances.length > 0 ? table(['instance', 'type', ...Object.keys(measures), ...columns], instances) : html`<p>None.</p>`}
</section>`;
}

export async function rankingSection(ranking: NamedRanking, home: string): Promise<Markup> {
  const solvers = ranking.standings.map(({ solver }) => solver);
  const standings = ranking.standings.map(({ rank, solver, score, interval, solved, proved }) => [
    rank,
    solver,
    score,
    ...interval,
    solved,
    proved,
  ]);
  const instances = ranking.instances.map(({ name, problem, results }) => [
    name,
    problem,
    ...solvers.map((solver) => results.find((result) => result.solver === solver)?.score),
  ]);
  const builds = ranking.solvers.map(
    ({ label, version, build, mixed }) => `${label} ${version}, ${build}${mixed ? ' (several builds)' : ''}`,
  );
  return html`<section><h2>Ranking ${ranking.name}</h2>
<p class="settings">${[counted(instances.length, 'instance'), ...(ranking.unfinished ? [`${ranking.unfinished} unfinished`] : []), `limit ${formatDuration(ranking.limitSeconds)}`, ...builds].join(' · ')}</p>
${await figures(scoreFigures(ranking))}
<h3>Standings</h3>${table(['rank', 'solver', 'score', 'interval from', 'to', 'solved', 'proved'], standings)}
${faultTable(ranking.faults, ranking.directory, home)}
<h3>Scores on each instance</h3>${table(['instance', 'problem', ...solvers], instances)}
</section>`;
}

export async function verificationSection(verification: NamedVerification, home: string): Promise<Markup> {
  const { name, directory, solvers, machine, instances, unfinished, lost } = verification;
  const builds = solvers.flatMap(Object.values).map(({ label, version, build }) => `${label} ${version}, ${build}`);
  const facts = [
    ...new Set(builds),
    verification.mixedBuilds && 'results of several builds',
    machine && describeMachine(machine),
    unfinished > 0 && `${unfinished} unfinished`,
  ];
  const moved = instances
    .filter(({ kept }) => !kept)
    .map(({ file, before, after, faults: [fault] }) => [
      basename(file),
      before.seconds,
      after.seconds,
      fault
        ? html`${after.status} ${link(join(directory, fault.folder), home)}`
        : `${after.status}${after.rival ? ` (${after.rival})` : ''}`,
    ]);
  return html`<section><h2>Verification ${name}</h2>
<p>${findingsOf(verification)}${lost.length > 0 && ` Missing or altered: ${lost.join(', ')}.`}</p>
<p class="settings">${facts.filter(Boolean).join(' · ')}</p>
${await figures(oldAgainstNew(verification))}
${moved.length > 0 && html`<h3>Instances that moved</h3>${table(['instance', 'seconds before', 'seconds now', 'status now'], moved)}`}
</section>`;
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

function describeMachine({ cpu, speed, node }: Machine): string {
  return `${cpu}, speed ${speed}, Node ${node}`;
}

function faultTable(faults: Evaluation['faults'], directory: string, home: string): Markup {
  const rows = faults.map(({ solver, kind, reason, folder }) => [
    link(join(directory, folder), home),
    solver,
    kind,
    html`<span class="reason">${reason}</span>`,
  ]);
  return html`<h3>Solver faults</h3>${rows.length > 0 ? table(['folder', 'solver', 'kind', 'reason'], rows) : html`<p>None.</p>`}`;
}

async function figures(list: readonly Figure[]): Promise<Markup> {
  return html`<div class="figures">${await Promise.all(list.map(drawFigure))}</div>`;
}

function link(path: string, home: string): Markup {
  const address = portablePath(path, home).split('/').map(encodeURIComponent).join('/');
  return html`<a href="./${address}">${basename(path)}</a>`;
}
