import {
  type Bindings,
  type DomainSyntax,
  printDomain,
  printStatement,
  printValue,
  readSpecification,
  type Statement,
  type Value,
} from '../../essence/index.js';
import type { Analysis } from '../../samples/analysis.js';
import type { Corpus } from '../../samples/corpus.js';
import { bindingsOf } from '../../samples/essence/corpus.js';
import { Shapes } from '../../samples/essence/shapes.js';
import { Quantities } from '../quantities.js';
import type { Access } from '../regularities.js';
import { inventedMembers, type Line, Sketch } from '../sketch.js';
import { FiniteDomain } from './domains.js';
import { Scope } from './expressions.js';
import { partsOf } from './samples.js';

type Given = Extract<Statement, { readonly domain: DomainSyntax }>;

/** Drafts a generator for an Essence problem: its givens with finite domains, and what its `where` demands of them. */
export function sketchEssence(
  corpus: Corpus,
  analysis: Analysis | undefined,
): { sketch: Sketch; quantities: Quantities; access: Access } {
  const specification = readSpecification(corpus.path);
  const samples = corpus.samples.map(({ values }) => bindingsOf(specification, corpus, values));
  const statements = aboutData(specification.syntax);
  const sketch = new Sketch(samples.length, specification.syntax.flatMap(namesIn));
  const scope = new Scope();
  const inDomains = new Set(
    statements.flatMap((statement) => ('domain' in statement ? wordsOf(printDomain(statement.domain)) : [])),
  );
  /** Finds, and whatever is defined from them. */
  const decided = new Set<string>();

  for (const statement of statements) {
    const text = printStatement(statement);
    const needsFinds = wordsOf(text).some((word) => decided.has(word));
    const bounds = statement.kind === 'given' && !needsFinds ? scope.boundsOf(statement.domain) : undefined;
    if (statement.kind === 'givenEnum') sketch.enums.push(enumLine(statement.name, samples));
    else if (statement.kind === 'where')
      sketch.body.push({ text: needsFinds ? text.replace(/^where/, 'such that') : text });
    else if (statement.kind !== 'given') {
      if (statement.kind === 'lettingDomain') scope.domains.set(statement.name, statement.domain);
      if (statement.kind === 'letting')
        scope.quantities.set(statement.name, {
          ...scope.quantityOf(statement.value),
          text: statement.name,
          atomic: true,
        });
      if (needsFinds && 'name' in statement) decided.add(statement.name);
      (statement.kind === 'lettingEnum' ? sketch.enums : sketch.body).push({ text });
    } else if (bounds) {
      const scalar = sketch.addScalar(
        statement.name,
        samples.map((sample) => Number(sample.get(statement.name))),
        inDomains.has(statement.name),
      );
      scalar.declared = {
        low: bounds.low?.constant === undefined ? undefined : bounds.low,
        high: bounds.high?.constant === undefined ? undefined : bounds.high,
      };
      for (const [bound, relation] of [
        [bounds.low, '>='],
        [bounds.high, '<='],
      ] as const) {
        if (bound && bound.constant === undefined)
          sketch.body.push({ text: `where ${statement.name} ${relation} ${bound.text}` });
      }
      scope.quantities.set(statement.name, scalar.quantity);
    } else if (statement.domain.kind === 'bool' || (statement.domain.kind === 'int' && !needsFinds))
      sketch.choices.push({ text });
    else {
      decided.add(statement.name);
      addFind(statement, samples, scope, sketch);
    }
  }
  const quantities = new Quantities(analysis, (name) => scope.quantities.get(name));
  for (const scalar of sketch.scalars)
    scalar.formula = quantities.of(analysis?.sizes.formulas.get(scalar.quantity.text));
  const shapes = new Shapes(specification);
  const access: Access = ({ item, path, shape }, indices) => {
    const written = specification.givens.find(({ name }) => name === item)?.domain;
    const domain = written && shapes.resolve(written);
    if (
      !domain ||
      path !== `${item}[]` ||
      shape.domain.enum ||
      !shapes.axesOf(domain)?.every(({ kind }) => kind === 'int')
    )
      return undefined;
    return domain.kind === 'matrix'
      ? `${item}[${indices.join(', ')}]`
      : `${item}(${indices.length > 1 ? `(${indices.join(', ')})` : indices})`;
  };
  return { sketch, quantities, access };
}

function wordsOf(text: string): string[] {
  return text.match(/[\p{L}_][\p{L}\d_']*/gu) ?? [];
}

function namesIn(statement: Statement): string[] {
  return 'name' in statement ? [statement.name] : [];
}

/** The givens, the `where` conditions, and the lettings that those need. */
function aboutData(statements: readonly Statement[]): Statement[] {
  const needed = new Set<string>();
  const kept = statements.toReversed().filter((statement) => {
    const names =
      statement.kind === 'lettingEnum' ? [statement, ...statement.members].map(({ name }) => name) : namesIn(statement);
    const wanted =
      ['given', 'givenEnum', 'where'].includes(statement.kind) ||
      (statement.kind !== 'find' && names.some((name) => needed.has(name)));
    if (wanted) for (const word of wordsOf(printStatement(statement))) needed.add(word);
    return wanted;
  });
  return kept.reverse();
}

function enumLine(name: string, samples: readonly Bindings[]): Line {
  const [fewest] = samples
    .map((sample) => partsOf(sample.get(name) ?? 0).map(printValue))
    .sort((a, b) => a.length - b.length);
  const members = fewest ?? inventedMembers(name);
  return {
    text: `letting ${name} be new type enum {${members.join(', ')}}`,
    guess: 'a fixed list; lengthen it for larger instances',
  };
}

function addFind({ name, domain }: Given, samples: readonly Bindings[], scope: Scope, sketch: Sketch): void {
  const values = samples.map((sample) => sample.get(name) as Value);
  const finite = new FiniteDomain(
    domain,
    values.map((value) => [value]),
    scope,
    sketch,
  );
  sketch.body.push({ text: `find ${name} : ${finite.text}`, guess: [...finite.guesses].join('; ') });
}
