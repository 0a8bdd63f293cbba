// Pieces of source text. They serve as TypeScript and as JavaScript: what only the first has stands between two marks.

const MARKED = /«([^»]*)»/g;
const IDENTIFIER = /^[A-Za-z_$][\w$]*$/;
const RESERVED = new Set(
  `arguments await break case catch class const continue debugger default delete do else enum eval export extends false
  finally for function if implements import in instanceof interface let new null package private protected public return
  static super switch this throw true try typeof var void while with yield comesBack containerTarget counted faults fc opened target`.split(
    /\s+/,
  ),
);

export const typeOnly = (text: string): string => `«${text}»`;

export const asTypeScript = (code: string): string => code.replace(MARKED, '$1');

export const asJavaScript = (code: string): string => code.replace(MARKED, '');

export function quote(text: string): string {
  const escaped = JSON.stringify(text).slice(1, -1).replaceAll('\\"', '"').replaceAll("'", "\\'");
  return `'${escaped.replace(/[«»]/g, (mark) => `\\x${mark.charCodeAt(0).toString(16)}`)}'`;
}

export const key = (name: string): string => (IDENTIFIER.test(name) ? name : quote(name));

export const member = (owner: string, name: string): string =>
  IDENTIFIER.test(name) ? `${owner}.${name}` : `${owner}[${quote(name)}]`;

export function objectText(entries: [name: string, text: string][]): string {
  return entries.length === 0 ? '{}' : `{ ${entries.map(([name, text]) => `${key(name)}: ${text}`).join(', ')} }`;
}

/** A name for a variable that is like `wanted`, and not among `taken`. It is added to them. */
export function freeName(wanted: string, taken: Set<string>): string {
  const camel = wanted.replace(/[^\w$]+(.?)/g, (_all, next: string) => next.toUpperCase());
  const base = IDENTIFIER.test(camel) && !RESERVED.has(camel) ? camel : 'value';
  let name = base;
  for (let number = 2; taken.has(name); number++) name = base + number;
  taken.add(name);
  return name;
}

export const capitalized = (name: string): string => name.charAt(0).toUpperCase() + name.slice(1);

/** `LRUCache` gives `lru` and `cache`. */
export function wordsOf(name: string): string[] {
  return (name.match(/[A-Z]+(?![a-z])|[A-Z]?[a-z]+/g) ?? []).map((word) => word.toLowerCase());
}
