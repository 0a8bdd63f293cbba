import type { AwaitExpression, IfStatement, Node, ThrowStatement } from 'oxc-parser';
import { PROBES } from '../../source/probes-name.js';
import { excerpt, isCompilerHelper, pathOf } from './names.js';
import { bare } from './parse.js';
import type { Rewrite } from './rewrite.js';
import type { Scope } from './scope.js';

function onlyThrow(branch: Node | null): ThrowStatement | undefined {
  if (branch?.type === 'BlockStatement' && branch.body.length === 1) return onlyThrow(branch.body[0]!);
  return branch?.type === 'ThrowStatement' ? branch : undefined;
}

/** A fault sends a guard down its own branch, so that handlers meet the error that they were written for. */
export function probeGuard(rewrite: Rewrite, node: IfStatement, scope: Scope): void {
  const throwsWhenTrue = onlyThrow(node.consequent);
  const statement = throwsWhenTrue ?? onlyThrow(node.alternate);
  if (statement === undefined || scope.runs === 'top' || isCompilerHelper(scope.name)) return;
  const label = `if (${excerpt(rewrite.source, node.test, 60)})`;
  const id = rewrite.place({ start: node.start, end: throwsWhenTrue ? node.consequent.end : node.end }, scope, {
    label,
  });
  rewrite.wrap(node.test, `${PROBES}.guard(${id}, ${throwsWhenTrue !== undefined}, (`, '))');
  rewrite.wrap(statement, 'try { ', ` } catch (error) { throw ${PROBES}.unmade(${id}, error); }`);
  rewrite.wrap(statement.argument, `${PROBES}.thrown(${id}, (`, '))');
}

/** A promise that a call returns is failed at that call. This is for one that was handed in. */
export function probeAwait(rewrite: Rewrite, node: AwaitExpression, scope: Scope): void {
  const operand = bare(node.argument);
  if (scope.runs === 'top' || (operand.type !== 'Identifier' && operand.type !== 'MemberExpression')) return;
  const path = pathOf(operand);
  const id = rewrite.place(node, scope, { label: `await ${path}` });
  rewrite.wrap(node.argument, `${PROBES}.awaited(${id}, ${scope.parameters.has(path)}, `, ')');
}
