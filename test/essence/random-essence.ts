import { randomInteger, seededRandom } from '../../src/support/random.js';

// Types are written as arrays: ['int'], ['set', ['int']], ['function', from, to] and so on.
const INT = ['int'];
const BOOL = ['bool'];
const ENUM = ['enum'];
const same = (a, b) => JSON.stringify(a) === JSON.stringify(b);

export const PRELUDE = 'letting E be new type enum {a, b, c}\n';

const RELATION_PROPERTIES =
  `reflexive irreflexive coreflexive symmetric antiSymmetric aSymmetric transitive total connex
Euclidean serial rightTotal equivalence partialOrder`.split(/\s/);

/** Writes well-typed Essence at random. */
export class RandomEssence {
  scope = [];
  names = 0;

  constructor(seed) {
    this.random = seededRandom(seed, 'essence');
  }

  int = (min, max) => randomInteger(this.random, min, max);
  pick = (items) => items[this.int(0, items.length - 1)];
  chance = (probability) => this.random() < probability;
  several = (min, max, make) => Array.from({ length: this.int(min, max) }, make).join(', ');

  type(depth) {
    const scalar = () => this.pick([INT, INT, INT, BOOL, ENUM]);
    if (depth <= 0 || this.chance(0.15)) return scalar();
    const inner = () => this.type(depth - 1);
    const kind = this.pick(
      'set set mset function function sequence relation partition permutation matrix matrix tuple record variant'.split(
        ' ',
      ),
    );
    if (kind === 'permutation') return [kind, scalar()];
    return ['function', 'relation', 'tuple', 'record', 'variant'].includes(kind)
      ? [kind, inner(), inner()]
      : [kind, inner()];
  }

  attributes(...groups) {
    const chosen = groups
      .map(this.pick)
      .filter(Boolean)
      .map((attribute) => attribute.replaceAll('#', () => this.int(0, 3)));
    return chosen.length > 0 ? `(${chosen.join(', ')})` : '';
  }

  domain([kind, first, second]) {
    const sizes = ['', '', 'size #', 'minSize #', 'maxSize #', 'minSize 1, maxSize 2'];
    const jectivity = ['', '', '', 'injective', 'surjective', 'bijective'];
    // A wide inner domain under a small size gets the representation by slots.
    const wide = same(first, INT) && this.chance(0.25);
    const few = wide ? ['maxSize 1', 'size 1', 'maxSize 2', 'size 2'] : undefined;
    const item = () => (wide ? 'int(-2..14)' : this.domain(first));
    switch (kind) {
      case 'int':
        return this.chance(0.02)
          ? 'int(1..0)'
          : this.pick(['int(1..2)', 'int(1..2)', 'int(0..2)', 'int(-2..1)', 'int(-1, 2..3)', 'int(1..3)', 'int(2)']);
      case 'bool':
        return 'bool';
      case 'enum':
        return this.pick(['E', 'E(a, c)', 'E(b..)']);
      case 'set':
        return `set ${this.attributes(few ?? sizes)} of ${item()}`;
      case 'mset':
        return `mset ${this.attributes(few ?? ['maxSize 2', 'size #', 'maxOccur 2', 'minOccur 1, maxOccur 2'], ['', '', 'maxOccur #'])} of ${item()}`;
      case 'sequence':
        return `sequence ${this.attributes(['size #', 'maxSize 2', 'minSize 1, maxSize 3'], jectivity)} of ${this.domain(first)}`;
      case 'function':
        return `function ${wide ? this.attributes(few, jectivity) : this.attributes([...sizes, '', ''], ['', 'total'], jectivity)} ${item()} --> ${this.domain(second)}`;
      case 'relation':
        return `relation ${this.attributes(sizes, same(first, second) ? RELATION_PROPERTIES : [''])} of (${this.domain(first)} * ${this.domain(second)})`;
      case 'partition':
        return `partition ${this.attributes(['', '', 'numParts #', 'minNumParts 2', 'partSize #', 'maxPartSize 2', 'minPartSize 2'], ['', '', 'regular'])} from ${this.domain(first)}`;
      case 'permutation':
        return `permutation ${this.attributes(['', '', 'numMoved #', 'maxNumMoved 2'])} of ${this.domain(first)}`;
      case 'matrix':
        return `matrix indexed by [${this.pick(['int(1..2)', 'int(1..2)', 'int(0, 2)', 'int(0..2)'])}] of ${this.domain(first)}`;
      case 'tuple':
        return `tuple (${this.domain(first)}, ${this.domain(second)})`;
      default:
        return `${kind} {p : ${this.domain(first)}, q : ${this.domain(second)}}`;
    }
  }

