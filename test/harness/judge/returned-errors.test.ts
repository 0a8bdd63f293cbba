import { expect, test } from 'vitest';
import { auditsFirst, auditsLast, findingsOf, list, quickly } from '../support.js';

const returning = (add, success, failure) =>
  list((subject, value) => {
    try {
      add(subject, value);
      return success;
    } catch (error) {
      return failure(error);
    }
  });

class Failed {
  #error;
  constructor(error) {
    this.#error = error;
  }
  get error() {
    return this.#error;
  }
}

test.each([
  ['the error itself', undefined, (error) => error],
  ['a result', { ok: true }, (error) => ({ ok: false, error })],
  ['a pair', [null, 1], (error) => [error, null]],
  ['its message', { error: null }, (error) => ({ error: error.message })],
  ['its cause', 1, (error) => new Error('could not add', { cause: error })],
  ['a private field', 1, (error) => new Failed(error)],
])('to return %s is to report the failure', async (_what, success, failure) => {
  expect(await findingsOf(returning(auditsFirst, success, failure))).toEqual([]);
  expect(await findingsOf(returning(auditsFirst, success, failure).guarantee('nothrow'))).toEqual([]);
  expect((await quickly(returning(auditsLast, success, failure))).violations).toMatchObject([
    { kind: 'changed', knownAs: ['swallowed'] },
  ]);
  expect(await findingsOf(returning(auditsLast, success, failure).guarantee('atomic'))).toEqual([]);
});

test('a call that did its job all the same passes', async () => {
  expect(
    await findingsOf(returning(auditsLast, { added: 1, warnings: [] }, (error) => ({ added: 1, warnings: [error] }))),
  ).toEqual([]);
});

test('a value that does not hold the error reports nothing', async () => {
  expect(await findingsOf(returning(auditsFirst, true, () => true))).toEqual(['swallowed']);
});
