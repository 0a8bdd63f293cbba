type Primitive = undefined | null | boolean | number | bigint | string;

/** A frozen copy of a value. Shapes form a graph, with the cycles and the sharing of the original. */
export type Snapshot = Primitive | Shape;

export type TypedArray = ArrayBufferView & ArrayLike<number | bigint>;

const NOTHING: never[] = [];

export class Shape {
  /** Its place in breadth-first order, from 0. -1 for what has no identity, such as a symbol. */
  readonly id: number;
  kind: 'object' | 'array' | 'map' | 'set' | 'bytes' | 'atom' = 'atom';
  /** The name of its class, or all of an atom's text. */
  label: string;
  /** Compared, but too long to show: a function's source. */
  detail = '';
  /** Elements, or a map's keys and values in turn. */
  items: Snapshot[] = NOTHING;
  bytes: TypedArray | undefined = undefined;
  /** Named fields, sorted. */
  keys: string[] = NOTHING;
  fields: Snapshot[] = NOTHING;
  /** On the root: roughly how many values the whole snapshot holds. */
  size = 1;

  constructor(id: number, label: string) {
    this.id = id;
    this.label = label;
  }
}

export function isShape(snapshot: Snapshot): snapshot is Shape {
  return typeof snapshot === 'object' && snapshot !== null;
}

export function sizeOf(snapshot: Snapshot): number {
  return isShape(snapshot) ? snapshot.size : 1;
}

/** Visits each shape once, nearest first, with the path to it. Paths are cut short, so that long chains stay cheap. */
export function* shapesOf(root: Snapshot): Generator<[Shape, string]> {
  const paths = new Map<Shape, string>(isShape(root) ? [[root, '']] : []);
  for (const [shape, path] of paths) {
    yield [shape, path];
    const add = (child: Snapshot, segment: string): void => {
      if (isShape(child) && !paths.has(child)) paths.set(child, extendPath(path, segment));
    };
    shape.items.forEach((item) => add(item, '[*]'));
    shape.fields.forEach((field, index) => add(field, fieldSegment(shape.keys[index]!)));
  }
}

const LONGEST_PATH = 120;

export function extendPath(path: string, segment: string): string {
  const whole = path + segment;
  return whole.length <= LONGEST_PATH
    ? whole
    : `${whole.slice(0, LONGEST_PATH / 2)}…${whole.slice(1 - LONGEST_PATH / 2)}`;
}

export function isBareKey(key: string): boolean {
  return /^(?:#?[\p{ID_Start}$_][\p{ID_Continue}$]*|Symbol\(.*\))$/u.test(key);
}

export function fieldSegment(key: string): string {
  return isBareKey(key) ? `.${key}` : `[${JSON.stringify(key)}]`;
}
