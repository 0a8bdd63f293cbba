import type { Class, Node } from 'oxc-parser';
import { PROBES } from '../../source/probes-name.js';
import { probeBranch } from './branches.js';
import { probeCall, probeNew, probeTag } from './calls.js';
import { resumeChain, spellOutChain } from './chains.js';
import { addFastPath } from './fast-path.js';
import { probeAwait, probeGuard } from './guards.js';
import { keyName, nameFrom, pathOf } from './names.js';
import { afterDirectives, bare, childrenOf, type FunctionNode, isFunction } from './parse.js';
import type { Rewrite } from './rewrite.js';
import { enterFunction, type Scope } from './scope.js';
import { probeLiteral, probeWrite } from './writes.js';

/** `parent` is the nearest ancestor that is more than parentheses or a type assertion. */
export function walk(rewrite: Rewrite, node: Node, parent: Node, outer: Scope): void {
  // The grammar of a decorator has no room for a probe.
  if (node.type === 'Decorator') return;
  const scope = enter(rewrite, node, parent, outer);
  probe(rewrite, node, parent, scope);
  for (const child of childrenOf(node)) walk(rewrite, child, bare(node) === node ? node : parent, scope);
}

function enter(rewrite: Rewrite, node: Node, parent: Node, scope: Scope): Scope {
  if (isFunction(node) || node.type === 'ClassDeclaration' || node.type === 'ClassExpression') {
    const name = nameFrom(parent, node, scope.className);
    const isConstant =
      node.type.endsWith('Declaration') || (parent.type === 'VariableDeclarator' && scope.runs !== 'later');
    if (name !== undefined && isConstant) rewrite.candidates.ownPaths.add(name);
    if (!isFunction(node)) {
      markClass(rewrite, node);
      return { ...scope, className: name };
    }
    if (!addFastPath(rewrite, node)) markFunction(rewrite, node);
    return enterFunction(scope, node, parent, name);
  }
  if ((node.type === 'PropertyDefinition' || node.type === 'AccessorProperty') && !node.static) {
    return { ...scope, runs: 'later', name: nameFrom(node, node, scope.className) };
  }
  return node.type === 'WithStatement' ? { ...scope, inWith: true } : scope;
}

/** The runtime knows the code's own functions by this word in their source. A comment would not outlive a compiler. */
function markFunction(rewrite: Rewrite, { body }: FunctionNode): void {
  if (body === null) return;
  if (body.type !== 'BlockStatement') rewrite.wrap(body, `(${PROBES}, `, ')');
  else rewrite.close(afterDirectives(body.body) ?? body.start + 1, `;${PROBES};`);
}

function markClass(rewrite: Rewrite, { body, declare }: Class): void {
  const methods = body.body.flatMap((member) => (member.type === 'MethodDefinition' ? member : []));
  for (const { key, computed, kind } of methods) {
    const name = keyName(key, computed) ?? '';
    if (kind === 'method') rewrite.candidates.ownPaths.add(`this.${name}`);
    else if (name.startsWith('#')) rewrite.privateAccessors.add(name);
  }
  if (!declare && !methods.some(({ value }) => value.body)) rewrite.close(body.start + 1, `static { ${PROBES}; }`);
}

function probe(rewrite: Rewrite, node: Node, parent: Node, scope: Scope): void {
  switch (node.type) {
    case 'CallExpression':
      return probeCall(rewrite, node, scope);
    case 'NewExpression':
      return probeNew(rewrite, node, scope);
    case 'TaggedTemplateExpression':
      return probeTag(rewrite, node, scope);
    case 'ChainExpression':
      return spellOutChain(rewrite, node, parent, scope);
    case 'MemberExpression':
      return resumeChain(rewrite, node);
    case 'IfStatement':
      probeBranch(rewrite, node, scope);
      return probeGuard(rewrite, node, scope);
    case 'ConditionalExpression':
    case 'SwitchCase':
      return probeBranch(rewrite, node, scope);
    case 'AwaitExpression':
      return probeAwait(rewrite, node, scope);
    case 'PropertyDefinition':
      return rewrite.candidates.assigned(`this.${keyName(node.key, node.computed)}`, node.value);
    case 'AssignmentExpression':
      rewrite.candidates.assigned(pathOf(node.left), node.right);
      return probeWrite(rewrite, node, node.left, scope);
    case 'UpdateExpression':
      return probeWrite(rewrite, node, node.argument, scope);
    case 'UnaryExpression':
      return node.operator === 'delete' ? probeWrite(rewrite, node, node.argument, scope) : undefined;
    case 'ForInStatement':
    case 'ForOfStatement':
      return probeWrite(rewrite, node.left, node.left, scope);
    case 'VariableDeclarator':
      rewrite.candidates.assigned(pathOf(node.id), node.init);
      return probeLiteral(rewrite, node.init, scope);
    default:
  }
}
