// A probe around a part of an optional chain would end its short circuit, so a chain with a call is spelled out:
//
//   a?.b.c()    value(absent(a) ? void 0 : self.b.c())
import type { CallExpression, ChainExpression, MemberExpression, Node } from 'oxc-parser';
import { PROBES } from '../../source/probes-name.js';
import { bare } from './parse.js';
import type { Rewrite } from './rewrite.js';
import type { Scope } from './scope.js';

/** Stands in for a temporary variable. It is always read before any other code can run, so one is enough. */
export const HELD = `${PROBES}.self`;

export function accessFrom(object: string, member: MemberExpression): string {
  return object + (member.computed ? '[' : '.');
}

function inner(link: Node): Node | undefined {
  if (link.type === 'CallExpression') return link.callee;
  if (link.type === 'MemberExpression') return link.object;
  return link.type === 'TSNonNullExpression' ? link.expression : undefined;
}

/** From the first to the last. */
function linksOf(node: Node): Node[] {
  const before = inner(node);
  return before === undefined ? [] : [...linksOf(before), node];
}

export function spellOutChain(rewrite: Rewrite, chain: ChainExpression, parent: Node, scope: Scope): void {
  const links = linksOf(chain.expression);
  const calls = links.filter((link): link is CallExpression => link.type === 'CallExpression');
  const callsChain = calls.some(({ callee }) => bare(callee).type === 'ChainExpression');
  if (calls.length === 0 || scope.runs === 'top' || scope.inWith || callsChain || isReference(chain, parent)) {
    for (const call of calls) rewrite.settled.add(call);
    return;
  }
  rewrite.wrap(chain, `${PROBES}.value(`, ')');
  let head = chain.start;
  for (const link of links) {
    if ('optional' in link && link.optional) {
      rewrite.open(head, `${PROBES}.absent(`);
      head = inner(link)!.end;
      rewrite.open(head, ') ? void 0 : ');
    }
    rewrite.heads.set(link, head);
  }
}

/** Finishes a link such as `?.b` in a chain that is being spelled out. */
export function resumeChain(rewrite: Rewrite, member: MemberExpression): void {
  if (!member.optional || !rewrite.heads.has(member) || rewrite.settled.has(member)) return;
  rewrite.replace(member.object.end, member.property.start, accessFrom(HELD, member));
}

/** `delete a?.b` and `(a?.b)()` need the object as well as the value. */
function isReference(chain: Node, parent: Node): boolean {
  if (parent.type === 'UnaryExpression') return parent.operator === 'delete';
  if (parent.type === 'CallExpression') return bare(parent.callee) === chain;
  return parent.type === 'TaggedTemplateExpression';
}
