// Compares our complete score with the points that the organisers stored in a Challenge results file.
import { readFileSync } from 'node:fs';
import { sum } from 'simple-statistics';
import { rankChallengeResults } from '../../src/ranking/index.js';

const [file] = process.argv.slice(2);
if (file === undefined || file === '--help') {
  console.error('Usage: npm run bench -- challenge-scores RESULTS.json');
  process.exit(2);
}

const { results } = JSON.parse(readFileSync(file, 'utf8'));
const instances: number[] = results.instances.flat();

console.log('| class | entries | points of one entry on one instance | that differ |\n|---|--:|--:|--:|');
for (const name of ['fd', 'free', 'par', 'open', 'local', 'all'] as const) {
  const ranking = rankChallengeResults({ file, class: name, scoring: 'complete', wholeSeconds: true, seed: 1 });
  const entries: number[] = ranking.instances[0].results.map(({ solver }) => results.solvers.indexOf(solver));
  const errors = ranking.instances.flatMap((ranked, place) =>
    entries.map((entry, at) => {
      const rivals = entries.filter((rival) => rival !== entry);
      return ranked.results[at].score - sum(rivals.map((rival) => results.scores[entry][rival][instances[place]]));
    }),
  );
  const differing = errors.filter((error) => !(Math.abs(error) < 1e-9)).length;
  console.log(`| ${name} | ${entries.length} | ${errors.length} | ${differing} |`);
}
