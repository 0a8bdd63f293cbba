import * as fc from 'fast-check';
import { assert, check, target } from 'panic-check';
import { expect, test } from 'vitest';
import { auditsFirst, auditsLast, list, quickly, small, textOf } from '../support.js';

const sound = list(auditsFirst);
const fail = () => {
  throw new Error('boom');
};
let ids = 0;

test.each([
  [
    'no fault point',
    list(({ items }, value) => items.push(value)),
    'no-fault-point',
    /no fault point in 10 scenarios.*\n.*faults\.wrap/,
  ],
  [
    'an operation that always throws',
    sound.operation('bad', [], fail),
    'always-throws',
    /"bad".*every clean run.*boom/,
  ],
  ['create throwing', target('t', fail).operation('a', [], fail), 'clean-run', /create throws Error: boom/],
  ['observe throwing', sound.observe(fail), 'clean-run', /observe throws Error: boom/],
  ['elements that are not iterable', sound.elements(() => 3), 'clean-run', /elements throws TypeError/],
  ['teardown throwing', sound.teardown(fail), 'clean-run', /teardown throws Error: boom/],
  ['when throwing', list(auditsFirst, { when: fail }), 'clean-run', /"when" of add\(0\) throws/],
  [
    'a counter outside the subject',
    sound.observe(() => ({ id: ids++ })),
    'nondeterministic',
    /the state at \.id is \d+ the first time/,
  ],
  [
    'a real clock in the state',
    sound.observe(() => Date.now()).defaults({ clock: 'real' }),
    'nondeterministic',
    /out of the state and out of what operations return\.$/,
  ],
  ['a result that varies', sound.operation('id', [], () => ids++), 'nondeterministic', /the result of id\(\)/],
  ['two operations of one name', sound.operation('add', [], fail), 'usage', /two operations named "add"/],
  ['no operation', target('t', () => 0), 'usage', /no operation/],
  ['a wrong guarantee', sound.guarantee('strict'), 'usage', /one of strong, atomic/],
  ['a wrong option of an operation', list(auditsFirst, { wieght: 2 }), 'usage', /"wieght" is not an option/],
  ['an arbitrary that is none', sound.operation('b', fc.nat(), fail), 'usage', /array of arbitraries/],
  ['an arbitrary that throws', sound.operation('b', [small.map(fail)], fail), 'usage', /An arbitrary threw.*boom/],
  ['poison with no way to see it', sound.guarantee('poison'), 'usage', /Add \.poison/],
  ['a wrap with no site', list((_subject, _value, faults) => faults.wrap(fail)), 'usage', /name of the site/],
  ['something that is no target', {}, 'usage', /Only a target can be checked/],
  ['a state too large', sound.observe(() => Array.from({ length: 2_100_000 })), 'limit', /more than 2,000,000 values/],
  [
    'a step with too many points',
    list(({ audit }) => {
      for (;;) audit();
    }),
    'limit',
    /more than 250,000 fault points/,
  ],
])('%s is an error that names the cause', async (_what, subject, code, message) => {
  expect(await quickly(subject)).toMatchObject({
    status: 'error',
    error: { code, message: expect.stringMatching(message) },
  });
});

test.each([
  [{ runs: 0 }, /"runs" must be a whole number above 0/],
  [{ sead: 1 }, /"sead" is not an option/],
  [{ time: 'soon' }, /duration such as '30s'/],
  [{ schedules: ['twice'] }, /one of once, persistent, pair/],
  [{ operations: ['sub'] }, /no operation "sub", only "add"/],
])('the options %j are refused', async (options, message) => {
  expect((await check(sound, options)).error).toMatchObject({ code: 'usage', message: expect.stringMatching(message) });
});

test('an invariant that is false with no fault comes with its shortest steps', async () => {
  const { error } = await quickly(
    sound.invariant('few large', ({ items }) => items.filter((item) => item > 4).length < 2),
  );
  expect(error.message).toContain('with no fault injected: invariant "few large" fails');
  expect(textOf(error.steps)).toBe('add(5) add(5)');
});

test('a postcondition is checked against the model in clean runs', async () => {
  const modelled = (add) =>
    list(add, { postcondition: ({ before, after, args }) => expect(after).toEqual([...before, ...args]) }).model(
      ({ items }) => items.splice(0),
    );
  expect((await quickly(modelled(auditsFirst))).status).toBe('passed');
  const { error } = await quickly(modelled((subject, value) => auditsFirst(subject, Math.min(value, 6))));
  expect([error.code, textOf(error.steps)]).toEqual(['clean-run', 'add(7)']);
});

test('an aborted check never passes, and keeps what it found', async () => {
  expect((await quickly(sound, { signal: AbortSignal.abort() })).error.code).toBe('interrupted');
  const controller = new AbortController();
  const result = await quickly(list(auditsLast), {
    runs: 1e6,
    signal: controller.signal,
    onProgress: () => controller.abort(),
  });
  expect(result).toMatchObject({ status: 'error', scenarios: 10, violations: [{ kind: 'changed' }] });
});

test('assert resolves on a pass, and otherwise rejects with the report', async () => {
  await expect(assert(sound, { seed: 1, runs: 2 })).resolves.toBeUndefined();
  await expect(assert(list(auditsLast), { seed: 1, runs: 2 })).rejects.toThrow(/add\(0\) +← audit threw/);
  await expect(assert(sound.observe(fail))).rejects.toThrow(/observe throws/);
});

test('an operation that throws in its only call is not said to throw always', async () => {
  const picky = list((subject, value) => (value < 8 ? fail() : auditsFirst(subject, value)));
  const results = await Promise.all([1, 2, 3].map((seed) => check(picky, { seed, runs: 1, steps: 1 })));
  expect(results.map(({ status }) => status)).toEqual(['passed', 'passed', 'passed']);
  expect(results.map(({ operations }) => operations.add.returned)).toContain(0);
});
