import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { packageVersion } from '../support/package.js';
import { type Content, html, trusted } from './html.js';

const STYLE = `
body { margin: 0 auto; max-width: 76rem; padding: 1rem; font: 15px/1.5 system-ui, sans-serif; color: #1c1e21; background: #f6f7f9; }
h1 { font-size: 1.5rem; margin: .25rem 0 1rem; }
h2 { font-size: 1.15rem; margin: 1.75rem 0 .6rem; }
h3 { font-size: 1rem; margin: 1.25rem 0 .4rem; }
h2, h3, li, p, figcaption { overflow-wrap: anywhere; }
a { color: #0062a3; }
.advice, figure, .scroll { background: white; border: 1px solid #dfe2e6; border-radius: 6px; }
.advice { border-left: 4px solid #009e73; margin: .75rem 0; padding: .75rem 1rem; }
.advice h2, figure h3 { margin: 0; }
.advice p, .advice ul { margin: .35rem 0 0; }
.advice pre { background: #eef0f3; border-radius: 4px; font-size: .85rem; margin: .35rem 0 0; overflow-wrap: anywhere; padding: .4rem .6rem; user-select: all; white-space: pre-wrap; }
.advice ul { padding-left: 1.2rem; }
.settings, figcaption, footer { color: #5b5f66; font-size: .85rem; }
.figures { align-items: start; display: grid; gap: 0 .75rem; grid-template-columns: repeat(auto-fill, minmax(min(23rem, 100%), 1fr)); }
figure { break-inside: avoid; margin: 0 0 .75rem; padding: .6rem .75rem; }
figure svg { display: block; height: auto; margin: .25rem 0; max-width: 30rem; width: 100%; }
figcaption a { white-space: nowrap; }
.scroll { max-height: 30rem; overflow: auto; }
table { border-collapse: collapse; font-size: .85rem; font-variant-numeric: tabular-nums; min-width: 100%; }
th, td { padding: .25rem .6rem; text-align: left; vertical-align: top; white-space: nowrap; }
th { background: #eef0f3; cursor: pointer; position: sticky; top: 0; }
th button { all: unset; outline: revert; }
th[aria-sort=ascending]::after { content: " ▲"; }
th[aria-sort=descending]::after { content: " ▼"; }
td { border-top: 1px solid #eef0f3; }
.number { text-align: right; }
.reason, .lines { display: block; min-width: 18rem; white-space: pre-wrap; }
.lines { min-width: 9rem; }
.panels { display: grid; gap: .5rem; grid-template-columns: repeat(auto-fill, minmax(14rem, 1fr)); margin-bottom: .75rem; }
.panels figure { display: flex; flex-direction: column; margin: 0; padding: .45rem .6rem; }
.panels h4 { flex: 1; font-size: .85rem; line-height: 1.3; margin: 0 0 .3rem; overflow-wrap: anywhere; }
.panels h4 span { color: #5b5f66; font-weight: normal; }
.panels svg { font-size: 11px; margin: 0; }
.outside { color: #a84300; font-weight: 600; }
.name { display: block; max-width: 16rem; min-width: 8rem; overflow-wrap: anywhere; white-space: normal; }
.compact th { vertical-align: bottom; white-space: normal; }
summary { cursor: pointer; margin-bottom: .4rem; }
.folded { border-top: 1px solid #dfe2e6; overflow-wrap: anywhere; padding-top: .4rem; }
.folded[open] { padding-bottom: .75rem; }
.folded table { overflow-wrap: normal; }
footer { margin-top: 2rem; }
`;

/** Points a figure's link at the SVG above it when it is clicked, so that the page holds each figure only once. */
const SAVING = `
for (const link of document.querySelectorAll('figcaption a[download]')) {
  link.addEventListener('click', () => {
    const svg = new XMLSerializer().serializeToString(link.closest('figure').querySelector('svg'));
    link.href = URL.createObjectURL(new Blob([svg], { type: 'image/svg+xml' }));
  });
}
`;

/** A whole page. Its policy forbids every request, so it is the same offline. */
export function page(title: string, body: Content): string {
  const sorting = readFileSync(createRequire(import.meta.url).resolve('sortable-tablesort'), 'utf8');
  return html`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'">
<title>autoig: ${title}</title>
<style>${trusted(STYLE)}</style>
</head>
<body>
<h1>autoig report</h1>
${body}
<footer>Written by autoig ${packageVersion()}.</footer>
<script>${trusted(sorting)}</script>
<script>${trusted(SAVING)}</script>
</body>
</html>
`.source;
}
