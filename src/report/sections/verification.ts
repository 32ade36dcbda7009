import { basename, join } from 'node:path';
import { findingsOf } from '../../verification/index.js';
import { oldAgainstNew } from '../figures/old-against-new.js';
import { html, type Markup } from '../html.js';
import type { NamedVerification } from '../sources.js';
import { table } from '../table.js';
import { type Context, describeMachine, link } from './parts.js';

export async function verificationSection(
  verification: NamedVerification,
  { home, gallery }: Context,
  owner?: string,
): Promise<Markup> {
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
${await gallery.show(oldAgainstNew(verification), owner)}
${moved.length > 0 && html`<h3>Instances that moved</h3>${table(['instance', 'seconds before', 'seconds now', 'status now'], moved)}`}
</section>`;
}
