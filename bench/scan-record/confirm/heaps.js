import { PriorityQueue } from '@datastructures-js/priority-queue';
import FastPriorityQueue from 'fastpriorityqueue';
import Heap from 'heap';
import { Heap as HeapJs } from 'heap-js';
import JsPriorityQueue from 'js-priority-queue';
import { PriorityQueue as SdslQueue } from 'js-sdsl';
import { FibonacciHeap, Heap as MnemonistHeap } from 'mnemonist';
import PriorityQueueJs from 'priorityqueuejs';
import QHeap from 'qheap';
import TinyQueue from 'tinyqueue';
import { compare, confirmDamage, isEven, isLess } from '../damage.js';

const [nothing, item, items, test] = [() => [], (key) => [key], (key) => [[key + 1, key]], () => [isEven]];

/** Each is set up to pop its smallest item first. */
function confirm(name, create, [add, pop], others = {}) {
  const read = (heap, length) => Array.from({ length }, () => heap[pop]());
  confirmDamage(name, { create, add, read }, { [add]: item, [pop]: nothing, ...others });
}

const USUAL = ['push', 'pop'];

confirm('@datastructures-js/priority-queue PriorityQueue', () => new PriorityQueue(compare), USUAL, {
  enqueue: item,
  dequeue: nothing,
  'remove contains': test,
});
confirm('fastpriorityqueue FastPriorityQueue', () => new FastPriorityQueue(isLess), ['add', 'poll'], {
  heapify: items,
  'remove replaceTop': item,
  'removeOne removeMany': test,
});
confirm('heap Heap', () => new Heap(compare), USUAL, { 'insert replace pushpop updateItem': item, heapify: nothing });
confirm('heap-js Heap', () => new HeapJs(compare), USUAL, {
  'add offer pushpop replace remove': item,
  addAll: items,
  poll: nothing,
});
confirm('js-priority-queue PriorityQueue', () => new JsPriorityQueue({ comparator: compare }), ['queue', 'dequeue']);
confirm('js-sdsl PriorityQueue', () => new SdslQueue([], compare), USUAL, { remove: item });
confirm('mnemonist FibonacciHeap', () => new FibonacciHeap(compare), USUAL);
confirm('mnemonist Heap', () => new MnemonistHeap(compare), USUAL, { 'replace pushpop': item });
confirm('priorityqueuejs PriorityQueue', () => new PriorityQueueJs((a, b) => compare(b, a)), ['enq', 'deq']);
confirm('qheap Heap', () => new QHeap({ comparBefore: isLess }), USUAL, {
  'insert append unshift enqueue': item,
  'shift dequeue remove': nothing,
});
confirm('tinyqueue TinyQueue', () => new TinyQueue([], compare), USUAL);
