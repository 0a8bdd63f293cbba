import type { Rule } from './monitor.js';

const PASS_VALUE = '"subscribe" must have the listener called with each value that is set, as its first argument.';

export const HEARS_CHANGES: Rule = {
  kind: 'invariant',
  about: 'hears changes',
  hint: 'Reset the flags, depths and queues of a notification or a transaction in a finally.',
  cure: `${PASS_VALUE} If that takes time, raise the option "settle".`,
};
export const GIVES_LATEST: Rule = {
  kind: 'invariant',
  about: 'gives latest',
  hint: 'Reset in a finally whatever holds back a write, or marks a cached value as fresh.',
  cure: '"get" must return the value that was last set, or be left out.',
};
export const ALL_HEAR: Rule = {
  kind: 'invariant',
  about: 'all hear',
  hint: 'Catch around each listener, go on with the others, and throw the first error at the end.',
};
export const ENDED_STAY_SILENT: Rule = {
  kind: 'invariant',
  about: 'ended stay silent',
  hint: 'Drop the calls that a failure leaves queued, or check before each that its listener is still subscribed.',
  cure: '"subscribe" must return a function that ends the subscription of that listener.',
};
export const NO_ORPHAN: Rule = {
  kind: 'leak',
  about: 'no orphan',
  hint: 'If the first call of a listener throws, end its subscription before the error goes on: the caller has no way to.',
};
export const UNDONE_STAY_SILENT: Rule = {
  kind: 'invariant',
  about: 'undone stay silent',
  hint: 'When a transaction is rolled back, drop the notifications that it has queued.',
};
export const STORES_APART: Rule = {
  kind: 'invariant',
  about: 'stores apart',
  hint: 'Keep the queue of notifications in the store, or empty the shared one in a finally.',
  cure: 'Create the store inside the factory, so that each call makes a new one.',
};
export const RUNS_BODY: Rule = {
  kind: 'invariant',
  about: 'runs body',
  hint: HEARS_CHANGES.hint,
  cure: '"transaction" must call its body, and return a promise if it does so later.',
};