  find(type) {
    const name = `x${this.names++}`;
    this.scope.push({ name, type });
    return `find ${name} : ${this.domain(type)}\n`;
  }

  /** A type that the names in scope hold, so that expressions tend to reach them. */
  relevantType() {
    let { type } = this.pick(this.scope);
    while (type.length > 1 && this.chance(0.35)) type = this.pick(type.slice(1));
    return type;
  }

  collectionType(...kinds) {
    const type = this.relevantType();
    if (kinds.includes(type[0])) return type;
    const kind = this.pick(kinds);
    if (kind === 'permutation') return [kind, INT];
    return kind === 'function' || kind === 'relation' ? [kind, type, this.relevantType()] : [kind, type];
  }

  /** `body | qualifiers`, where `makeBody` may use the names that the qualifiers bind. */
  comprehension(depth, makeBody) {
    const outer = this.scope.length;
    const bind = (type) => {
      const name = `i${this.names++}`;
      this.scope.push({ name, type });
      return name;
    };
    const qualifiers = this.several(1, 2, () => {
      if (this.chance(0.25)) {
        const domain = this.chance(0.3) ? `int(1..min([3, ${this.expression(INT, depth - 1)}]))` : this.domain(INT);
        return `${bind(INT)} : ${domain}`;
      }
      const type = this.collectionType(
        'set',
        'mset',
        'matrix',
        'function',
        'sequence',
        'relation',
        'permutation',
        'partition',
      );
      const [kind, first, second] = type;
      const source = this.expression(type, depth - 1);
      if (kind === 'set' && this.chance(0.2)) return `{${bind(first)}, ${bind(first)}} <- powerSet(${source})`;
      if (kind === 'partition') return `${bind(['set', first])} <- parts(${source})`;
      if (['set', 'mset', 'matrix'].includes(kind)) return `${bind(first)} <- ${source}`;
      return `(${bind(kind === 'sequence' ? INT : first)}, ${bind(second ?? first)}) <- ${source}`;
    });
    const value = this.chance(0.15) && this.expression(INT, depth - 1);
    const letting = value ? `, letting ${bind(INT)} be ${value}` : '';
    const condition = this.chance(0.4) ? `, (${this.expression(BOOL, depth - 1)})` : '';
    const text = `[${makeBody()} | ${qualifiers}${letting}${condition}]`;
    this.scope.length = outer;
    return text;
  }

  expression(type, depth) {
    const named = this.scope.filter((entry) => same(entry.type, type));
    if (named.length > 0 && this.chance(depth <= 0 ? 0.8 : type.length > 1 ? 0.55 : 0.1)) return this.pick(named).name;
    if (depth <= 0) return this.literal(type, 0);
    const holders = this.scope.filter((entry) => entry.type.slice(1).some((inner) => same(inner, type)));
    if (holders.length > 0 && this.chance(0.35)) {
      const part = this.part(this.pick(holders).type, type, depth);
      if (part) return part;
    }
    const e = (inner) => this.expression(inner, depth - 1);
    const general = [
      () => this.literal(type, depth - 1),
      () => `[${e(type)}, ${e(type)}][${e(INT)}]`,
      () => (this.chance(0.5) ? `catchUndef(${e(type)}, ${e(type)})` : `{${e(type)} @ such that ${e(BOOL)}}`),
    ];
    return `(${this.pick([...general, ...this.operations(type, depth, e)])()})`;
  }

  part(holder, type, depth) {
    const [kind, first, second] = holder;
    const e = (inner) => this.expression(inner, depth - 1);
    const side = same(first, type) ? 0 : 1;
    if (kind === 'matrix') return `${e(holder)}[${e(INT)}]`;
    if (kind === 'sequence') return `${e(holder)}(${e(INT)})`;
    if (kind === 'permutation' || (kind === 'function' && same(second, type)))
      return `image(${e(holder)}, ${e(first)})`;
    if (kind === 'tuple') return `${e(holder)}[${side + 1}]`;
    return kind === 'record' || kind === 'variant' ? `${e(holder)}[${'pq'[side]}]` : undefined;
  }

