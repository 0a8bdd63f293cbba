import { check, target } from 'panic-check';
import { expect, test } from 'vitest';
import { installFileHooks } from '../../../harness/files/hooks.js';
import { load } from './support.js';

installFileHooks();

const { rollBack, release, save } = load(`const fs = require('node:fs');
const write = require('node:util').promisify(fs.writeFile);
return {
  rollBack(state, send) {
    state.n++;
    return send().catch((error) => { state.n--; throw error; });
  },
  release(connection) {
    try { connection.query(); } finally { connection.close(); }
  },
  save(folder) {
    return write(folder + '/a', 'text');
  },
};`);

const checked = (create, run, options) =>
  check(target('subject', create).operation('run', [], run, options), { seed: 1, runs: 3 });

test('an async function is only rejected; another that gives a promise is also made to throw', async () => {
  const sending = (send) =>
    checked(
      () => ({ n: 0 }),
      (state) => rollBack(state, send),
    );
  expect(await sending(async () => {})).toMatchObject({ status: 'passed' });
  expect((await sending(() => Promise.resolve())).violations).toMatchObject([{ fault: { failure: 'throw' } }]);
});

test('a release that is itself the failing call is not blamed', async () => {
  const result = await checked(
    () => ({}),
    (_, faults) => release({ query() {}, close: faults.acquire('connection') }),
  );
  expect(result.status).toBe('passed');
  expect(result.operations.run.points.map(({ site }) => site)).toContain('connection.close in release');
});

test('calls of fs under a directory have the file faults and no others', async () => {
  const { operations } = await checked((faults) => faults.directory(), save, { guarantee: 'basic' });
  expect(new Set(operations.run.points.map(({ site }) => site))).toEqual(new Set(['fs.writeFile']));
});

test('a function that instrumented code assigns keeps its own name in a stack', async () => {
  const Box = load(`return (function () {
    function Box() { this.count = 0; }
    Box.prototype.put = function (listener) { this.count++; listener(); };
    return Box;
  })();`);
  const { violations } = await checked(
    () => new Box(),
    (box) => box.put(() => {}),
  );
  expect(violations[0].stack[0].function).toMatch(/^(Box\.)?put$/);
});
