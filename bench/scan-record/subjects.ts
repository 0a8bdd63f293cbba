/** What is scanned, by field: a module, and after a colon the exports, where not all are wanted. */
export const FIELDS: Record<string, string[]> = {
  Heaps: [
    '@datastructures-js/priority-queue:PriorityQueue',
    'fastpriorityqueue',
    'heap',
    'heap-js:Heap',
    'js-priority-queue',
    'js-sdsl:PriorityQueue',
    'mnemonist:Heap,FibonacciHeap',
    'priorityqueuejs',
    'qheap',
    'tinyqueue',
  ],
  'Trees and lists': ['avl', 'bintrees', 'js-sdsl:OrderedMap', 'sorted-btree:BTree', 'splaytree', 'yallist:Yallist'],
  'Caches and memoizers': [
    '@isaacs/ttlcache',
    'dataloader',
    'lru-cache',
    'lru.min',
    'lru_map',
    'memoize-one:memoizeOne',
    'mnemonist:DefaultMap',
    'p-memoize:pMemoize',
    'quick-lru',
    'tiny-lru:LRU',
  ],
  'Emitters and stores': [
    'component-emitter',
    'emittery',
    'eventemitter3',
    'mitt',
    'nanoevents',
    'nanostores:atom',
    'redux:createStore',
    'tiny-emitter',
    'zustand/vanilla',
  ],
  'Locks and job queues': ['async-lock', 'async-mutex:Mutex,Semaphore', 'fastq', 'p-limit:pLimit', 'p-queue:PQueue'],
  Parsers: ['htmlparser2:Parser'],
};

export const packageOf = (module: string): string => /^(@[^/]+\/)?[^/:]+/.exec(module)![0];
