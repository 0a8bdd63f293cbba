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

const fits = (line: string): boolean => asTypeScript(line).length <= WIDTH;

/** Breaks a line that is too long at its widest pair of brackets, much as formatters do. */
export function layOut(code: string, indent = ''): string[] {
  const [widest] = groupsOf(code).sort((a, b) => b.close - b.open - (a.close - a.open));
  if (fits(indent + code) || widest === undefined || widest.close - widest.open < 2) return [indent + code];
  const { open, close, commas } = widest;
  const items = [open, ...commas].map((start, index) => code.slice(start + 1, commas[index] ?? close).trim());
  const [head, tail, deeper] = [code.slice(0, open + 1), code.slice(close), `${indent}  `];
  const lead =
    indent +
    head +
    items
      .slice(0, -1)
      .map((item) => `${item}, `)
      .join('');
  const last = items.at(-1)!;
  if (code[open] === '(' && last.startsWith('{') && last.endsWith('}') && fits(`${lead}{`)) {
    const inner = layOut(lead.slice(indent.length).replace(/[^]/g, ' ') + last, indent);
    if (inner.length > 1) return [`${lead}{`, ...inner.slice(1, -1), `${indent}}${tail}`];
  }
  const [, arrow, body] = (code[open] === '(' && /^(\([^()]*\) =>) (.*)$/.exec(last)) || [];
  if (arrow && fits(lead + arrow)) return [lead + arrow, ...layOut(`${body},`, deeper), indent + tail];
  return [indent + head, ...items.flatMap((item) => layOut(`${item},`, deeper)), indent + tail];
}
