import assert from 'node:assert/strict';
import { getEventListeners } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import DataLoader from 'dataloader';
import fastq from 'fastq';
import { Parser } from 'htmlparser2';
import { LRUCache } from 'lru-cache';
import pMemoize from 'p-memoize';
import PQueue from 'p-queue';
import { confirmed } from '../../track-record/fuse.js';

const failure = new Error('The callback failed.');
const isFailure = (error) => error === failure;

/** Like `fn`, but its first call throws. */
function failingOnce(fn = () => {}) {
  let calls = 0;
  return (...args) => {
    if (calls++ === 0) throw failure;
    return fn(...args);
  };
}

// Nothing here waits for longer than a turn of the event loop.
const assertStuck = async (promise) => assert.equal(await Promise.race([promise, sleep(50, 'stuck')]), 'stuck');

for (const [method, argument] of [
  ['load', 1],
  ['loadMany', [1]],
]) {
  const loader = new DataLoader(async (keys) => keys, { batchScheduleFn: failingOnce(setImmediate) });
  assert.throws(() => loader[method](argument), isFailure);
  await assertStuck(loader.load(2));
  confirmed('dataloader DataLoader', method, '`batchScheduleFn` throws once; the next `load` never settles.');
}

for (const method of ['fetch', 'forceFetch']) {
  const cache = new LRUCache({ maxSize: 4, sizeCalculation: failingOnce(() => 1), fetchMethod: async (key) => key });
  await assert.rejects(cache[method](1), isFailure);
  await sleep(0);
  assert.deepEqual([cache.size, [...cache.keys()]], [1, []]);
  await assert.rejects(cache[method](1), isFailure);
  confirmed(
    'lru-cache LRUCache',
    method,
    '`sizeCalculation` throws once; `size` is 1 with no keys, and the next call for that key fails too.',
  );
}

{
  const cache = Object.assign(new Map(), { has: failingOnce(() => false) });
  const memoized = pMemoize(async (key) => key, { cache });
  await assert.rejects(memoized(1), isFailure);
  await sleep(0);
  await assert.rejects(memoized(1), isFailure);
  confirmed(
    'p-memoize pMemoize',
    'call',
    '`cache.has` throws once; the next call for that key fails with the same error.',
  );
}

for (const method of ['push', 'unshift']) {
  const queue = fastq.promise(async (task) => task, 1);
  queue.error(failingOnce());
  const uncaught = new Promise((resolve) => process.once('unhandledRejection', resolve));
  await assertStuck(queue[method](1));
  assert.equal(await uncaught, failure);
  await assertStuck(queue.push(2));
  confirmed('fastq promise', method, 'The `error` handler throws once; neither this task nor the next settles.');
}

for (const [method, argument] of [
  ['add', () => {}],
  ['addAll', [() => {}]],
]) {
  const { signal } = new AbortController();
  const queue = new PQueue().on('add', failingOnce());
  await assert.rejects(queue[method](argument, { signal }), isFailure);
  await sleep(0);
  assert.deepEqual([queue.size, getEventListeners(signal, 'abort').length], [1, 1]);
  confirmed(
    'p-queue PQueue',
    method,
    'A listener of `add` throws; the call rejects, but its job stays queued, with a listener on its signal.',
  );
}

for (const [method, text, handler] of [
  ['write', '<a>', 'onopentag'],
  ['parseComplete', 'a', 'ontext'],
]) {
  const [sound, failed] = [() => {}, failingOnce()].map((fn) => new Parser({ [handler]: fn }));
  sound[method](text);
  sound.resume();
  assert.throws(() => failed[method](text), isFailure);
  assert.throws(() => failed.resume(), TypeError);
  confirmed('htmlparser2 Parser', method, `\`${handler}\` throws once; \`resume()\` then throws a TypeError.`);
}
