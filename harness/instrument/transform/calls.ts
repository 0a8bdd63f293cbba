// A probe sees the callee after it has been read and before the arguments are, and gives back what to call:
//
//   f(a)        fn(id, f)(a)
//   new C(a)    new (fn(id, C))(a)
//   o.m(a)      method(id, self = o, self.m)(callee, self, a)
//
// So everything is evaluated once and in order, and an unarmed call adds no frame to the stack.
import type { CallExpression, MemberExpression, NewExpression, Node, TaggedTemplateExpression } from 'oxc-parser';
import { PROBES } from '../../source/probes-name.js';
import { accessFrom, HELD } from './chains.js';
import { isCompilerHelper, lastName, pathOf } from './names.js';
import { bare } from './parse.js';
import type { Rewrite } from './rewrite.js';
import type { Scope } from './scope.js';

// What these are given, or make, is called later, perhaps by another step, so they are watched even when unarmed.
const KEEPS_CALLBACK =
  /^(?:bind|promisify|Function|then|catch|finally|setTimeout|setInterval|setImmediate|queueMicrotask|nextTick)$/;

type Call = CallExpression | NewExpression | TaggedTemplateExpression;

export function keepsCallback({ callee }: CallExpression | NewExpression): boolean {
  return KEEPS_CALLBACK.test(lastName(callee));
}

export function probeCall(rewrite: Rewrite, node: CallExpression, scope: Scope): void {
  const callee = bare(node.callee);
  if (rewrite.settled.has(node) || (!node.optional && mustStay(rewrite, node, callee, scope))) return;
  const id = placeCall(rewrite, node, node.callee, scope) + `, ${keepsCallback(node)}`;
  const argumentsStart = node.arguments[0]?.start ?? node.end - 1;
  if (callee.type !== 'MemberExpression') {
    rewrite.open(rewrite.head(node), `${PROBES}.fn(${id}, `);
    // A stack frame points at the parenthesis, which maps to the start of what it replaces.
    if (node.optional) rewrite.replace(node.callee.end, argumentsStart, `${HELD})(`);
    else if (node.callee.type === 'Identifier') rewrite.replace(callee.start, argumentsStart, `${node.callee.name})(`);
    else rewrite.replace(node.callee.end, argumentsStart, ')(');
  } else if (node.optional) {
    splitMember(rewrite, node.callee, callee, `bound(${id}`, node.callee.end, ')');
    rewrite.replace(node.callee.end, argumentsStart, `${HELD}(`);
  } else {
    splitMember(rewrite, node.callee, callee, `method(${id}`, argumentsStart, `)(${PROBES}.callee, ${HELD}, `);
  }
}

export function probeNew(rewrite: Rewrite, node: NewExpression, scope: Scope): void {
  const always = keepsCallback(node);
  if (scope.runs === 'top' && !always) return;
  rewrite.wrap(node.callee, `(${PROBES}.fn(${placeCall(rewrite, node, node.callee, scope)}, ${always}, `, '))');
}

export function probeTag(rewrite: Rewrite, node: TaggedTemplateExpression, scope: Scope): void {
  const tag = bare(node.tag);
  if (scope.runs === 'top' || scope.inWith || tag.type === 'ChainExpression') return;
  const id = `${placeCall(rewrite, node, node.tag, scope)}, false`;
  if (tag.type === 'MemberExpression') splitMember(rewrite, node.tag, tag, `bound(${id}`, node.tag.end, ')');
  else rewrite.wrap(node.tag, `${PROBES}.fn(${id}, `, ')');
}

function mustStay(rewrite: Rewrite, node: CallExpression, callee: Node, scope: Scope): boolean {
  const path = pathOf(callee);
  const first = node.arguments[0] && pathOf(node.arguments[0]);
  if (callee.type === 'Super' || callee.type === 'ChainExpression') return true;
  // Here the syntax of the call decides its scope or its `this`.
  if (callee.type === 'Identifier' && (path === 'eval' || scope.inWith)) return true;
  // Node finds the exports of CommonJS by their spelling, and the default view finds fields kept in a WeakMap so.
  if (path === 'require' || (path === 'Object.defineProperty' && /^(?:module\.)?exports$/.test(first ?? '')))
    return true;
  if (/^[\w$]+\.set$/.test(path) && first === 'this' && scope.name?.endsWith('.constructor')) return true;
  if (isCompilerHelper(lastName(callee))) return true;
  return scope.runs === 'top' && !rewrite.heads.has(node) && !/^(?:bind|promisify|Function)$/.test(lastName(callee));
}

function placeCall(rewrite: Rewrite, node: Call, calleeNode: Node, scope: Scope): string {
  const callee = pathOf(calleeNode);
  const args = node.type === 'TaggedTemplateExpression' ? [] : node.arguments.map(bare);
  const forwards = args.flatMap((arg, index) => (scope.parameters.has(pathOf(arg)) ? index : []));
  const member = bare(calleeNode);
  const onLaterLine =
    member.type === 'MemberExpression' && rewrite.source.slice(member.object.end, member.property.start).includes('\n');
  const id = rewrite.place(node, scope, {
    label: node.type === 'NewExpression' ? `new ${callee}` : callee,
    at: onLaterLine ? member.property.start : node.start,
    callee,
    ...(args.every((arg) => isWellFormed(arg, callee)) && { constant: true }),
    ...(/^(?:Array|Object)Expression$/.test(args[0]?.type ?? '') && { buildsArgument: true }),
    ...(forwards.length > 0 && { forwards }),
  });
  rewrite.candidates.called(rewrite.places.at(-1)!, args, scope.parameters);
  return id;
}

function isWellFormed(arg: Node, callee: string): boolean {
  if (arg.type === 'TemplateLiteral') return arg.expressions.length === 0;
  if (arg.type === 'MemberExpression') return arg.object.type === 'MetaProperty';
  return arg.type === 'Literal' || (callee === 'JSON.parse' && pathOf(arg) === 'JSON.stringify(…)');
}

/** Makes `o.m` into `probe, self = o, self.m`, and replaces what follows it, up to `end`, with `closing`. */
function splitMember(
  rewrite: Rewrite,
  wrapped: Node,
  member: MemberExpression,
  probe: string,
  end: number,
  closing: string,
): void {
  const { object, property } = member;
  rewrite.settled.add(member);
  rewrite.replace(wrapped.start, member.start, '');
  if (object.type === 'Super') rewrite.open(wrapped.start, `${PROBES}.${probe}, this, `);
  else {
    rewrite.open(rewrite.head(wrapped), `${PROBES}.${probe}, ${HELD} = `);
    rewrite.replace(object.end, property.start, `${member.optional ? HELD : ''}, ${accessFrom(HELD, member)}`);
  }
  if (member.computed) rewrite.replace(property.end, end, `]${closing}`);
  else rewrite.replace(property.start, end, rewrite.source.slice(property.start, property.end) + closing);
}
