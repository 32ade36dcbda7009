// The sections on rankings: the figures of each pool, and the tables of each ranking.
import type { Ranking } from '../../ranking/index.js';
import { formatDuration } from '../../settings/units.js';
import { counted, listed } from '../../support/words.js';
import { cactusPlots, scatterPlots } from '../figures/ranked-times.js';
import { scoreFigures } from '../figures/scores.js';
import { type Content, html, type Markup } from '../html.js';
import { type Block, latexTable } from '../latex.js';
import { ORIGINS, originOf, type Pool, poolsOf, type RankedInstance } from '../pools.js';
import type { NamedRanking } from '../sources.js';
import { table } from '../table.js';
import { type Context, faultTable, folded, inTurn, ownerAmong } from './parts.js';

/** Four solvers have this many. More are folded away. */
const MOST_OPEN_SCATTER_PLOTS = 6;

/** The files of the first pool have plain names, so that they stay the same when another pool appears. */
export function poolSections(rankings: readonly NamedRanking[], context: Context): Promise<Content> {
  const pools = poolsOf(rankings);
  return inTurn(pools, (pool) => poolSection(pool, context, pool === pools[0] ? undefined : pool.rankings[0].name));
}

/** The tables of several rankings are folded away. */
export function rankingSections(rankings: readonly NamedRanking[], context: Context): Content {
  if (rankings.length === 0) return undefined;
  const tables = rankings.map((ranking) => {
    const { name, instances, standings, faults } = ranking;
    const owner = ownerAmong(rankings, name) ?? '';
    const file = `ranking ${owner.replaceAll(/\branking\b/g, '')}`;
    context.gallery.keep(file, 'tex', latexTable([blockOf(instances, standings)]));
    const summary = `${name}: ${sizeText(instances)}${faults.length > 0 ? `, ${counted(faults.length, 'fault')}` : ''}`;
    const content = rankingTables(ranking, context.home);
    return rankings.length > 1 ? folded(summary, content) : content;
  });
  return html`<section><h2>Inside ${rankings.length > 1 ? 'each ranking' : `ranking ${rankings[0].name}`}</h2>${tables}</section>`;
}

async function poolSection(pool: Pool, { gallery, lookOf }: Context, owner?: string): Promise<Markup> {
  const names = pool.rankings.map(({ name }) => name);
  const blocks = pool.parts.map(({ instances, standings }) => blockOf(instances, standings));
  const isOverall = names.length > 1;
  if (isOverall) gallery.keep(`overall ranking ${owner ?? ''}`, 'tex', latexTable(blocks));
  const scores = await gallery.show([...scoreFigures(pool, lookOf), ...cactusPlots(pool, lookOf)], owner);
  const pairs = scatterPlots(pool);
  const scatter = await gallery.show(pairs, owner);
  return html`<section><h2>${isOverall ? 'Overall ranking' : `Ranking ${names[0]}`}</h2>
<p class="settings">${isOverall && `It adds up ${listed(names)}. `}Generated instances came from runs or sets, and real ones were given as data files.</p>
${scores}
${pairs.length > MOST_OPEN_SCATTER_PLOTS ? folded(`Times of each pair of solvers: ${pairs.length} plots`, scatter) : scatter}
${isOverall && blocks.map(({ heading, standings }) => html`<h3>Standings on ${heading}</h3>${standingsTable(standings)}`)}</section>`;
}

function rankingTables(ranking: NamedRanking, home: string): Markup {
  const solvers = ranking.standings.map(({ solver }) => solver);
  const instances = ranking.instances.map((instance) => [
    instance.name,
    instance.problem,
    originOf(instance),
    ...solvers.map((solver) => instance.results.find((result) => result.solver === solver)?.score),
  ]);
  const settings = [
    sizeText(ranking.instances),
    ...(ranking.unfinished ? [`${ranking.unfinished} unfinished`] : []),
    `limit ${formatDuration(ranking.limitSeconds)}`,
    ...ranking.solvers.map(
      ({ label, version, build, mixed }) => `${label} ${version}, ${build}${mixed ? ' (several builds)' : ''}`,
    ),
  ];
  return html`<p class="settings">${settings.join(' · ')}</p>
<h3>Standings</h3>${standingsTable(ranking.standings)}
${faultTable(ranking.faults, ranking.directory, home)}
<h3>Scores on each instance</h3>${table(['instance', 'problem', 'origin', ...solvers], instances)}`;
}

function standingsTable(standings: Ranking['standings']): Markup {
  return table(
    ['rank', 'solver', 'score', 'interval from', 'to', 'solved', 'proved'],
    standings.map(({ rank, solver, score, interval, solved, proved }) => [
      rank,
      solver,
      score,
      ...interval,
      solved,
      proved,
    ]),
  );
}

function blockOf(instances: readonly RankedInstance[], standings: Ranking['standings']): Block {
  return { heading: sizeText(instances), instances: instances.length, standings };
}

/** Such as "5 real instances and 120 generated instances". */
function sizeText(instances: readonly RankedInstance[]): string {
  const counts = ORIGINS.flatMap((origin) => {
    const { length } = instances.filter((instance) => originOf(instance) === origin);
    return length > 0 ? counted(length, `${origin} instance`) : [];
  });
  return counts.join(' and ') || 'no instance';
}