  operations(type, depth, e) {
    const [kind, first, second] = type;
    const binary = (operators, operand) => `${e(operand)} ${this.pick(operators.split(' '))} ${e(operand)}`;
    const list = (item) => (this.chance(0.7) ? this.comprehension(depth, () => e(item)) : e(['matrix', item]));
    const over = (kinds, make) => () => {
      const chosen = this.collectionType(...kinds.split(' '));
      return make(e(chosen), chosen[1], chosen);
    };
    const setOperation = () => binary('union intersect -', type);
    switch (kind) {
      case 'int':
        return [
          () => binary('+ - *', INT),
          () => binary('+ - / %', INT),
          () => `${e(INT)} ** min([2, ${e(INT)}])`,
          () => this.pick([`-${e(INT)}`, `|${e(INT)}|`, `factorial(min(4, ${e(INT)}))`]),
          () => `toInt(${e(BOOL)})`,
          () => `${this.pick(['sum', 'sum', 'min', 'max'])}(${list(INT)})`,
          () => `${this.pick(['sum', 'min', 'max', 'product'])}(${e([this.pick(['set', 'mset']), INT])})`,
          () => `elementId(${e(['matrix', INT])}, ${e(INT)})`,
          over('set mset function sequence relation permutation partition', (collection) => `|${collection}|`),
          over('mset matrix', (collection, item) => `freq(${collection}, ${e(item)})`),
          over('mset matrix', (collection) => `sum([n * n | (_, n) <- hist(${collection})])`),
        ];
      case 'bool':
        return [
          () => binary('/\\ \\/ -> <->', BOOL),
          () => binary('/\\ \\/ ->', BOOL),
          () => `!${e(BOOL)}`,
          () => binary('= != < <= > >=', this.pick([INT, INT, INT, ENUM, BOOL])),
          () => binary('= != < <= > >=', INT),
          () => binary('= !=', this.relevantType()),
          () => binary('= !=', this.relevantType()),
          () => binary('~< ~<= ~> ~>= .< .<= .> .>=', this.relevantType()),
          over('sequence', (sequence, item) => `${sequence} ${this.pick(['=', '!='])} ${list(item)}`),
          over('function sequence', (mapping) => `injective(${mapping})`),
          () => binary('<lex <=lex >lex >=lex', this.collectionType('matrix')),
          () => binary('subset subsetEq supset supsetEq', this.collectionType('set', 'mset', 'function', 'relation')),
          () => binary('subsequence substring', this.collectionType('sequence')),
          () => `${this.pick(['and', 'or', 'xor'])}(${list(BOOL)})`,
          () => `${this.pick(['and', 'or', 'min', 'max'])}(${list(BOOL)})`,
          () => `allDiff(${list(this.relevantType())})`,
          () => `alldifferent_except(${list(INT)}, ${e(INT)})`,
          () => `${this.pick(['atleast', 'atmost', 'gcc'])}(${list(INT)}, [${e(INT)}, 1], [1, ${e(INT)}])`,
          () => `table([${e(INT)}, ${e(INT)}], [[1, 2], [2, ${this.chance(0.5) ? 2 : e(INT)}], [0, 1]])`,
          over('set mset matrix', (collection, item) => `${e(item)} in ${collection}`),
          over('relation', (relation, item, [, , other]) => `${relation}(${e(item)}, ${e(other)})`),
          over('function', (f, from, [, , to]) => `inverse(${f}, ${e(['function', to, from])})`),
          over(
            'partition',
            (partition, item) => `${this.pick(['together', 'apart'])}(${e(['set', item])}, ${partition})`,
          ),
          () =>
            `active(${e(this.scope.find((entry) => entry.type[0] === 'variant')?.type ?? ['variant', INT, BOOL])}, p)`,
        ];
      case 'enum':
        return [() => `${this.pick(['pred', 'succ'])}(${e(ENUM)})`, () => `max(${list(ENUM)})`];
      case 'set':
        return [
          setOperation,
          setOperation,
          () => `toSet(${this.chance(0.5) ? list(first) : e(['mset', first])})`,
          () => `defined(${e(['function', first, this.relevantType()])})`,
          () =>
            `range(${e(
              this.pick([
                ['function', this.relevantType(), first],
                ['sequence', first],
              ]),
            )})`,
          () => `imageSet(${e(['function', INT, first])}, ${e(INT)})`,
          () => `preImage(${e(['function', first, INT])}, ${e(INT)})`,
          () => this.pick([`party(${e(first)}, `, 'participants(']).concat(`${e(['partition', first])})`),
          () => `toSet([t[1] | t <- ${e(['relation', first, INT])}(_, ${e(INT)})])`,
        ];
      case 'mset':
        return [setOperation, setOperation, () => `toMSet(${this.chance(0.5) ? list(first) : e(['set', first])})`];
      case 'function':
        return [setOperation, ...(same(first, INT) ? [() => `restrict(${e(type)}, int(1..2))`] : [])];
      case 'relation':
        return [setOperation, () => `toRelation(${e(['function', first, second])})`];
      case 'permutation':
        return [() => `permInverse(${e(type)})`, () => `compose(${e(type)}, ${e(type)})`];
      case 'matrix':
        return [
          () => `flatten(1, [${e(type)}, ${e(type)}])`,
          () => `${e(type)}[1..]`,
          () => `[${e(type)}, ${e(type)}][.., ${e(INT)}]`,
        ];
      default:
        return [];
    }
  }

