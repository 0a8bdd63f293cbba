// A probe runs just before a write, and leaves the write itself as it is.
import type { MemberExpression, Node } from 'oxc-parser';
import { PROBES } from '../../source/probes-name.js';
import { HELD } from './chains.js';
import { keyName, pathOf } from './names.js';
import { bare } from './parse.js';
import type { Rewrite } from './rewrite.js';
import { type Scope, targetsOf } from './scope.js';

/** `write` is the assignment, update, `delete` or loop head that writes to `pattern`. */
export function probeWrite(rewrite: Rewrite, write: Node, pattern: Node, scope: Scope): void {
  if (scope.runs === 'top') return;
  for (const target of targetsOf(pattern)) {
    if (target.type === 'MemberExpression') probeField(rewrite, write, target, scope);
    else if (target.type === 'Identifier' && write !== pattern && !scope.locals.has(target.name)) {
      const id = rewrite.place(write, scope, { key: target.name });
      rewrite.wrap(write, `${PROBES}.second(${PROBES}.log && ${PROBES}.variable(${id}, () => ${target.name}), `, ')');
    }
  }
}

function probeField(rewrite: Rewrite, write: Node, member: MemberExpression, scope: Scope): void {
  const { object, property } = member;
  // Node finds the exports of CommonJS by their spelling.
  if (object.type === 'Super' || /^(?:module|exports)\b/.test(pathOf(object))) return;
  if (member.computed) {
    rewrite.wrap(object, `${PROBES}.hold(`, ')');
    return rewrite.wrap(property, `${PROBES}.element(${rewrite.place(write, scope, {})}, ${HELD}, (`, '))');
  }
  const key = keyName(property, false)!;
  if (rewrite.privateAccessors.has(key)) return;
  const reader = key.startsWith('#') ? `, ${PROBES}.log && ((object) => object.${key})` : '';
  rewrite.wrap(object, `${PROBES}.field(${rewrite.place(write, scope, { key })}, `, `${reader})`);
}

/** Writes to an object that the operation made itself are not what it left behind. */
export function probeLiteral(rewrite: Rewrite, value: Node | null, scope: Scope): void {
  if (value === null || scope.runs === 'top') return;
  const { type } = bare(value);
  if (type === 'ArrayExpression' || type === 'ObjectExpression') rewrite.wrap(value, `${PROBES}.fresh(`, ')');
}
