import * as fc from 'fast-check';
import { assertFixed, replay, target } from 'panic-check';
import { describe, expect, test } from 'vitest';
import { delay, findingsOf, quickly } from '../support.js';

const item = fc.constantFrom('apple', 'pear');
const FEW = { steps: 3 };

const cart = (undo, makeLine = (product) => ({ product })) =>
  target('cart', (faults) => ({ lines: [], save: faults.wrap('save', async () => {}) }))
    .operation('add', [item], async (subject, product) => {
      const [snapshot, line] = [subject.lines, makeLine(product)];
      subject.lines = [...snapshot, line];
      try {
        await subject.save(line);
      } catch (error) {
        subject.lines = undo({ lines: subject.lines, snapshot, line });
        throw error;
      }
    })
    .observe(({ lines }) => lines);
const bySnapshot = ({ snapshot }) => snapshot;
const byRemoval = ({ lines, line }) => lines.filter((other) => other !== line);

/** Runs jobs in turn. The broken one wakes nobody after a failure. */
function turns(isSound) {
  const lock = { isLocked: false, waiters: [] };
  return async (job) => {
    while (lock.isLocked) await new Promise((wake) => lock.waiters.push(wake));
    lock.isLocked = true;
    let wakes = isSound;
    try {
      const result = await job();
      wakes = true;
      return result;
    } finally {
      lock.isLocked = false;
      if (wakes) lock.waiters.shift()?.();
    }
  };
}

test("a rollback that wipes out another call's success is changed, in two calls with their timeline", async () => {
  expect(await findingsOf(cart(bySnapshot), FEW)).toEqual([]);
  const { violations, orders } = await quickly(cart(bySnapshot).overlap(3), FEW);
  expect(orders.tried).toBeGreaterThan(10);
  expect(violations).toMatchObject([
    { kind: 'changed', site: 'save', steps: [{}, {}], timeline: { calls: 2, failed: 0 } },
  ]);
  expect(violations[0].timeline.events.map(({ call, text }) => `${call} ${text}`)).toEqual([
    '0 starts',
    '0 save is failed: rejection',
    '0 calls save',
    '1 starts',
    '1 calls save',
    '0 save rejects',
    '0 fails',
    '1 save resolves',
    '1 returns',
  ]);
  expect((await replay(cart(bySnapshot).overlap(3), violations[0].replay)).status).toBe('violated');
  await assertFixed(cart(byRemoval).overlap(3), violations[0].replay);
});

test('a listener that outlives its call fails the call that runs it', async () => {
  const emitter = target('emitter', () => ({ listeners: [], total: 0 }))
    .operation('on', [], ({ listeners }, faults) => void listeners.push(faults.wrap('listener', () => {})))
    .operation('add', [], async (subject) => {
      subject.total++;
      for (const listener of subject.listeners) listener();
    })
    .overlap(2);
  const { operations } = await quickly(emitter, FEW);
  expect([operations.on.observed, operations.add.observed]).toEqual(['untested', 'atomic']);
});

test('a call keeps its ids when another is left out', async () => {
  const withId = (product) => ({ product, id: crypto.randomUUID(), rank: Math.random() });
  expect(await findingsOf(cart(byRemoval, withId).overlap(2), FEW)).toEqual([]);
});

test('calls that take time side by side are judged without their timestamps', async () => {
  const stamping = (isSound) =>
    target('stamping', () => [])
      .operation('add', [], async (rows, faults) => {
        const row = { id: crypto.randomUUID(), at: Date.now() };
        rows.push(row);
        await faults
          .wrap('save', () => delay(10), { as: 'rejection' })()
          .catch((error) => {
            rows.splice(isSound ? rows.indexOf(row) : -1, 1);
            throw error;
          });
      })
      .overlap(2);
  expect([await findingsOf(stamping(true), FEW), await findingsOf(stamping(false), FEW)]).toEqual([[], ['changed']]);
});

test('steps that move the clock may overlap', async () => {
  const waiting = cart(byRemoval, () => ({ at: Date.now() })).operation('wait', [], (_subject, faults) =>
    faults.advance(600),
  );
  expect(await findingsOf(waiting.overlap(2), FEW)).toEqual([]);
});

test('under atomic the failed call may count', async () => {
  const keeping = cart(({ lines }) => lines).overlap(2);
  expect(await findingsOf(keeping, FEW)).toEqual(['changed']);
  expect(await findingsOf(keeping.guarantee('atomic'), FEW)).toEqual([]);
  expect(
    await findingsOf(
      cart(({ lines }) => lines.slice(0, -1))
        .overlap(2)
        .guarantee('atomic'),
      FEW,
    ),
  ).toEqual(['changed']);
});

