// The names that containers give their members, the likeliest first.

export const ADDERS = [
  'push',
  'enqueue',
  'enq',
  'queue',
  'set',
  'put',
  'setElement',
  'add',
  'insert',
  'offer',
  'pushBack',
  'append',
  'unshift',
];
export const POPPERS = ['pop', 'dequeue', 'deq', 'poll', 'extractMin', 'shift'];
export const REMOVERS = ['delete', 'remove', 'del', 'eraseElementByKey'];
export const SIZES = ['size', 'length', 'count', 'getSize'];
export const LISTINGS = ['keys', 'values', 'toArray'];
export const VISITORS = ['forEach', 'each', 'traverseInOrder', 'inOrderTraverse', 'inOrder'];
/** How a tree that hands out its nodes gives the key of each. */
export const NODE_KEYS = ['key', 'value', 'data', 'getValue()'];
export const FINDERS = ['has', 'contains', 'includes', 'find'];
export const GETTERS = ['peek', 'get', 'getElementByKey'];

export const BASIC = [...ADDERS, ...POPPERS, ...REMOVERS];