  /** A literal whose items may be any expression. Each has an item, or an annotation, to give it its whole type. */
  literal(type, depth) {
    const [kind, first, second] = type;
    const e = (inner) => this.expression(inner, depth - 1);
    const typed = (text) => `(${text} : \`${this.domain(type)}\`)`;
    switch (kind) {
      case 'int':
        return String(this.pick([0, 1, 1, 2, 2, 3, '(-1)']));
      case 'bool':
        return this.pick(['true', 'false']);
      case 'enum':
        return this.pick(['a', 'b', 'c']);
      case 'set':
        return typed(`{${this.several(0, 3, () => e(first))}}`);
      case 'matrix':
        return this.chance(0.8) ? `[${this.several(2, 3, () => e(first))}]` : `[${e(first)}, ${e(first)}; int(0, 2)]`;
      case 'function':
        return typed(`function(${this.several(0, 2, () => `${e(first)} --> ${e(second)}`)})`);
      case 'relation':
        return typed(`relation(${this.several(0, 2, () => `(${e(first)}, ${e(second)})`)})`);
      case 'partition':
        return `partition(${this.several(1, 2, () => `{${this.several(1, 2, () => e(first))}}`)})`;
      case 'permutation':
        return typed(
          `permutation(${this.pick({ int: ['', '(1, 2)', '(0, 2, 1)'], bool: ['', '(true, false)'], enum: ['(a, c)', '(a, b, c)'] }[first[0]])})`,
        );
      case 'tuple':
        return `(${e(first)}, ${e(second)})`;
      case 'record':
        return `record {q = ${e(second)}, p = ${e(first)}}`;
      case 'variant':
        return typed(this.chance(0.5) ? `variant {p = ${e(first)}}` : `variant {q = ${e(second)}}`);
      default:
        return typed(`${kind}(${this.several(0, 3, () => e(first))})`);
    }
  }

  /** A condition is flattened differently in each of these uses. */
  specification(use) {
    const finds = Array.from({ length: this.int(1, 3) }, (_, at) =>
      this.find(this.type(at === 0 ? this.pick([1, 1, 2]) : this.int(0, 1))),
    );
    const type = this.relevantType();
    const letting = this.chance(0.2) ? `letting l be ${this.expression(type, 2)}\n` : '';
    if (letting) this.scope.push({ name: 'l', type });
    const condition = () => this.expression(BOOL, this.int(1, 3));
    const constraints = {
      asserted: () => `such that ${condition()}, ${this.chance(0.3) ? condition() : true}`,
      denied: () => `such that !${condition()}`,
      reified: () => `find r : bool such that r = ${condition()}${this.pick(['', ', r', ', !r'])}`,
      guarded: () => `find r : bool such that r -> ${condition()}`,
      valued: () => `find r : int(-1..4) such that r = ${this.expression(INT, this.int(1, 3))}`,
    }[use]();
    return `${PRELUDE}${finds.join('')}${letting}${constraints}\n`;
  }
}
