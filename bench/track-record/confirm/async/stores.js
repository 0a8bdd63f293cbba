import assert from 'node:assert/strict';
import { ref, watch } from '@vue/reactivity';
import { atom } from 'nanostores';
import { confirmed, failAtCall, listener } from '../../fuse.js';

function confirmOrphan(target, call, subscribe, set) {
  const heard = [];
  failAtCall(1, () => subscribe((value) => (listener(), heard.push(value))));
  set(1);
  assert.deepEqual(heard, [1]);
  confirmed(
    target,
    'listener',
    `The first call of the listener throws out of \`${call}\`, so the caller gets no way to end it; it still hears the next change.`,
  );
}

const store = atom(0);
confirmOrphan(
  'nanostores',
  'subscribe()',
  (each) => store.subscribe(each),
  (value) => store.set(value),
);

// Vue prints a warning beside the error.
console.warn = () => {};
const source = ref(0);
confirmOrphan(
  '@vue/reactivity',
  'watch()',
  (each) => watch(source, each, { immediate: true }),
  (value) => (source.value = value),
);
