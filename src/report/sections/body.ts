// The sections of a report, in their order.
import { GOAL_KINDS, type GoalKind } from '../../evaluation/index.js';
import { solverLooks } from '../figures/looks.js';
import { outcomeFigures } from '../figures/outcomes.js';
import { yieldOverTime } from '../figures/yield.js';
import type { Gallery } from '../gallery.js';
import { type Content, html } from '../html.js';
import { methodsParagraph } from '../methods/paragraph.js';
import type { NamedRun, Sources } from '../sources.js';
import { comparisonSection } from './comparison.js';
import { type Context, inTurn, ownerAmong } from './parts.js';
import { poolSections, rankingSections } from './ranking.js';
import { adviceSection, briefRunSection, runSection } from './run.js';
import { studySection } from './study.js';
import { verificationSection } from './verification.js';

/** A report on more runs than this, or on a study, has the figures that compare them, and no charts of single runs. */
const MOST_DETAILED_RUNS = 8;

/** `home` is the folder of the report. The figures come in the order of the AutoIG paper. */
export async function reportBody(sources: Sources, home: string, gallery: Gallery): Promise<Content> {
  const { studies, runs, comparisons, rankings, verifications } = sources;
  const lookOf = solverLooks([
    ...studies.flatMap(({ settings }) => settings.solvers.map(({ label }) => label)),
    ...runs.flatMap(({ contestants }) => contestants),
    // The order of the standings would change the colours whenever the scores change.
    ...rankings.flatMap(({ standings }) => standings.map(({ solver }) => solver).sort()),
  ]);
  const context = { home, gallery, lookOf };
  const isDetailed = studies.length === 0 && runs.length <= MOST_DETAILED_RUNS;
  const methods = methodsParagraph(sources);
  gallery.keep('methods', 'txt', `${methods}\n`);
  const outcomes = (goals: readonly GoalKind[]) => inTurn(goals, (goal) => outcomeSection(goal, runs, context));
  return [
    studies.map(studySection),
    await inTurn(comparisons, (one) => comparisonSection(one, context, ownerAmong(comparisons, one.name))),
    isDetailed && runs.filter(({ header }) => header.experiment.goal !== 'compared').map(adviceSection),
    await outcomes(['graded']),
    await poolSections(rankings, context),
    await outcomes(GOAL_KINDS.filter((goal) => goal !== 'graded')),
    isDetailed && (await yieldSection(runs, context)),
    await inTurn(verifications, (one) => verificationSection(one, context, ownerAmong(verifications, one.name))),
    rankingSections(rankings, context),
    isDetailed
      ? await inTurn(runs, (run) => runSection(run, context, ownerAmong(runs, run.name)))
      : runs.length > 0 &&
        html`<section><h2>Inside each run</h2>${runs.map((run) => briefRunSection(run, context))}</section>`,
    html`<section><h2>Methods</h2><p>${methods}</p></section>`,
  ];
}

async function outcomeSection(
  goal: GoalKind,
  runs: readonly NamedRun[],
  { gallery, lookOf }: Context,
): Promise<Content> {
  const own = runs.filter(({ header }) => header.experiment.goal === goal);
  if (own.length === 0) return undefined;
  return html`<section><h2>The search for ${goal} instances</h2>${await gallery.show(outcomeFigures(goal, own, lookOf))}</section>`;
}

async function yieldSection(runs: readonly NamedRun[], { gallery, lookOf }: Context): Promise<Content> {
  const figures = yieldOverTime(runs, lookOf);
  return figures.length > 0 && html`<section><h2>Progress</h2>${await gallery.show(figures)}</section>`;
}
