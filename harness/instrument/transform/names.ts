// Site names end up in baselines and in `unless`, so they hold nothing that an edit elsewhere would change.
import type { Node } from 'oxc-parser';
import { bare } from './parse.js';

// What TypeScript, esbuild, Babel and CoffeeScript put in place of syntax. Nobody wrote their guards, or the calls of them.
const COMPILER_HELPER = new RegExp(
  '^(?:boundMethodCheck|__(?:classPrivateField\\w+|private\\w+|publicField|accessCheck|name|toESM|awaiter|async\\w*|await|generator|' +
    'extends|assign|rest|read|values|spread\\w*|import(?:Default|Star)|(?:add|dispose)\\w+Resources?)|' +
    '_(?:class(?:CallCheck|Private\\w+)|assert(?:ThisInitialized|ClassBrand)|checkPrivateRedeclaration|inherits\\w*|' +
    'possibleConstructorReturn|callSuper|toPrimitive|defineProperty|objectSpread|slicedToArray|toConsumableArray|' +
    'createForOfIteratorHelper\\w*|asyncToGenerator|typeof))\\$?\\d*$',
);

export function isCompilerHelper(name: string | undefined): boolean {
  return name !== undefined && COMPILER_HELPER.test(name);
}

/** On one line, and cut to a length that suits a report. */
export function excerpt(source: string, { start, end }: { start: number; end: number }, longest = 80): string {
  const text = source.slice(start, Math.min(end, start + 20 * longest)).replace(/\s+/g, ' ');
  return text.length > longest ? `${text.slice(0, longest - 1).replace(/\p{Surrogate}$/u, '')}…` : text;
}

export function keyName(key: Node, computed: boolean): string | undefined {
  if (key.type === 'Literal') return String(key.value);
  if (key.type === 'PrivateIdentifier') return `#${key.name}`;
  return key.type === 'Identifier' && !computed ? key.name : undefined;
}

/** The path to a value, without arguments, types or layout: `this.store.get(…).save`. */
export function pathOf(expression: Node): string {
  const node = bare(expression);
  switch (node.type) {
    case 'Identifier':
      return node.name;
    case 'ThisExpression':
      return 'this';
    case 'Super':
      return 'super';
    case 'ChainExpression':
      return pathOf(node.expression);
    case 'CallExpression':
      return `${pathOf(node.callee)}(…)`;
    case 'MemberExpression':
      return pathOf(node.object) + (node.computed ? '[…]' : `.${keyName(node.property, false)}`);
    case 'SequenceExpression':
      return pathOf(node.expressions.at(-1)!);
    default:
      return '(…)';
  }
}

/** The last name in a callee's path. */
export function lastName(callee: Node): string {
  return pathOf(callee).split('.').at(-1)!;
}

/** The name that `parent` gives to a function or class that is its child. */
export function nameFrom(parent: Node, child: Node, className: string | undefined): string | undefined {
  const ownName = 'id' in child && child.id?.type === 'Identifier' ? child.id.name : undefined;
  switch (parent.type) {
    case 'MethodDefinition':
    case 'PropertyDefinition':
    case 'AccessorProperty': {
      const key = keyName(parent.key, parent.computed) ?? `[${pathOf(parent.key)}]`;
      return className === undefined ? key : `${className}.${key}`;
    }
    case 'Property':
      return ownName ?? keyName(parent.key, parent.computed);
    case 'VariableDeclarator':
      return parent.id.type === 'Identifier' ? parent.id.name : ownName;
    case 'AssignmentExpression': {
      const path = pathOf(parent.left).replace(/^(?:this|(?:module\.)?exports)\.|\.prototype(?=\.)/, '');
      return path === 'module.exports' ? ownName : path;
    }
    default:
      return ownName;
  }
}
