import { RBTree } from 'bintrees';
import { Heap } from 'heap-js';
import sortedBtree from 'sorted-btree';
import SplayTree from 'splaytree';
import TinyQueue from 'tinyqueue';
import { type Subject, subject, type World } from '../subject.js';

const compareIn = (world: World) => world.fallible('compare', (a: number, b: number) => a - b);

const btree = (name: string, kind: Subject['kind'], nodeSize?: number) =>
  subject({
    name,
    kind,
    create: (world) => new sortedBtree.default<number, number>(undefined, compareIn(world), nodeSize),
    operations: { set: (tree, key) => tree.set(key, key), delete: (tree, key) => tree.delete(key) },
    read: (tree) => [tree.size, tree.keysArray()],
  });

/** When it holds `limit` keys it rehashes in place. */
const table = (name: string, kind: Subject['kind'], limit: number) =>
  subject({
    name,
    kind,
    create: (world) => ({ hash: world.fallible('hash', (key: number) => key % 7), entries: new Map<number, number>() }),
    operations: {
      add({ hash, entries }, key) {
        const code = hash(key);
        for (const old of entries.size === limit ? [...entries.keys()] : []) {
          entries.delete(old);
          entries.set(old, hash(old));
        }
        entries.set(key, code);
      },
      delete: ({ entries }, key) => entries.delete(key),
    },
    read: ({ entries }) => [...entries.keys()],
  });

export const CONTAINERS = [
  subject({
    name: 'tinyqueue',
    kind: 'easy',
    create: (world) => new TinyQueue<number>([], compareIn(world)),
    operations: { push: (queue, key) => queue.push(key), pop: (queue) => queue.pop() },
    read: (queue) => [...queue.data],
  }),
  subject({
    name: 'heap-js',
    kind: 'easy',
    create: (world) => new Heap<number>(compareIn(world)),
    operations: { push: (heap, key) => heap.push(key), pop: (heap) => heap.pop() },
    read: (heap) => heap.toArray(),
  }),
  subject({
    name: 'splaytree',
    kind: 'easy',
    create: (world) => new SplayTree<number, number>(compareIn(world)),
    operations: { add: (tree, key) => void tree.add(key, key), remove: (tree, key) => tree.remove(key) },
    read: (tree) => [tree.size, tree.keys()],
  }),
  subject({
    name: 'bintrees RBTree',
    kind: 'easy',
    create: (world) => new RBTree<number>(compareIn(world)),
    operations: { insert: (tree, key) => tree.insert(key), remove: (tree, key) => tree.remove(key) },
    read(tree) {
      const keys = [tree.size];
      tree.each((key) => void keys.push(key));
      return keys;
    },
  }),
  btree('sorted-btree, 4 keys a node', 'rare', 4),
  table('a rehash at 24 keys', 'rare', 24),
  subject({
    name: 'one key in a million',
    kind: 'rare',
    create: (world) => ({ total: 0, audit: world.fallible('audit', () => {}) }),
    operations: {
      add(ledger, key) {
        if (key === 731_942) ledger.total++;
        ledger.audit();
        ledger.total += key;
      },
    },
    read: ({ total }) => total,
  }),
  subject({
    name: 'the last of 40 listeners',
    kind: 'rare',
    create: (world) => ({ count: 0, notify: world.fallible('notify', () => {}) }),
    operations: {
      set(store) {
        for (let listener = 1; listener < 40; listener++) store.notify();
        store.count++;
        store.notify();
      },
    },
    read: ({ count }) => count,
  }),
  btree('sorted-btree, default size', 'deep'),
  table('a rehash at 768 keys', 'deep', 768),
];
