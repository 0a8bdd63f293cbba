import { isBareKey, isShape, type Shape, shapesOf, type Snapshot } from './snapshot.js';

interface Limits {
  values: number;
  depth: number;
  text: number;
  width: number;
}

const FULL: Limits = { values: 600, depth: 24, text: 2000, width: 72 };
const BRIEF: Limits = { values: 24, depth: 3, text: 80, width: Number.POSITIVE_INFINITY };

/** For a report: on one line where it fits, else indented. What is beyond the limits is elided. */
export function render(snapshot: Snapshot): string {
  return new Renderer(snapshot, FULL).text(snapshot, 0);
}

/** For a message: one short line. */
export function renderBriefly(snapshot: Snapshot): string {
  return new Renderer(undefined, BRIEF).text(snapshot, 0);
}

class Renderer {
  readonly #limits: Limits;
  readonly #shared = new Set<Shape>();
  /** The number under which each shape was shown, or 0 if it needed none. */
  readonly #shown = new Map<Shape, number>();
  #references = 0;
  #left: number;

  /** Shared objects are numbered only when `root` is given, since finding them takes a pass over all of it. */
  constructor(root: Snapshot, limits: Limits) {
    this.#limits = limits;
    this.#left = limits.values;
    const met = new Set<Snapshot>([root]);
    for (const [shape] of shapesOf(root)) {
      for (const child of [...shape.items, ...shape.fields].filter(isShape))
        (met.has(child) ? this.#shared : met).add(child);
    }
  }

  text(snapshot: Snapshot, depth: number): string {
    this.#left--;
    if (!isShape(snapshot)) return this.#primitive(snapshot);
    if (snapshot.kind === 'atom')
      return snapshot.label.startsWith('[') || snapshot.id < 0 ? snapshot.label : `[${snapshot.label}]`;
    const shown = this.#shown.get(snapshot);
    if (shown !== undefined) return shown > 0 ? `<ref *${shown}>` : '<ref>';
    const reference = this.#shared.has(snapshot) ? ++this.#references : 0;
    this.#shown.set(snapshot, reference);
    return (reference > 0 ? `*${reference} ` : '') + this.#container(snapshot, depth);
  }

  #primitive(value: Exclude<Snapshot, Shape>): string {
    if (typeof value === 'bigint') return `${value}n`;
    if (typeof value !== 'string') return Object.is(value, -0) ? '-0' : String(value);
    const rest = value.length - this.#limits.text;
    return rest > 0 ? `${JSON.stringify(value.slice(0, this.#limits.text))}… ${rest} more` : JSON.stringify(value);
  }

  #container(shape: Shape, depth: number): string {
    const { kind, label, items, bytes, keys, fields } = shape;
    const [open, close] = kind === 'array' || kind === 'bytes' ? '[]' : '{}';
    const prefix = label === '' || label === 'Array' ? '' : `${label} `;
    const itemCount = bytes?.length ?? (kind === 'map' ? items.length / 2 : items.length);
    const total = itemCount + keys.length;
    const isListing = label === 'Directory' && this.#limits === FULL;
    if (total === 0 && !isListing) return label.endsWith(')') ? label : `${prefix}${open}${close}`;
    if (depth >= this.#limits.depth) return `${prefix}${open}…${close}`;

    const child = (snapshot: Snapshot): string => this.text(snapshot, depth + 1);
    const part = (index: number): string => {
      if (index < itemCount) {
        return kind === 'map'
          ? `${child(items[2 * index])} => ${child(items[2 * index + 1])}`
          : child((bytes ?? items)[index]);
      }
      const key = keys[index - itemCount]!;
      return `${isBareKey(key) && !isListing ? key : JSON.stringify(key)}: ${child(fields[index - itemCount])}`;
    };
    const parts: string[] = [];
    while (parts.length < total && this.#left > 0) parts.push(part(parts.length));
    if (parts.length < total) parts.push(`… ${total - parts.length} more`);

    const pad = open === '{' ? ' ' : '';
    const line = `${prefix}${open}${pad}${parts.join(', ')}${pad}${close}`;
    if (!isListing && line.length + 2 * depth <= this.#limits.width && !line.includes('\n')) return line;
    return `${prefix}${open}\n${parts.map((text) => `  ${text.replaceAll('\n', '\n  ')},\n`).join('')}${close}`;
  }
}
