// What the sections of a report share.
import { basename, join } from 'node:path';
import type { Machine } from '../../processes/machine.js';
import type { Evaluation } from '../../store/index.js';
import { portablePath } from '../../support/paths.js';
import type { SolverLooks } from '../figures/looks.js';
import type { Gallery } from '../gallery.js';
import { type Content, html, type Markup } from '../html.js';
import { table } from '../table.js';

/** What is the same throughout one report. */
export interface Context {
  /** The folder of the report, from which its links start. */
  readonly home: string;
  readonly gallery: Gallery;
  readonly lookOf: SolverLooks;
}

/** Makes the sections one after another, so that the names of their files do not depend on which is ready first. */
export async function inTurn<Item>(
  items: readonly Item[],
  section: (item: Item) => Promise<Content>,
): Promise<Content> {
  const sections: Content[] = [];
  for (const item of items) sections.push(await section(item));
  return sections;
}

/** The name that tells the files of one item from those of the others, if there are others. */
export function ownerAmong(all: readonly unknown[], name: string): string | undefined {
  return all.length > 1 ? name : undefined;
}

/** Content that the reader opens with a click. */
export function folded(summary: string, content: Content): Markup {
  return html`<details class="folded"><summary>${summary}</summary>${content}</details>`;
}

export function describeMachine({ cpu, speed, node }: Machine): string {
  return `${cpu}, speed ${speed}, Node ${node}`;
}

export function faultTable(faults: Evaluation['faults'], directory: string, home: string): Markup {
  const rows = faults.map(({ solver, kind, reason, folder }) => [
    link(join(directory, folder), home),
    solver,
    kind,
    html`<span class="reason">${reason}</span>`,
  ]);
  return html`<h3>Solver faults</h3>${rows.length > 0 ? table(['folder', 'solver', 'kind', 'reason'], rows) : html`<p>None.</p>`}`;
}

export function link(path: string, home: string): Markup {
  const address = portablePath(path, home).split('/').map(encodeURIComponent).join('/');
  return html`<a href="./${address}">${basename(path)}</a>`;
}
