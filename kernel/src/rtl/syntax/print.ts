import { type Expression, type PatternItem, PRECEDENCE } from './expression.js';
import { asWritten } from './tokens.js';

const TIGHTEST = 99;

function levelOf(expression: Expression): number {
  if (expression.kind === 'binary') return PRECEDENCE.get(expression.operator)!;
  if (expression.kind === 'ternary') return PRECEDENCE.get('?')!;
  if (expression.kind === 'unary') return TIGHTEST - 1;
  return expression.kind === 'inside' ? PRECEDENCE.get('inside')! : TIGHTEST;
}

function within(expression: Expression, level: number): string {
  const text = printExpression(expression);
  return levelOf(expression) < level ? `(${text})` : text;
}

function list(expressions: readonly Expression[]): string {
  return expressions.map(printExpression).join(', ');
}

function item({ key, value }: PatternItem): string {
  const prefix = key === null ? '' : `${key === 'default' ? key : printExpression(key)}: `;
  return prefix + printExpression(value);
}

function print(node: Expression): string {
  switch (node.kind) {
    case 'number':
      return node.macro ? `\`${node.macro}` : node.text;
    case 'name':
      return node.package ? `${node.package}::${node.name}` : node.name;
    case 'member':
      return `${printExpression(node.base)}.${node.name}`;
    case 'index':
      return `${printExpression(node.base)}[${printExpression(node.index)}]`;
    case 'slice':
      return `${printExpression(node.base)}[${printExpression(node.left)}${node.operator}${printExpression(node.right)}]`;
    case 'call':
      return `${printExpression(node.callee)}(${node.arguments.map(item).join(', ')})`;
    case 'unary':
      return node.operator + within(node.operand, TIGHTEST);
    case 'binary': {
      // Few readers know that `&&` binds more tightly than `||`, or `==` than `&`.
      const level = levelOf(node);
      const side = (part: Expression, least: number): string => {
        const isMixed =
          part.kind === 'binary' &&
          part.operator !== node.operator &&
          /^[&|^]+$/.test(node.operator);
        const isPlain =
          part.kind === 'binary' && node.operator.length === 2 && /[=<>]/.test(part.operator);
        return within(part, isMixed && !isPlain ? TIGHTEST : least);
      };
      return `${side(node.left, level)} ${node.operator} ${side(node.right, level + 1)}`;
    }
    case 'ternary':
      return `${within(node.condition, levelOf(node) + 1)} ? ${printExpression(node.then)} : ${printExpression(node.otherwise)}`;
    case 'inside':
      return `${within(node.subject, levelOf(node) + 1)} inside {${list(node.set)}}`;
    case 'range':
      return `[${printExpression(node.low)}:${printExpression(node.high)}]`;
    case 'concat':
      return node.count
        ? `{${printExpression(node.count)}{${list(node.parts)}}}`
        : `{${list(node.parts)}}`;
    case 'pattern': {
      const items = node.items.map(item).join(', ');
      return node.count ? `'{${printExpression(node.count)}{${items}}}` : `'{${items}}`;
    }
    case 'cast':
      return `${within(node.target, TIGHTEST)}'(${printExpression(node.operand)})`;
    default:
      return asWritten(node.text);
  }
}

const printed = new WeakMap<Expression, string>();

/** Equal expressions print alike, so the text also serves as a key. */
export function printExpression(expression: Expression): string {
  let text = printed.get(expression);
  if (text === undefined) printed.set(expression, (text = print(expression)));
  return text;
}

/** A copy with `replace` applied from the top down; where it gives undefined, its parts are visited. */
export function rewrite(
  node: Expression,
  replace: (each: Expression) => Expression | undefined,
): Expression {
  const replaced = replace(node);
  if (replaced) return replaced;
  const inner = (part: Expression): Expression => rewrite(part, replace);
  const items = (all: PatternItem[]): PatternItem[] =>
    all.map((each) => ({ ...each, value: inner(each.value) }));
  switch (node.kind) {
    case 'member':
      return { ...node, base: inner(node.base) };
    case 'index':
      return { ...node, base: inner(node.base), index: inner(node.index) };
    case 'slice':
      return { ...node, base: inner(node.base), left: inner(node.left), right: inner(node.right) };
    case 'call':
      return { ...node, arguments: items(node.arguments) };
    case 'unary':
    case 'cast':
      return { ...node, operand: inner(node.operand) };
    case 'binary':
      return { ...node, left: inner(node.left), right: inner(node.right) };
    case 'ternary':
      return {
        ...node,
        condition: inner(node.condition),
        then: inner(node.then),
        otherwise: inner(node.otherwise),
      };
    case 'inside':
      return { ...node, subject: inner(node.subject), set: node.set.map(inner) };
    case 'range':
      return { ...node, low: inner(node.low), high: inner(node.high) };
    case 'concat':
      return { ...node, parts: node.parts.map(inner) };
    case 'pattern':
      return { ...node, items: items(node.items) };
    default:
      return node;
  }
}
