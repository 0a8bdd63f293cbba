import MagicString from 'magic-string';
import type { Node } from 'oxc-parser';
import type { Place } from '../runtime/table.js';
import { Candidates } from './candidates.js';
import { excerpt } from './names.js';
import type { Origins } from './origins.js';
import type { Scope } from './scope.js';

type Details = Partial<Omit<Place, 'site'>> & {
  /** What the site is called within its function. */
  label?: string;
  /** The offset to point at, if not the start. */
  at?: number;
};

/** One file as it is being rewritten. Edits must come from the outside in: a node's before its children's. */
export class Rewrite {
  readonly source: string;
  /** Holds the source twice. The second is where `copies` are taken from. */
  readonly text: MagicString;
  readonly copies: { body: Node; offset: number }[] = [];
  readonly places: Place[] = [];
  /** Nodes that an edit further out has dealt with, or needs unchanged. */
  readonly settled = new Set<Node>();
  /** Where the text of a link in an optional chain starts, once the chain is cut at each `?.`. */
  readonly heads = new Map<Node, number>();
  readonly candidates = new Candidates();
  readonly privateAccessors = new Set<string>();
  readonly id: string;
  readonly #fileName: string;
  readonly #origins: Origins;
  readonly #namesakes = new Map<string, number>();

  constructor(source: string, id: string, fileName: string, origins: Origins) {
    this.source = source;
    this.text = new MagicString(`${source}\n${source}`);
    this.id = id;
    this.#fileName = fileName;
    this.#origins = origins;
  }

  /** Enters a place in the table, and gives the literal by which its probe names it. */
  place(node: { start: number; end: number }, scope: Scope, { label, at = node.start, ...details }: Details): string {
    const origin = this.#origins.at(at);
    const place: Place = { ...origin, code: excerpt(this.source, node), function: scope.name, ...details };
    if (label !== undefined) {
      const name = `${label} in ${scope.name ?? this.#fileName}`;
      const ordinal = (this.#namesakes.get(name) ?? 0) + 1;
      this.#namesakes.set(name, ordinal);
      if (this.#origins.isExempt(origin)) place.exempt = true;
      else place.site = ordinal === 1 ? name : `${name} #${ordinal}`;
      if (place.site && scope.runs === 'later') place.candidate = true;
    }
    return `"${this.id}:${this.places.push(place) - 1}"`;
  }

  head(node: Node): number {
    return this.heads.get(node) ?? node.start;
  }

  /** The space keeps it apart from a keyword, as in `return(a).b()`. */
  open(offset: number, text: string): void {
    this.text.appendRight(offset, ` ${text}`);
  }

  close(offset: number, text: string): void {
    this.text.prependLeft(offset, text);
  }

  wrap(node: Node, opening: string, closing: string): void {
    this.open(this.head(node), opening);
    this.close(node.end, closing);
  }

  /** Keeps the line breaks, so that lines are right even where no source map is read. */
  replace(start: number, end: number, text: string): void {
    if (start < end) this.text.update(start, end, text + this.source.slice(start, end).replace(/[^\n]/g, ''));
  }
}
