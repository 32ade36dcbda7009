import { isInfix } from './grammar.js';
import type { Attribute, DomainSyntax, Expression, Pattern, Qualifier, Span, Statement } from './tree.js';

const commas = <Item>(items: readonly Item[], print: (item: Item) => string): string => items.map(print).join(', ');

export function printStatement(statement: Statement): string {
  switch (statement.kind) {
    case 'given':
    case 'find':
      return `${statement.kind} ${statement.name} : ${printDomain(statement.domain)}`;
    case 'givenEnum':
      return `given ${statement.name} new type enum`;
    case 'letting':
      return `letting ${statement.name} be ${printExpression(statement.value)}`;
    case 'lettingDomain':
      return `letting ${statement.name} be domain ${printDomain(statement.domain)}`;
    case 'lettingEnum':
      return `letting ${statement.name} be new type enum {${commas(statement.members, ({ name }) => name)}}`;
    case 'lettingUnnamed':
      return `letting ${statement.name} be new type of size ${printExpression(statement.size)}`;
    case 'branching':
      return `branching on [${commas(statement.items, printExpression)}]`;
    default:
      return `${statement.kind} ${printExpression(statement.value)}`;
  }
}

export function printDomain(domain: DomainSyntax): string {
  switch (domain.kind) {
    case 'bool':
      return 'bool';
    case 'int':
    case 'named':
      return (
        (domain.kind === 'int' ? 'int' : domain.name) + (domain.ranges ? `(${commas(domain.ranges, printRange)})` : '')
      );
    case 'tuple':
      return `tuple (${commas(domain.items, printDomain)})`;
    case 'record':
    case 'variant':
      return `${domain.kind} {${commas(domain.fields, ({ name, item }) => `${name} : ${printDomain(item)}`)}}`;
    case 'matrix':
      return `matrix indexed by [${commas(domain.indices, printDomain)}] of ${printDomain(domain.item)}`;
    case 'function':
      return `function${printAttributes(domain.attributes)} ${printDomain(domain.from)} --> ${printDomain(domain.to)}`;
    default: {
      const { kind, attributes, item } = domain;
      const columns = kind === 'relation' && item.kind === 'tuple' ? item.items : undefined;
      const inner = columns ? `(${columns.map(printDomain).join(' * ')})` : printDomain(item);
      return `${kind}${printAttributes(attributes)} ${kind === 'partition' ? 'from' : 'of'} ${inner}`;
    }
  }
}

export function printExpression(expression: Expression): string {
  switch (expression.kind) {
    case 'literal':
      return String(expression.value);
    case 'name':
      return expression.name;
    case 'operation':
      return printOperation(expression.operator, expression.operands);
    case 'call':
      return `${printOperand(expression.target)}(${commas(expression.operands, printExpression)})`;
    case 'index':
      return `${printOperand(expression.target)}[${commas(expression.subscripts, printRange)}]`;
    case 'collection': {
      const { shape, items } = expression;
      if (shape === 'set') return `{${commas(items, printExpression)}}`;
      return `${shape}(${commas(items, (item) => {
        const parts = item.kind === 'collection' ? item.items.map(printExpression) : [];
        if (shape === 'function') return parts.join(' --> ');
        return shape === 'permutation' ? `(${parts.join(', ')})` : printExpression(item);
      })})`;
    }
    case 'record':
    case 'variant':
      return `${expression.kind} {${commas(expression.fields, ({ name, item }) => `${name} = ${printExpression(item)}`)}}`;
    case 'matrix':
      return `[${commas(expression.items, printExpression)}${expression.index ? `; ${printDomain(expression.index)}` : ''}]`;
    case 'comprehension':
      return `[${printExpression(expression.body)} | ${commas(expression.qualifiers, printQualifier)}]`;
    case 'domain':
      return `\`${printDomain(expression.domain)}\``;
    case 'annotated':
      return `(${printExpression(expression.operand)} : \`${printDomain(expression.domain)}\`)`;
  }
}

function printOperation(operator: string, operands: readonly Expression[]): string {
  const [first, second] = operands;
  if (operator === '|') return `|${printExpression(first)}|`;
  if (operator === '@') return `{${printExpression(first)} @ such that ${printExpression(second)}}`;
  if (operands.length > 1) return operands.map(printOperand).join(` ${operator} `);
  return isSymbolic(operator) ? operator + printOperand(first) : `${operator}(${printExpression(first)})`;
}

function isSymbolic(operator: string): boolean {
  return operator === '!' || isInfix(operator);
}

function printOperand(operand: Expression): string {
  const text = printExpression(operand);
  return operand.kind === 'operation' && isSymbolic(operand.operator) ? `(${text})` : text;
}

function printRange(range: Expression | Span): string {
  if (range.kind !== 'span') return printExpression(range);
  return [range.from, range.to].map((bound) => (bound ? printExpression(bound) : '')).join('..');
}

function printAttributes(attributes: readonly Attribute[]): string {
  if (attributes.length === 0) return '';
  return ` (${commas(attributes, ({ name, value }) => (value ? `${name} ${printExpression(value)}` : name))})`;
}

function printQualifier(qualifier: Qualifier): string {
  switch (qualifier.kind) {
    case 'over':
      return `${commas(qualifier.patterns, printPattern)} : ${printDomain(qualifier.domain)}`;
    case 'from':
      return `${commas(qualifier.patterns, printPattern)} <- ${printExpression(qualifier.source)}`;
    case 'letting':
      return `letting ${printPattern(qualifier.pattern)} be ${printExpression(qualifier.value)}`;
    case 'condition': {
      // A bare name before a generator would read as one more of its patterns.
      const text = printExpression(qualifier.condition);
      return qualifier.condition.kind === 'name' ? `(${text})` : text;
    }
  }
}

function printPattern(pattern: Pattern): string {
  if (pattern.kind === 'name') return pattern.name;
  const [open, close] = { tuple: '()', matrix: '[]', set: '{}' }[pattern.kind];
  return open + commas(pattern.items, printPattern) + close;
}
