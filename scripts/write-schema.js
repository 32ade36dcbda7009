import { writeFileSync } from 'node:fs';
import { experimentJsonSchema } from '../dist/settings/schema.js';

writeFileSync(
  new URL('../dist/experiment.schema.json', import.meta.url),
  `${JSON.stringify(experimentJsonSchema(), null, 2)}\n`,
);