describe('calls that take turns', () => {
  const ledger = (isSound, write) =>
    target('ledger', () => ({ inTurn: turns(isSound), rows: [] }))
      .operation('add', [item], ({ inTurn, rows }, product, faults) =>
        inTurn(() =>
          write(
            rows,
            product,
            faults.wrap('save', async () => {}),
          ),
        ),
      )
      .observe(({ rows }) => rows)
      .overlap(2);
  const plain = async (rows, product, save) => rows.push(await save().then(() => product));

  test('one that nobody wakes is a hang', async () => {
    const { violations } = await quickly(ledger(false, plain), FEW);
    expect(violations).toMatchObject([{ kind: 'hang', steps: [{}, {}] }]);
    expect(violations[0].timeline.events.at(-1)).toEqual({ call: 1, text: 'never settles' });
    expect(await findingsOf(ledger(true, plain), FEW)).toEqual([]);
  });

  test('the time that a failed one took is no difference', async () => {
    const stamping = async (rows, product, save) => {
      await delay(500);
      await save();
      await delay(200);
      rows.push({ product, at: Date.now() });
    };
    expect(await findingsOf(ledger(true, stamping), FEW)).toEqual([]);
  });
});

describe('with no fault', () => {
  const counter = target('counter', (faults) => ({
    total: 0,
    calls: 0,
    read: faults.wrap('read', async (value) => value),
  }))
    .operation('add', [], async (subject) => {
      subject.total = (await subject.read(subject.total)) + 1;
      subject.calls++;
    })
    .overlap(2);

  test('a lost update is the gap not-serial, under a claim that compares states', async () => {
    expect(await quickly(counter, FEW)).toMatchObject({
      status: 'passed',
      gaps: [{ code: 'not-serial', steps: [{}, {}] }],
    });
    expect(await findingsOf(counter.guarantee('basic'), FEW)).toEqual([]);
  });

  test('an invariant that overlap breaks is a violation, which replays', async () => {
    const guarded = counter.invariant('counts all', ({ total, calls }) => total === calls);
    const { violations } = await quickly(guarded, FEW);
    expect(violations).toMatchObject([{ kind: 'invariant', site: '(no fault)', steps: [{}, {}] }]);
    expect((await replay(guarded, violations[0].replay)).status).toBe('violated');
  });

  const connecting = (keep) =>
    target('lazy', () => ({ connections: [] }))
      .operation('use', [], async (subject, faults) => {
        if (subject.connections.length === 0)
          keep(subject, await faults.wrap('connect', async () => faults.acquire('connection'))());
      })
      .guarantee('basic')
      .overlap(2);

  test('a connection that two calls open and one forgets is a leak, and two that are kept are none', async () => {
    expect(
      (
        await quickly(
          connecting((subject, close) => (subject.connections = [close])),
          FEW,
        )
      ).violations,
    ).toContainEqual(expect.objectContaining({ kind: 'leak', site: '(no fault)' }));
    expect(
      await findingsOf(
        connecting(({ connections }, close) => connections.push(close)),
        FEW,
      ),
    ).toEqual([]);
  });
});

test('no more calls are in flight than it allows, and no timer fires while a promise is held', async () => {
  const subject = target('flight', () => ({ flying: 0, most: 0, isOvertaken: false }))
    .operation('run', [], async (state, faults) => {
      state.most = Math.max(state.most, ++state.flying);
      const timer = setTimeout(() => (state.isOvertaken = true), 1);
      try {
        await faults.wrap('job', async () => {})();
      } finally {
        clearTimeout(timer);
        state.flying--;
      }
    })
    .guarantee('basic')
    .overlap(2);
  expect(
    await findingsOf(
      subject.invariant('in bounds', ({ most, isOvertaken }) => most <= 2 && !isOvertaken),
      FEW,
    ),
  ).toEqual([]);
  expect(
    await findingsOf(
      subject.invariant('alone', ({ most }) => most <= 1),
      FEW,
    ),
  ).toEqual(['invariant']);
});

test('a refusal that clean runs have too is no damage, though only an overlap leads to it here', async () => {
  const subject = target('jar', () => ({ coins: 0 }))
    .operation('add', [], async (jar, faults) => {
      faults.point('count');
      const { coins } = jar;
      await delay(1);
      jar.coins = coins + 1;
    })
    .operation('halve', [], ({ coins }) => {
      if (coins % 2 === 1) throw new RangeError('an odd number');
    })
    .guarantee('basic')
    .overlap(2);
  for (const seed of [1, 2, 3]) expect(await findingsOf(subject, { ...FEW, seed })).toEqual([]);
});

test.each([0, 1.5, '2'])('.overlap(%o) is wrong usage', async (calls) => {
  expect((await quickly(cart(byRemoval).overlap(calls))).error).toMatchObject({
    code: 'usage',
    message: expect.stringContaining('such as 2'),
  });
});

test('a sound operation is not blamed for what a site that keeps failing does to another', async () => {
  const subject = target('shelf', (faults) => ({ count: 0, items: [], save: faults.wrap('save', async () => {}) }))
    .operation('sound', [], (shelf) => shelf.save())
    .operation('broken', [], async (shelf) => {
      shelf.count++;
      await shelf.save();
      shelf.items.push('item');
    })
    .invariant('it counts its items', ({ count, items }) => count === items.length)
    .guarantee('basic')
    .overlap(2);
  const { violations, operations } = await quickly(subject, FEW);
  expect([...new Set(violations.map(({ operation }) => operation))]).toEqual(['broken']);
  expect(operations.sound.observed).not.toBe('none');
});
