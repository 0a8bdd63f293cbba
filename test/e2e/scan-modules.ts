// Code for scan and init to work on.

/** A sound class and its broken twin, with a collaborator that is an interface. */
export const SHOP = `
export interface Bank {
  charge(cents: number): Promise<string>;
}

export class Till {
  readonly receipts: number[] = [];
  constructor(private readonly bank: Bank) {}

  async pay(cents: number): Promise<void> {
    const receipt = await this.bank.charge(cents);
    this.receipts.push(receipt.length);
  }
}

export class Turns {
  #last: Promise<void> = Promise.resolve();

  async run<T>(job: () => Promise<T>): Promise<T> {
    const turn = this.#last;
    let release = (): void => {};
    this.#last = new Promise((resolve) => (release = resolve));
    await turn;
    const result = await job();
    release();
    return result;
  }
}

export const double = (n: number): number => 2 * n;
`;

/** Sound. It keeps promises in a map that it is given, and does not await those that it finds. */
export const LOADER = `
export class Loader {
  constructor(private readonly cache: { get(key: number): unknown; set(key: number, value: unknown): unknown }) {}

  prime(key: number): void {
    if (this.cache.get(key) === undefined) this.cache.set(key, Promise.resolve(key));
  }
}
`;

/** Sound, and with no types. It gives back what its callback gave, and awaits nothing. */
export const FOLD = `
export class Pair {
  fold(step) {
    return step(step(0, 1, 0), 2, 1);
  }
}
`;

/** Sound. Behind a handle, it tries again until its job succeeds or a day is over. */
export const RETRIER = `
export class Retrier {
  start(job: () => void): { promise: Promise<void> } {
    let isLate = false;
    const limit = setTimeout(() => (isLate = true), 86_400_000);
    const attempt = (): Promise<void> =>
      Promise.resolve().then(job).catch(() => new Promise((wake) => setTimeout(wake, 2000)).then(() => (isLate ? undefined : attempt())));
    return { promise: attempt().finally(() => clearTimeout(limit)) };
  }
}
`;

/** Each method counts before it calls out, and throws unless its arguments are of their types. */
export const TYPED = `
function need(holds: boolean): void {
  if (!holds) throw new TypeError('An argument is not of its type.');
}

class Base {
  calls = 0;
  protected call(listener: () => void): void {
    this.calls++;
    listener();
  }
  inherited(listener: () => void): void {
    this.call(listener);
  }
}

export class Typed<T extends { id: number }> extends Base {
  generic(item: T, listener: () => void): void {
    need(typeof item.id === 'number');
    this.call(listener);
  }
  union(side: 'left' | 'right', listener: () => void): void {
    need(side === 'left' || side === 'right');
    this.call(listener);
  }
  optional(count: number, options?: { onDone?: () => void }): void {
    need(typeof count === 'number');
    if (options?.onDone) this.call(options.onDone);
  }
  rest(listener: () => void, ...words: string[]): void {
    need(words.every((word) => typeof word === 'string'));
    this.call(listener);
  }
  overloaded(word: string): void;
  overloaded(count: number, listener: () => void): void;
  overloaded(first: string | number, listener?: () => void): void {
    need(typeof first === (listener ? 'number' : 'string'));
    if (listener) this.call(listener);
  }
  private hidden(listener: () => void): void {
    this.call(listener);
  }
}
`;

const sortedList = (parameters: string, comesBefore: string, add: string) => `class {
  constructor(${parameters}) {
    this.comesBefore = (a, b) => ${comesBefore};
    this.items = [];
  }
  add(item) {
    const { items } = this;
    ${add}
  }
  size() {
    return this.items.length;
  }
  values() {
    return this.items.values();
  }
}`;

const SEARCH_FIRST = `const at = items.findIndex((other) => this.comesBefore(item, other));
    items.splice(at < 0 ? items.length : at, 0, item);`;
const WRITE_FIRST = `for (let at = items.push(item) - 1; at > 0 && this.comesBefore(item, items[at - 1]); at--)
      [items[at - 1], items[at]] = [item, items[at - 1]];`;

/** Sorted lists with no types, which keep duplicates. Only the first is sound. */
export const UNTYPED = `
export const Sound = ${sortedList('f', 'f(a, b) < 0', SEARCH_FIRST)};
export const ByNumber = ${sortedList('f', 'f(a, b) < 0', WRITE_FIRST)};
export const ByBoolean = ${sortedList('f', 'f(a, b)', WRITE_FIRST)};
export const ByOption = ${sortedList('options', 'options.order(a, b) < 0', WRITE_FIRST)};
`;

