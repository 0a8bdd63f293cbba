import type { ConditionalExpression, IfStatement, SwitchCase } from 'oxc-parser';
import { PROBES } from '../../source/probes-name.js';
import type { Rewrite } from './rewrite.js';
import type { Scope } from './scope.js';

/** Tells the guided search which way the code goes. No fault is injected here. */
export function probeBranch(
  rewrite: Rewrite,
  node: IfStatement | ConditionalExpression | SwitchCase,
  scope: Scope,
): void {
  if (scope.runs === 'top') return;
  const opening = `${PROBES}.branch("${rewrite.id}@${node.start}", `;
  if (node.type !== 'SwitchCase') rewrite.wrap(node.test, `${opening}(`, '))');
  else if (node.consequent[0]) rewrite.open(node.consequent[0].start, `${opening}true);`);
}
