import { asTypeScript } from './code.js';

const WIDTH = 120;
const TOKEN = /'(?:\\.|[^'\\])*'|«[^»]*»|[^]/g;

interface Group {
  open: number;
  close: number;
  commas: number[];
}

/** The outermost pairs of brackets in some code. */
function groupsOf(code: string): Group[] {
  const groups: Group[] = [];
  let depth = 0;
  for (const { 0: token, index } of code.matchAll(TOKEN)) {
    if ('([{'.includes(token) && depth++ === 0) groups.push({ open: index, close: index, commas: [] });
    else if (')]}'.includes(token) && --depth === 0) groups.at(-1)!.close = index;
    else if (token === ',' && depth === 1) groups.at(-1)!.commas.push(index);
  }
  return groups;
}

const ARROW = /^((?:async )?\([^()]*\) =>) (.*)$/;

const itemsOf = (code: string, { open, close, commas }: Group): string[] =>
  [open, ...commas].map((start, index) => code.slice(start + 1, commas[index] ?? close).trim());

const isArrow = (code: string): boolean => ARROW.test(code);

function takesArrow(code: string): boolean {
  const last = groupsOf(code).at(-1);
  return /^[\w$.]+\(.*\)$/.test(code) && itemsOf(code, last!).some(isArrow);
}

/** Formatters give each argument a line where functions are composed, however short the call is. */
function composes(code: string, group: Group): boolean {
  const items = itemsOf(code, group);
  return code[group.open] === '(' && items.length > 1 && (items.some(takesArrow) || items.filter(isArrow).length > 1);
}

const mustBreak = (code: string): boolean =>
  groupsOf(code).some((group) => composes(code, group) || itemsOf(code, group).some(mustBreak));

const fits = (line: string): boolean => asTypeScript(line).length <= WIDTH;

/** Breaks a line that is too long at its widest pair of brackets, much as formatters do. */
export function layOut(code: string, indent = ''): string[] {
  const [widest] = groupsOf(code).sort((a, b) => b.close - b.open - (a.close - a.open));
  if ((fits(indent + code) && !mustBreak(code)) || widest === undefined || widest.close - widest.open < 2)
    return [indent + code];
  const deeper = `${indent}  `;
  const [, ownArrow, ownBody] = ARROW.exec(code) ?? [];
  if (ownArrow && !/^[[({]/.test(ownBody!)) return [indent + ownArrow, ...layOut(ownBody!, deeper)];

  const items = itemsOf(code, widest);
  const [head, tail] = [code.slice(0, widest.open + 1), code.slice(widest.close)];
  const [others, last] = [items.slice(0, -1), items.at(-1)!];
  const lead = indent + head + others.map((item) => `${item}, `).join('');
  // Only the last argument of a call may begin on its line and end on another.
  const mayHug = head.endsWith('(') && !composes(code, widest) && !others.some(mustBreak);
  if (mayHug && last.startsWith('{') && last.endsWith('}') && fits(`${lead}{`)) {
    const inner = layOut(lead.slice(indent.length).replace(/[^]/g, ' ') + last + tail, indent);
    if (inner.length > 1) return [`${lead}{`, ...inner.slice(1)];
  }
  const [, arrow, body] = (mayHug && ARROW.exec(last)) || [];
  if (arrow && fits(lead + arrow)) return [lead + arrow, ...layOut(`${body},`, deeper), indent + tail];
  return [indent + head, ...items.flatMap((item) => layOut(`${item},`, deeper)), indent + tail];
}
