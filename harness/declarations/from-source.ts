import type { Node } from 'oxc-parser';
import { parseSync } from 'oxc-parser';
import { readSignatures } from './members.js';
import { nameOf, Scope } from './scope.js';
import { ANY, type Parameter, type Signature } from './shape.js';
import { TypeReader } from './type-reader.js';

const reader = new TypeReader(new Scope([], ''));

export const sourceOf = (fn: unknown): string => Function.prototype.toString.call(fn);

/** The node that has the parameters: the function itself, or the constructor of a class. */
function parseFunction(source: string): Node | undefined {
  for (const text of [`(${source})`, `({ ${source} })`]) {
    const [statement] = parseSync('function.js', text, { preserveParens: false }).program.body;
    if (statement?.type !== 'ExpressionStatement') continue;
    const { expression } = statement;
    if (expression.type === 'ObjectExpression') return expression.properties[0];
    if (expression.type !== 'ClassExpression') return expression;
    return expression.body.body.find((each) => 'key' in each && nameOf(each.key) === 'constructor');
  }
  return undefined;
}

/** What the text of a function with no types tells: the names of its parameters, and which have defaults. */
export function signatureOf(fn: { length: number }): Signature {
  const source = sourceOf(fn);
  const node = parseFunction(source);
  const parent: unknown = Object.getPrototypeOf(fn);
  if (!node && source.startsWith('class') && parent !== Function.prototype) return signatureOf(parent as typeof fn);
  const unnamed = (length: number): Parameter[] =>
    Array.from({ length }, () => ({ name: 'value', shape: ANY, isOptional: false }));
  const named = node ? readSignatures([node], reader)[0]!.parameters : unnamed(fn.length);
  const parameters = named.length === 0 && /\barguments\b/.test(source) ? unnamed(1) : named;
  // A default such as `{}` says too little.
  const open = parameters.map((each) => (each.shape.kind === 'object' ? { ...each, shape: ANY } : each));
  return { parameters: open, returns: ANY, typeArguments: [] };
}
