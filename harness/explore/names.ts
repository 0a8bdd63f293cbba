// What the usual names of parameters, options and methods suggest. Each guess is tried before it is used.
import { wordsOf } from '../draft/code.js';

type Test = (name: string) => boolean;

const among = (list: string, pick: (words: string[]) => (string | undefined)[]): Test => {
  const known = new Set(list.split(/\s+/));
  return (name) => pick(wordsOf(name)).some((word) => known.has(word ?? ''));
};
const mentions = (list: string): Test => among(list, (words) => words);
const endsIn = (list: string): Test => among(list, (words) => [words.at(-1)]);
const startsWith = (list: string): Test => among(list, (words) => [words[0]]);
const is = (list: string): Test => among(list, (words) => [words.join('')]);

export const isComparison = mentions('compare comparator comparer comparison cmp less before greater higher');
export const isBooleanComparison = mentions('less before greater higher');
export const isEquality = mentions('equal equals equality eq same identical');
export const isMeasure = mentions('size weigh weight length cost ttl delay timeout');
export const schedules = mentions('schedule scheduler defer');
export const isUpdate = mentions('reducer updater update partial');
export const isClock = is('now clock perf performance');
export const isConstructor = endsIn('class constructor ctor');
export const isTest = mentions('predicate filter test condition');
export const isListener: Test = (name) =>
  startsWith('on')(name) || mentions('listener handler subscriber observer visitor dispose done')(name);
export const isFunction: Test = (name) =>
  (isListener(name) && wordsOf(name).join() !== 'on') ||
  isComparison(name) ||
  isEquality(name) ||
  endsIn('fn func function callback cb predicate factory loader worker reducer iteratee resolver hash')(name);

export const isOptions = endsIn('options opts opt config configuration settings params');
export const isReceiver = is('ctx context thisarg thisp scope self that');
export const isEvent = is('event eventname evt type topic channel');
export const isText = endsIn('text chunk input source str string html xml json csv');
export const isWord = endsIn('name word path prefix label');
export const isList = endsIn('items values keys array arr list elements iterable entries data');
export const isPosition = endsIn('index idx pos position start end count n size length limit depth offset');

export const isConcurrency = mentions('concurrency concurrent permits parallel');
export const isDuration = mentions('ttl age ms timeout interval delay wait duration time');
export const isLifetime = mentions('ttl age lifetime');
export const isBound: Test = (name) => startsWith('max')(name) || endsIn('size capacity limit')(name);
export const isCapacity: Test = is('max maxsize maxitems maxentries maxlength capacity limit size');

/** Methods that keep a listener, take an item out, or visit each item. */
export const registers: Test = (name) =>
  is('on once off subscribe unsubscribe listen watch')(name) || endsIn('listener')(name);
export const takesOut = startsWith('pop dequeue poll extract shift remove delete del take pull');
export const emits = is('emit trigger fire publish');
export const visits = endsIn('each reach walk traverse');

/** Methods that take a resource, or give it back. */
export const begins = is('begin begintransaction starttransaction');
export const endsTransaction = startsWith('commit rollback abort');
export const acquires = is('acquire acquirelock lock');
export const releases = startsWith('release unlock');
export const closes = is('close end destroy dispose disconnect discard');
