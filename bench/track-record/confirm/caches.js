import assert from 'node:assert/strict';
import { LRUCache } from 'lru-cache';
import QuickLRU from 'quick-lru';
import { confirmed, failAtCall, list, listener } from '../fuse.js';

function confirmWeight(operation, call, action) {
  const cache = new LRUCache({ maxSize: 4, sizeCalculation: Number, dispose: listener });
  cache.set('a', 1).set('b', 3);
  failAtCall(1, () => action(cache));
  const weights = [...cache.values()];
  assert.notEqual(
    cache.calculatedSize,
    weights.reduce((sum, weight) => sum + weight, 0),
  );
  const seen = `It holds \`a: 1, b: 3\`; \`${call}\` fails; its values weigh ${list(weights)}, but \`calculatedSize\` is ${cache.calculatedSize}.`;
  confirmed('lru-cache (maxSize, dispose)', operation, seen);
}

confirmWeight('set', "set('c', 1)", (cache) => cache.set('c', 1));
confirmWeight('delete', "delete('a')", (cache) => cache.delete('a'));

// It is documented to hold at most twice `maxSize`.
{
  const cache = new QuickLRU({ maxSize: 2, onEviction: listener });
  cache.set('a', 1).set('b', 1).set('c', 1);
  failAtCall(1, () => cache.set('d', 1));
  const most = Math.max(...['x', 'y', 'z'].map((key) => [...cache.set(key, 1)].length));
  assert.ok(most > 4, `it held at most ${most}`);
  confirmed(
    'quick-lru',
    'set',
    `\`maxSize\` is 2; \`set('d', 1)\` fails; for a while it holds ${most}, over twice that.`,
  );
}

{
  const cache = new QuickLRU({ maxSize: 2, onEviction: listener });
  cache.set('a', 1).set('b', 1).set('b', 1);
  failAtCall(1, () => cache.get('a'));
  const keys = [...cache.keys()];
  assert.deepEqual([keys.length, cache.size], [2, 1]);
  confirmed(
    'quick-lru',
    'get',
    `\`maxSize\` is 2; \`get('a')\` fails; it lists ${list(keys)}, and its size is ${cache.size}.`,
  );
}
