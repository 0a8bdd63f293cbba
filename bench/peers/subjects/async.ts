import { subject, type World } from '../subject.js';

const service = (world: World) => world.fallible('call', async (_key: number) => {});

export const ASYNC = [
  subject({
    name: 'a lock that is not released',
    kind: 'async',
    create: (world) => ({ last: Promise.resolve(), done: 0, call: service(world) }),
    operations: {
      async run(lock, key) {
        let release!: () => void;
        const earlier = lock.last;
        lock.last = new Promise((resolve) => (release = resolve));
        await earlier;
        await lock.call(key);
        lock.done++;
        release();
      },
    },
    read: ({ done }) => done,
  }),
  subject({
    name: 'a cached rejection',
    kind: 'async',
    create: (world) => ({ cache: new Map<number, Promise<void>>(), gets: 0, call: service(world) }),
    operations: {
      async get(memo, key) {
        if (!memo.cache.has(key)) memo.cache.set(key, memo.call(key));
        await memo.cache.get(key);
        memo.gets++;
      },
    },
    read: ({ gets }) => gets,
  }),
  subject({
    name: 'a batch that is dropped',
    kind: 'async',
    create: (world) => ({ waiting: [] as number[], call: service(world) }),
    operations: {
      async add({ waiting, call }, key) {
        if (waiting.length === 5) await call(waiting.splice(0).length);
        waiting.push(key);
      },
    },
    read: ({ waiting }) => [...waiting],
  }),
  subject({
    name: 'a rollback to a snapshot',
    kind: 'overlapping',
    create: (world) => ({ total: 0, call: service(world) }),
    operations: {
      async add(cart, key) {
        const snapshot = cart.total;
        cart.total += key;
        try {
          await cart.call(key);
        } catch (error) {
          cart.total = snapshot;
          throw error;
        }
      },
    },
    read: ({ total }) => total,
  }),
  subject({
    name: 'a waiter that is not woken',
    kind: 'overlapping',
    create: (world) => ({ isBusy: false, waiting: [] as (() => void)[], done: 0, call: service(world) }),
    operations: {
      async run(gate, key) {
        while (gate.isBusy) await new Promise<void>((resolve) => gate.waiting.push(resolve));
        gate.isBusy = true;
        try {
          await gate.call(key);
        } finally {
          gate.isBusy = false;
        }
        gate.done++;
        gate.waiting.shift()?.();
      },
    },
    read: ({ done }) => done,
  }),
  subject({
    name: 'an undo of the wrong entry',
    kind: 'overlapping',
    create: (world) => ({ entries: [] as number[], call: service(world) }),
    operations: {
      async add({ entries, call }, key) {
        entries.push(key);
        try {
          await call(key);
        } catch (error) {
          entries.pop();
          throw error;
        }
      },
    },
    read: ({ entries }) => entries.toSorted((a, b) => a - b),
  }),
];
