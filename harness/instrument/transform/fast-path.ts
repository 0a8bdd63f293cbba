// Probes keep the optimiser from inlining the calls that they watch, which makes a heap several times slower.
// So a function gets a copy of its body without them, for when no step is armed:
//
//   { f(a); }        { if (unarmed) { f(a); return; } fn(id, f)(a); }
import type { Comment, Node } from 'oxc-parser';
import { PROBES } from '../../source/probes-name.js';
import { keepsCallback } from './calls.js';
import { afterDirectives, childrenOf, type FunctionNode, isFunction } from './parse.js';
import type { Rewrite } from './rewrite.js';

const UNARMED = `${PROBES}.ambient.injector === void 0`;
const LINE_BREAKS = /[\n\r\u2028\u2029]+/g;
const NEEDS_ITS_LINES = /^(?:TemplateElement|Literal|JSX\w+|TSTypeLiteral|TSInterfaceBody)$/;
const ENDS_IN_SEMICOLON =
  /^(?:(?:Expression|Return|Throw|Break|Continue|DoWhile|Debugger)Statement|(?:Variable|TSTypeAlias)Declaration)$/;

/** Whether it gave this function a copy. The text of the copy is brought in by `copyBodies`. */
export function addFastPath(rewrite: Rewrite, { body, async, generator }: FunctionNode): boolean {
  // A step may be armed by the time that such a function resumes.
  if (body === null || async || generator || !canCopy(body, rewrite.source)) return false;
  if (body.type === 'BlockStatement') {
    const offset = afterDirectives(body.body) ?? body.start + 1;
    rewrite.close(offset, `;if (${UNARMED}) {`);
    rewrite.open(offset, 'return; }');
    rewrite.copies.push({ body, offset });
  } else {
    rewrite.close(body.start, ` (${UNARMED} ? `);
    rewrite.wrap(body, ': ', ')');
    rewrite.copies.push({ body, offset: body.start });
  }
  return true;
}

function canCopy(node: Node, source: string): boolean {
  // What a copy made would have no probes, or another identity.
  if (isFunction(node) || node.type === 'ClassBody' || node.type === 'TaggedTemplateExpression') return false;
  const isCall = node.type === 'CallExpression' || node.type === 'NewExpression';
  if (isCall && (node.callee.type === 'Super' || keepsCallback(node))) return false;
  if (NEEDS_ITS_LINES.test(node.type) && source.slice(node.start, node.end).search(LINE_BREAKS) >= 0) return false;
  return childrenOf(node).every((child) => canCopy(child, source));
}

/** Takes each copy from the second half of the text, so that it is mapped too, and fits it on one line. */
export function copyBodies({ source, text, copies }: Rewrite, comments: readonly Comment[]): void {
  const shift = source.length + 1;
  let [used, nextComment] = [source.length, 0];
  for (const { body, offset } of copies.sort((a, b) => a.offset - b.offset)) {
    const blank = (from: number, to: number): void => void text.update(shift + from, shift + to, ' ');
    const joinLines = (from: number, to: number): void => {
      for (const { index, 0: breaks } of source.slice(from, to).matchAll(LINE_BREAKS)) {
        blank(from + index, from + index + breaks.length);
      }
    };
    text.remove(used, shift + body.start);
    let from = body.start;
    for (; nextComment < comments.length && comments[nextComment]!.start < body.end; nextComment++) {
      const { start, end } = comments[nextComment]!;
      if (start < from) continue;
      joinLines(from, start);
      blank(start, (from = end));
    }
    joinLines(from, body.end);
    for (const { end } of statementsIn(body)) if (source[end - 1] !== ';') text.appendLeft(shift + end, ';');
    text.move(shift + body.start, (used = shift + body.end), offset);
  }
  text.remove(used, shift + source.length);
}

/** Those that may have relied on a line break to end them. */
function statementsIn(parent: Node): Node[] {
  const head = 'left' in parent ? parent.left : parent.type === 'ForStatement' && parent.init;
  return childrenOf(parent).flatMap((node) => [
    ...(node !== head && ENDS_IN_SEMICOLON.test(node.type) ? [node] : []),
    ...statementsIn(node),
  ]);
}
