// Looks for damage to a sorted container by brute force, without the harness.
import assert from 'node:assert/strict';
import { confirmed, list } from '../track-record/fuse.js';

const failure = new Error('The callback failed.');
let callsLeft = 0;

function tick() {
  if (--callsLeft === 0) throw failure;
}

export const compare = (a, b) => (tick(), a - b);
export const isLess = (a, b) => compare(a, b) < 0;
export const isEven = (item) => (tick(), item % 2 === 0);

/** Whether `action` came to that call of a callback. */
function failsAt(call, action) {
  callsLeft = call;
  try {
    action();
    return false;
  } catch (error) {
    assert.equal(error, failure);
    return true;
  } finally {
    callsLeft = 0;
  }
}

/** The items to put in and a key for the call, the same each time, and the shortest first. */
function* inputs() {
  let state = 1;
  const below = (bound) => (state = (state * 48_271) % 2_147_483_647) % bound;
  for (let length = 0; length <= 30; length++)
    for (let sample = 0; sample < 200; sample++)
      yield [Array.from({ length }, () => below(2 * length + 2)), below(2 * length + 2)];
}

const countIn = (items, item) => items.filter((each) => each === item).length;

/** What is wrong with a container that should hold what it did `before` a call, or `after` it, or something between. */
function flawOf({ size, items, error }, before, after) {
  if (error) return `reading it throws a ${error.name}`;
  if (size !== items.length) return `its size is ${size}, but it yields ${list(items)}`;
  const isMiscounted = (item) =>
    (countIn(items, item) - countIn(before, item)) * (countIn(items, item) - countIn(after, item)) > 0;
  const isOutOfOrder = items.some((item, index) => items[index - 1] > item);
  return (isOutOfOrder || [...before, ...items].some(isMiscounted)) && `it yields ${list(items)}`;
}

function damageBy({ create, add, read }, method, argumentsFor) {
  for (const [items, key] of inputs()) {
    const args = argumentsFor(key);
    const call = (subject) => subject[method](...copyOf(args));
    // Some damage shows only once another item has gone in.
    for (const later of [[], [key]]) {
      const readAfter = (action) => {
        const subject = create();
        for (const item of items) subject[add](item);
        if (action(subject) === false) return undefined;
        try {
          for (const item of later) subject[add](item);
          const size = typeof subject.size === 'function' ? subject.size() : (subject.size ?? subject.length);
          return { size, items: read(subject, size) };
        } catch (error) {
          return { error };
        }
      };
      if (items.length === 0 && !Array.isArray(args[0])) continue;
      const [before, after] = [readAfter(() => {}), readAfter((subject) => void call(subject))];
      for (const clean of [before, after]) assert.equal(flawOf(clean, clean.items, clean.items), false);
      for (let at = 1, left; (left = readAfter((subject) => failsAt(at, () => call(subject)))); at++) {
        const flaw = flawOf(left, before.items, after.items);
        const text = args.map((arg) => arg.name ?? JSON.stringify(arg)).join(', ');
        const more = later.map((item) => ` \`${add}(${String(item)})\` succeeds;`).join('');
        if (flaw) return `It is given ${list(items)}; \`${method}(${text})\` fails;${more} ${flaw}.`;
      }
    }
  }
  return assert.fail(`No failure of ${method} left damage.`);
}

// A heap may keep the array that it is given.
const copyOf = (args) => args.map((arg) => (Array.isArray(arg) ? [...arg] : arg));

/** `operations` has, for some methods, how to make their arguments from a key. */
export function confirmDamage(name, container, operations) {
  for (const [methods, argumentsFor] of Object.entries(operations))
    for (const method of methods.split(' ')) confirmed(name, method, damageBy(container, method, argumentsFor));
}
