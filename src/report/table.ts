import { html, Markup } from './html.js';

export type Cell = Markup | string | number | boolean | undefined;

/** A table that sorts when a heading is clicked. */
export function table(headings: readonly string[], rows: readonly (readonly Cell[])[]): Markup {
  const numeric = headings.map((_, column) => rows.some((row) => typeof row[column] === 'number'));
  return html`<div class="scroll"><table class="sortable asc n-last">
<thead><tr>${headings.map((heading, column) => html`<th${numeric[column] && html` class="number"`}><button type="button">${heading}</button></th>`)}</tr></thead>
<tbody>${rows.map((row) => html`<tr>${row.map(cell)}</tr>\n`)}</tbody>
</table></div>`;
}

function cell(value: Cell): Markup {
  if (typeof value !== 'number') return html`<td>${value instanceof Markup ? value : String(value ?? '')}</td>`;
  return html`<td class="number">${Number.isInteger(value) ? value : value.toFixed(2)}</td>`;
}
