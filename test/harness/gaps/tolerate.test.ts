import { target } from 'panic-check';
import { expect, test } from 'vitest';
import { auditsFirst, auditsLast, findingsOf, list, quickly } from '../support.js';

const unreached = list((subject, value, faults) => {
  faults.wrap('idle', () => {});
  auditsFirst(subject, value);
});

/** The callback's throw goes uncaught, and the broken one then never serves a call again. */
const queue = (isSound) =>
  target('queue', () => ({ busy: false }))
    .operation(
      'run',
      [],
      (subject, faults) =>
        new Promise((resolve) => {
          if (subject.busy) return;
          subject.busy = true;
          setImmediate(() => {
            subject.busy = !isSound;
            resolve();
            faults.point('callback');
            subject.busy = false;
          });
        }),
    )
    .guarantee('basic');

test('an uncaught error hides no hang, and tolerating it leaves the hang', async () => {
  expect((await quickly(queue(false))).violations).toMatchObject([
    { kind: 'uncaught' },
    { kind: 'hang', knownAs: ['uncaught'] },
  ]);
  expect(await findingsOf(queue(true))).toEqual(['uncaught']);
  expect(await findingsOf(queue(false).tolerate('uncaught', 'callback'))).toEqual(['hang']);
  const { status, tolerated, faults } = await quickly(queue(true).tolerate('uncaught'));
  expect([status, tolerated]).toEqual(['passed', [{ what: 'uncaught', sites: [], count: faults }]]);
});

test('a tolerated kind hides no other in the same trial, and does not better the grade', async () => {
  const leaking = list(({ items, audit }, value, faults) => {
    const release = faults.acquire('lock');
    items.push(value);
    audit();
    release();
    items.push(value);
  }).invariant('even', ({ items }) => items.length % 2 === 0);
  expect(await findingsOf(leaking)).toEqual(['invariant']);
  expect(await findingsOf(leaking.tolerate('invariant'))).toEqual(['leak']);
  expect(await findingsOf(leaking.tolerate('invariant').tolerate('leak'))).toEqual(['changed']);
  expect(await quickly(leaking.tolerate('invariant').tolerate('leak').tolerate('changed'))).toMatchObject({
    status: 'passed',
    operations: { add: { observed: 'none' } },
  });
});

test('one at another site accepts nothing, and is named', async () => {
  expect(await quickly(list(auditsLast).tolerate('changed', 'audi'))).toMatchObject({
    status: 'violated',
    notes: [expect.stringContaining(".tolerate('changed', 'audi') matched nothing")],
  });
});

test('the escape of a fault can be tolerated under nothrow', async () => {
  expect(await findingsOf(list(auditsFirst).guarantee('nothrow'))).toEqual(['escaped']);
  expect(await findingsOf(list(auditsFirst).guarantee('nothrow').tolerate('escaped', 'audit'))).toEqual([]);
});

test('strict makes a gap an error, unless it is tolerated', async () => {
  expect(await quickly(unreached)).toMatchObject({ status: 'passed', gaps: [{ site: 'idle' }] });
  expect(await quickly(unreached, { strict: true })).toMatchObject({
    status: 'error',
    error: { code: 'gaps' },
    gaps: [{ site: 'idle' }],
  });
  expect(await quickly(unreached.tolerate('unreached-site', 'idle'), { strict: true })).toMatchObject({
    status: 'passed',
    gaps: [],
    tolerated: [{ count: 1 }],
  });
});

test('an unknown kind is wrong usage', async () => {
  expect((await quickly(unreached.tolerate('leaks'))).error).toMatchObject({
    code: 'usage',
    message: expect.stringContaining('leak, '),
  });
});
