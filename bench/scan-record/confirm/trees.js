import { AVLTree } from 'avl';
import bintrees from 'bintrees';
import sortedBtree from 'sorted-btree';
import SplayTree from 'splaytree';
import { compare, confirmDamage } from '../damage.js';

const key = (value) => [value];
const read = (tree) => [...tree.keys()];

function readByEach(tree) {
  const keys = [];
  tree.each((each) => void keys.push(each));
  return keys;
}

confirmDamage('avl AVLTree', { create: () => new AVLTree(compare), add: 'insert', read }, { insert: key });
confirmDamage(
  'bintrees RBTree',
  { create: () => new bintrees.RBTree(compare), add: 'insert', read: readByEach },
  { 'insert remove': key },
);
confirmDamage(
  'sorted-btree BTree',
  { create: () => new sortedBtree.default(undefined, compare, 4), add: 'set', read },
  { 'set setIfNotPresent': key, setPairs: (value) => [[[value, 0]]] },
);
confirmDamage(
  'splaytree Tree',
  { create: () => new SplayTree(compare), add: 'insert', read },
  { 'insert add remove find': key, pop: () => [] },
);
