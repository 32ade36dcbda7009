import {
  printDomain,
  printStatement,
  readSpecification,
  type Specification,
  type Statement,
} from '../../essence/index.js';
import type { ArrayDatum, Corpus, Domain } from '../../instance/data.js';
import { Shapes } from '../../instance/essence/shapes.js';
import { essenceText } from '../../instance/formula.js';
import { upTo } from '../../instance/structure/fields.js';
import type { Analysis } from '../../samples/analysis.js';
import { EssencePrinter } from '../../samples/terms/essence.js';
import { type Line, Sketch } from '../sketch.js';
import { boundsOf, findLine } from './domains.js';

/** An enumerated type that no sample shows gets this many members. */
const UNSEEN_MEMBERS = 5;

/** Drafts a generator for an Essence problem: its givens with finite domains, and what its `where` demands of them. */
export class EssenceSketch extends Sketch {
  private readonly specification: Specification;
  private readonly shapes: Shapes;

  constructor(corpus: Corpus, analysis: Analysis | undefined) {
    const specification = readSpecification(corpus.path);
    super(corpus, analysis, specification.syntax.flatMap(namesIn));
    this.specification = specification;
    this.shapes = new Shapes(specification);
    const statements = aboutData(specification.syntax);
    const inDomains = new Set(
      statements.flatMap((statement) => ('domain' in statement ? wordsOf(printDomain(statement.domain)) : [])),
    );
    /** Finds, and whatever is defined from them. */
    const decided = new Set<string>();
    for (const statement of statements) {
      const text = printStatement(statement);
      const needsFinds = wordsOf(text).some((word) => decided.has(word));
      const bounds = statement.kind === 'given' && !needsFinds ? boundsOf(statement.domain, this.shapes) : undefined;
      if (statement.kind === 'givenEnum') this.enums.push(enumLine(statement.name, corpus));
      else if (statement.kind === 'where')
        this.body.push({ text: needsFinds ? text.replace(/^where/, 'such that') : text });
      else if (statement.kind !== 'given') {
        if (needsFinds && 'name' in statement) decided.add(statement.name);
        (statement.kind === 'lettingEnum' ? this.enums : this.body).push({ text });
      } else if (bounds) this.addScalar(statement.name, bounds, inDomains.has(statement.name));
      else if (statement.domain.kind === 'bool' || (statement.domain.kind === 'int' && !needsFinds))
        this.choices.push({ text });
      else {
        decided.add(statement.name);
        this.body.push(findLine(statement.name, statement.domain, this.shapes, this));
      }
    }
    this.addFormulas();
  }

  printer(analysis: Analysis): EssencePrinter {
    return new EssencePrinter(analysis, this.specification);
  }

  /** A bound that is not constant may need the problem's lettings, so it becomes a condition among them. */
  private addScalar(name: string, { low, high }: Domain, isSize: boolean): void {
    const [floor, ceiling] = [low, high].map((bound, end) => {
      if (bound === undefined || typeof bound === 'number') return bound;
      this.body.push({ text: `where ${name} ${end === 0 ? '>=' : '<='} ${essenceText(bound)}` });
      return undefined;
    });
    const values = this.corpus.samples.map((sample) => Number(sample.values.get(name)));
    this.scalars.set(name, { name, values, declared: { low: floor, high: ceiling }, isSize });
  }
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

function enumLine(name: string, { samples }: Corpus): Line {
  const [fewest] = samples
    .map(({ values }) => (values.get(name) as ArrayDatum).items)
    .sort((a, b) => a.length - b.length);
  const members = fewest ?? upTo(UNSEEN_MEMBERS, 1).map((number) => `${name}_${number}`);
  return {
    text: `letting ${name} be new type enum {${members.join(', ')}}`,
    guess: 'a fixed list; lengthen it for larger instances',
  };
}
