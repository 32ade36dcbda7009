// Readers that hold an export to the rules of its format. They share no code with the writers.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { parse } from 'yaml';

const ASCII = /^[ -~\n]*$/;
const NUMBER = /^-?\d+(\.\d+)?(e[-+]?\d+)?$/;
const RUN_STATUSES = ['ok', 'timeout', 'memout', 'not_applicable', 'crash', 'other'];
const STEP_STATUSES = ['ok', 'timeout', 'memout', 'presolved', 'crash', 'unknown', 'other'];

const expectDistinct = (items: unknown[]) => expect([...new Set(items)]).toEqual(items);

function cellsOf(line: string, cell: RegExp) {
  const cells = [...`,${line}`.matchAll(new RegExp(`,(${cell.source})(?=,|$)`, 'gy'))].map(([, text]) => text);
  expect(cells.join(',')).toBe(line);
  return cells;
}

function arffValue(cell: string, type: string) {
  if (cell === '?') return null;
  if (type === 'STRING') return cell.startsWith("'") ? cell.slice(1, -1).replaceAll(/\\(.)/g, '$1') : cell;
  if (type === 'NUMERIC') {
    expect(cell).toMatch(NUMBER);
    return Number(cell);
  }
  expect(/^\{(.*)\}$/.exec(type)[1].split(/, */)).toContain(cell);
  return cell;
}

function readArff(file: string) {
  const text = readFileSync(file, 'utf8');
  expect(text).toMatch(ASCII);
  const [first, ...lines] = text.split('\n').filter(Boolean);
  const start = lines.indexOf('@DATA');
  const attributes = lines
    .slice(0, start)
    .map((line) => /^@ATTRIBUTE ([A-Za-z][^\s,{}%'"]*) (.+)$/.exec(line).slice(1));
  const columns = attributes.map(([name]) => name);
  expectDistinct(columns);
  const rows = lines.slice(start + 1).map((line) => {
    const cells = cellsOf(line, /'(?:[^'\\]|\\['\\])*'|[^\s,'"{}%]+/);
    expect(cells).toHaveLength(columns.length);
    return Object.fromEntries(attributes.map(([name, type], at) => [name, arffValue(cells[at], type)]));
  });
  return { relation: /^@RELATION ([^\s,{}%]+)$/.exec(first)[1], columns, rows };
}

export function readAslib(folder: string) {
  const text = readFileSync(join(folder, 'description.txt'), 'utf8');
  expect(text).toMatch(ASCII);
  // ASlib's own readers use PyYAML, which reads YAML 1.1.
  const description = parse(text, { version: '1.1' });
  const readme = readFileSync(join(folder, 'readme.txt'), 'utf8');
  const table = (name: string, columns: string[]) => {
    const read = readArff(join(folder, `${name}.arff`));
    expect(read.relation).toBe(`${name.toUpperCase()}_${description.scenario_id}`);
    expect(read.columns).toEqual(['instance_id', ...columns]);
    return read.rows;
  };

  const measures = description.performance_measures;
  expect(description.maximize).toEqual(measures.map(() => expect.any(Boolean)));
  expect(description.performance_type).toEqual(
    measures.map(() => expect.stringMatching(/^(runtime|solution_quality)$/)),
  );
  for (const owner of ['algorithm', 'features', 'algorithm_features']) {
    for (const limit of ['time', 'memory'])
      expect(String(description[`${owner}_cutoff_${limit}`])).toMatch(/^(\d+|\?)$/);
  }
  const steps = Object.keys(description.feature_steps);
  const names = steps.flatMap((step) => description.feature_steps[step].provides);
  expect(description.number_of_feature_steps).toBe(steps.length);
  expect(description.default_steps).not.toEqual([]);
  expect(steps).toEqual(expect.arrayContaining(description.default_steps));
  expect([...description.features_deterministic, ...description.features_stochastic].sort()).toEqual(names.toSorted());
  const algorithms = Object.keys(description.metainfo_algorithms);
  for (const info of Object.values(description.metainfo_algorithms)) {
    expect(info).toMatchObject({ configuration: expect.any(String), deterministic: expect.any(Boolean) });
  }

  const features = table('feature_values', ['repetition', ...names]);
  const statuses = table('feature_runstatus', ['repetition', ...steps]);
  const costs = table('feature_costs', ['repetition', ...steps]);
  const folds = table('cv', ['repetition', 'fold']);
  const ids = features.map((row) => row.instance_id);
  expectDistinct(ids);
  for (const rows of [features, statuses, costs, folds]) {
    expect(rows.map((row) => [row.instance_id, row.repetition])).toEqual(ids.map((id) => [id, 1]));
  }
  for (const [at, row] of features.entries()) {
    for (const step of steps) {
      const status = statuses[at][step];
      expect(STEP_STATUSES).toContain(status);
      for (const name of description.feature_steps[step].provides)
        expect(row[name] !== null, name).toBe(status === 'ok');
      expect(costs[at][step] !== null).toBe(status === 'ok' || status === 'presolved');
    }
  }
  const used = [...new Set(folds.map(({ fold }) => fold))].sort((a, b) => a - b);
  expect(used).toEqual(used.map((_, at) => at + 1));

  const runs = table('algorithm_runs', ['repetition', 'algorithm', ...measures, 'runstatus']);
  expect(runs.map((run) => [run.instance_id, run.repetition, run.algorithm].join('\n')).sort()).toEqual(
    ids.flatMap((id) => algorithms.map((algorithm) => [id, 1, algorithm].join('\n'))).sort(),
  );
  for (const run of runs) {
    expect(Object.values(run)).not.toContain(null);
    expect(RUN_STATUSES).toContain(run.runstatus);
    if (run.runstatus === 'crash' || run.runstatus === 'other') expect(readme).toContain(`${run.algorithm} on `);
  }
  const truths = existsSync(join(folder, 'ground_truth.arff'))
    ? table('ground_truth', ['SATUNSAT', 'OPTIMAL_VALUE'])
    : undefined;
  if (truths) expect(truths.map((row) => row.instance_id)).toEqual(ids);
  return { description, readme, ids, algorithms, features, statuses, folds, runs, truths };
}

export function readIsa(folder: string) {
  const [columns, ...rows] = readFileSync(join(folder, 'metadata.csv'), 'utf8')
    .trimEnd()
    .split('\n')
    .map((line) => cellsOf(line, /"(?:[^"]|"")*"|[^,"]*/))
    .map((cells) => cells.map((cell) => (cell.startsWith('"') ? cell.slice(1, -1).replaceAll('""', '"') : cell)));
  expect(columns).toContain('instances');
  expectDistinct(columns.map((name) => name.toLowerCase()));
  // MATLAB renames a column that is not a valid name of a variable.
  for (const name of columns) expect(name).toMatch(/^(?=\w{1,63}$)(instances|source|feature_\w+|algo_\w+)$/);
  const records = rows.map((cells) => {
    expect(cells).toHaveLength(columns.length);
    return Object.fromEntries(
      columns.map((name, at) => {
        if (name === 'instances' || name === 'source') return [name, cells[at]];
        if (cells[at] !== 'NaN') expect(cells[at]).toMatch(NUMBER);
        return [name, Number(cells[at])];
      }),
    );
  });
  expectDistinct(records.map(({ instances }) => instances));
  return { columns, rows: records, readme: readFileSync(join(folder, 'readme.txt'), 'utf8') };
}
