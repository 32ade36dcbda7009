import { existsSync, readdirSync } from 'node:fs';

// Each file of bench/cases is a script that reads its own arguments.
const cases = new URL('cases/', import.meta.url);
const [name] = process.argv.splice(2, 1);
const script = new URL(`${name}.ts`, cases);

if (existsSync(script)) {
  await import(script.href);
} else {
  const names = readdirSync(cases).map((file) => file.replace(/\.ts$/, ''));
  console.error(`Usage: npm run bench -- CASE [--help]\nCases: ${names.join(', ')}`);
  process.exitCode = 2;
}
