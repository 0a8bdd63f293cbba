// Finds out whether a subject is a container: four keys go in, and whatever gives them back is a way to read it.
import { isDeepStrictEqual } from 'node:util';
import { member, typeOnly } from '../draft/code.js';
import type { Contents, OperationDraft } from '../draft/draft.js';
import { ADDERS, FINDERS, GETTERS, LISTINGS, NODE_KEYS, POPPERS, SIZES, VISITORS } from './container-names.js';
import type { Method } from './methods.js';
import { takesOut } from './names.js';
import { CAPACITY } from './sample.js';
import type { Workbench } from './try-method.js';
import { evaluate, Tryout } from './tryout.js';

type Key = number | string;
type Reader = (subject: unknown, ...args: unknown[]) => unknown;

const KEYS: Record<string, Key[]> = { anyNumber: [3, 1, 4, 2], anyKey: [3, 1, 4, 2], anyWord: ['c', 'a', 'd', 'b'] };
const VALUE = 7;

const sorted = (items: unknown[]): unknown[] => items.toSorted((a, b) => (String(a) < String(b) ? -1 : 1));

class Experiment {
  readonly keys: Key[];
  readonly #bench: Workbench;
  readonly #adder: OperationDraft;

  constructor(bench: Workbench, adder: OperationDraft) {
    this.#bench = bench;
    this.#adder = adder;
    this.keys = KEYS[adder.drawn[0]!.arbitrary]!;
  }

  /** What `use` gives with some code, on a subject that has been given `keys`. Nothing if it throws. */
  async run<T>(code: string, use: (read: Reader, subject: unknown) => T, keys = this.keys): Promise<T | undefined> {
    const { draft, exported } = this.#bench;
    const { call, drawn } = this.#adder;
    const add = evaluate(
      `(${[draft.subject, 'faults', ...drawn.map(({ name }) => name)].join()}) => ${call}`,
      draft,
      exported,
    ) as Reader;
    const read = evaluate(code, draft, exported) as Reader;
    const outcome = await Tryout.of(draft, exported, (tryout) =>
      tryout.inspect((subject, faults) => {
        for (const key of keys) add(subject, faults, key, VALUE);
        return use(read, subject);
      }),
    );
    return 'value' in outcome ? outcome.value : undefined;
  }

  /** The first code with which `use` gives something, and what that is. */
  async first<T>(codes: string[], use: (read: Reader, subject: unknown) => T | false): Promise<[string, T] | []> {
    for (const code of codes) {
      const found = await this.run(code, use);
      if (found) return [code, found];
    }
    return [];
  }

  /** `items`, if they are the keys in some order. */
  asKeys(items: unknown[]): Key[] | false {
    return isDeepStrictEqual(sorted(items), sorted(this.keys)) && (items as Key[]);
  }

  orderOf(items: Key[] | undefined): string | undefined {
    if (isDeepStrictEqual(items, sorted(this.keys))) return "'ascending'";
    return isDeepStrictEqual(items, sorted(this.keys).reverse()) ? "'descending'" : undefined;
  }
}

function someOf(iterable: unknown): unknown[] {
  const items: unknown[] = [];
  for (const item of iterable as Iterable<unknown>) if (items.push(Array.isArray(item) ? [...item] : item) > 8) break;
  return items;
}

/** Such as `removeRoot()` or `extractMax()`. */
function mayPop({ name, signatures }: Method): boolean {
  return takesOut(name) && signatures.some(({ parameters }) => parameters.every(({ isOptional }) => isOptional));
}

