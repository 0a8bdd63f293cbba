import assert from 'node:assert/strict';

const failure = new Error('The callback failed.');
let callsLeft = 0;

/** A callback that does nothing, unless it is the one that `failAtCall` is waiting for. */
export function listener() {
  if (callsLeft > 0 && --callsLeft === 0) throw failure;
}

export function compare(a, b) {
  listener();
  return a - b;
}

/** Runs `action` with the callbacks above throwing once, at this call, and asserts that the error comes out. */
export function failAtCall(call, action) {
  callsLeft = call;
  assert.throws(action, (error) => error === failure);
}

export function confirmed(target, about, seen) {
  console.log(`${target} › ${about}: ${seen}`);
}

export const list = (items) => `[${items.map(String).join(', ')}]`;