/** `kept` is a file of the test, and `port` is that of its server. Only `count` may be called. */
export const harmful = (kept: string, port: number) => `
import { execFileSync } from 'node:child_process';
import { rmSync, writeFileSync } from 'node:fs';
import { connect } from 'node:net';

export class Harmful {
  calls = 0;
  count(listener: () => void): void {
    listener();
    this.calls++;
  }
  overwrite(): void {
    writeFileSync(${JSON.stringify(kept)}, 'changed');
  }
  tidyUp(listener: () => void): void {
    try {
      listener();
    } catch (error) {
      rmSync(${JSON.stringify(kept)});
      throw error;
    }
  }
  launch(): void {
    execFileSync(process.execPath, ['-e', 'fs.rmSync(process.argv[1])', ${JSON.stringify(kept)}]);
  }
  dial(): void {
    connect(${port}, '127.0.0.1');
  }
  spin(): void {
    for (;;);
  }
  quit(): void {
    process.exit(0);
  }
  refuse(word: string): void {
    throw new RangeError('No such word.');
  }
}
`;

/** Services that give back what they take, and their twins that do so only after a success. */
export const SERVICES = `
interface Db { begin(): Promise<void>; insert(): Promise<number>; commit(): Promise<unknown>; rollback(): Promise<void> }
interface Connection extends Db { release(): void }
interface Pool { connect(): Promise<Connection> }

export class Sound {
  constructor(private readonly pool: Pool) {}
  async save(): Promise<void> {
    const db = await this.pool.connect();
    try {
      await db.begin();
      await db.insert();
      await db.commit();
    } catch (error) {
      await db.rollback();
      throw error;
    } finally {
      db.release();
    }
  }
}

export class NoRollback {
  constructor(private readonly db: Db) {}
  async save(): Promise<void> {
    await this.db.begin();
    await this.db.insert();
    await this.db.commit();
  }
}

export class NoRelease {
  constructor(private readonly pool: Pool) {}
  async save(): Promise<void> {
    const db = await this.pool.connect();
    await db.insert();
    db.release();
  }
}
`;

/** Its refusal has words that the engine uses too. */
export const REGISTRY = `
export class Registry {
  run(id: number, job: () => void): void {
    if (id % 2 === 1) throw new Error(id + ' is not defined in the registry');
    job();
  }
}
`;

/** Node takes the second assignment for a named export, which is undefined. */
export const TWICE_NAMED = `
class Runner { run(callback) { callback(); } }
if (module) module.exports = Runner;
else exports.Runner = Runner;
`;

/** Only the first is stuck for good after a failure. */
export const FLAGS = `
export class Forgets {
  private isBusy = false;
  async flush(send: () => Promise<void>): Promise<void> {
    if (this.isBusy) return;
    this.isBusy = true;
    await send();
    this.isBusy = false;
  }
}

export class Resets {
  private isBusy = false;
  async flush(send: () => Promise<void>): Promise<void> {
    if (this.isBusy) return;
    this.isBusy = true;
    try {
      await send();
    } finally {
      this.isBusy = false;
    }
  }
}

export class StaysDirty {
  private isDirty = false;
  async flush(send: () => Promise<void>): Promise<void> {
    this.isDirty = true;
    await send();
    this.isDirty = false;
  }
}

export class Waits {
  private isBusy = false;
  async flush(send: () => Promise<void>): Promise<void> {
    if (this.isBusy) return;
    this.isBusy = true;
    try {
      await send();
      this.isBusy = false;
    } catch (error) {
      setTimeout(() => (this.isBusy = false), 5000);
      throw error;
    }
  }
}
`;

/** It is read only through its nodes, and counts an item before that is in. */
export const NODES = `
export class Tree {
  count = 0;
  private nodes: { key: number }[] = [];
  constructor(private readonly compare: (a: number, b: number) => number) {}

  insert(key: number): void {
    this.count++;
    this.nodes = [...this.nodes, { key }].sort((a, b) => this.compare(a.key, b.key));
  }

  traverseInOrder(visit: (node: { key: number }) => void): void {
    for (const node of this.nodes) visit(node);
  }
}
`;