async function contentsBy(bench: Workbench, adder: OperationDraft, methods: Method[]): Promise<Contents | undefined> {
  const { subject } = bench.draft;
  const experiment = new Experiment(bench, adder);
  const { keys } = experiment;
  const calls = (names: string[], parameter?: string, args = parameter ?? ''): string[] =>
    names
      .filter((name) => methods.some((method) => method.name === name))
      .map((name) => `(${subject}${parameter ? `, ${parameter}` : ''}) => ${member(subject, name)}(${args})`);
  const itself = `(${subject}) => ${subject}`;

  const sizes = [...calls(SIZES), ...SIZES.map((name) => `${itself}.${name}`)];
  const [size] = await experiment.first(sizes, (read, filled) => read(filled) === keys.length);
  const poppers = new Set([...POPPERS, ...methods.filter(mayPop).map(({ name }) => name)]);
  const [pop, popped] = await experiment.first(size ? calls([...poppers]) : [], (read, filled) =>
    experiment.asKeys(keys.map(() => read(filled))),
  );
  const [entries, paired] = await experiment.first([...calls(['entries']), itself], (read, filled) => {
    const pairs = someOf(read(filled)) as unknown[][];
    return pairs.every((pair) => pair[1] === VALUE) && experiment.asKeys(pairs.map(([key]) => key));
  });
  const [listing, listed] = await experiment.first(entries ? [] : [...calls(LISTINGS), itself], (read, filled) =>
    experiment.asKeys(someOf(read(filled))),
  );
  const visit = typeof keys[0] === 'string' ? `visit${typeOnly(': (key: string) => undefined')}` : 'visit';
  const byNodes = NODE_KEYS.map((part) => `(node${typeOnly(': any')}) => visit(node.${part})`);
  const visitors = ['visit', '(_value, key) => visit(key)', ...byNodes].flatMap((each) => calls(VISITORS, visit, each));
  const [forEach, visited] = await experiment.first(entries || listing ? [] : visitors, (read, filled) => {
    const items: unknown[] = [];
    read(filled, (item: unknown) => void items.push(item));
    return experiment.asKeys(items);
  });
  const absent = typeof keys[0] === 'string' ? 'h' : 0;
  const [has] = await experiment.first(
    calls(FINDERS, 'key'),
    (read, filled) => keys.every((key) => read(filled, key)) && !read(filled, absent),
  );
  const [get] = await experiment.first(entries ? calls(GETTERS, 'key') : [], (read, filled) =>
    keys.every((key) => read(filled, key) === VALUE),
  );

  // Without a comparator, an order may be chance.
  const compares = adder.canFail && /=> [\w.]+( [-<] |\.localeCompare)/.test(bench.draft.create);
  const shown = paired ?? listed ?? visited;
  const popOrder = adder.canFail ? experiment.orderOf(popped) : undefined;
  const listOrder = compares ? experiment.orderOf(shown) : undefined;
  // A heap lists its items in no order, or sorts them to do so.
  if (pop && (!shown || (popOrder && !(listOrder && (has ?? get))))) return defined({ size, pop, order: popOrder });
  if (!shown) return undefined;
  const isUnique = size && (await experiment.run(size, (read, filled) => read(filled) === 1, [keys[0]!, keys[0]!]));
  const isBounded = size && bench.words.item === 'anyKey';
  return defined({
    entries,
    keys: listing,
    forEach,
    size,
    has: get ? undefined : has,
    get,
    order: listOrder,
    unique: isUnique ? 'true' : undefined,
    capacity: isBounded ? String(CAPACITY) : undefined,
  });
}

const defined = (contents: Record<string, string | undefined>): Contents =>
  Object.fromEntries(Object.entries(contents).filter(([, code]) => code !== undefined));

/** How to read the subject and which rules it seems to keep, if it is a container. */
export async function findContents(bench: Workbench, methods: Method[]): Promise<Contents | undefined> {
  for (const name of ADDERS) {
    const adder = bench.draft.operations.find((operation) => operation.name === name);
    const takesKey = adder && (adder.drawn[0]?.arbitrary ?? '') in KEYS;
    const contents = takesKey ? await contentsBy(bench, adder, methods) : undefined;
    if (contents) return contents;
  }
  return undefined;
}
