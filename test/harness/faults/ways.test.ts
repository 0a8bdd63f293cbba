import { promisify } from 'node:util';
import { replay, target } from 'panic-check';
import { describe, expect, test } from 'vitest';
import { findingsOf, list, quickly, stateless } from '../support.js';

const failuresOf = async (subject, options) =>
  (await quickly(subject, options)).violations.map(({ kind, fault }) => `${kind} by ${fault.failure}`);

test.each([
  ['throw after its body', {}, (items) => items.push(1), (call, items) => call(items)],
  ['rejection after its body', {}, async (items) => items.push(await Promise.resolve(1)), (call, items) => call(items)],
  [
    'callback after its body',
    { as: 'callback' },
    (items, done) => setTimeout(() => done(null, items.push(1)), 500),
    (call, items) => promisify(call)(items),
  ],
])('when: after is a %s', async (failure, options, body, use) => {
  const spec = (when) =>
    list(({ items }, _value, faults) => use(faults.wrap('body', body, { ...options, when }), items));
  expect(await failuresOf(spec('after'))).toEqual([`changed by ${failure}`]);
  expect(await failuresOf(spec('before'))).toEqual([]);
});

test('a body that outlasts its step is no error', async () => {
  const subject = list(({ audit }, _value, faults) => {
    audit();
    void faults.wrap('forever', () => new Promise(() => {}), { when: 'after' })();
  });
  expect(await findingsOf(subject)).toEqual([]);
});

test('methods take when, and fail through a callback only where they are given one', async () => {
  const subject = list(async ({ items }, value, faults) => {
    const db = faults.methods(
      'db',
      { open() {}, put: (item, done) => done(null, items.push(item)) },
      { as: 'callback', when: 'both' },
    );
    db.open();
    await promisify(db.put)(value);
  });
  const { violations, operations } = await quickly(subject);
  expect(violations).toMatchObject([{ site: 'db.put', fault: { failure: 'callback after its body' } }]);
  expect(operations.add.points.map(({ site }) => site)).toEqual(['db.open', 'db.put']);
});

describe('an async function', () => {
  const client = (make, hook = 'finally') =>
    target('client', (faults) => ({ pending: 0, get: make(faults) })).operation('get', [], (subject) => {
      subject.pending++;
      return subject.get()[hook](() => subject.pending--);
    });
  const method = (faults) => faults.methods('http', { async get() {} }).get;
  const wrapped = (faults) => faults.wrap('get', async () => {});

  test('only rejects as a method', async () => {
    expect(await failuresOf(client(method))).toEqual([]);
    expect(await failuresOf(client(method, 'then'))).toEqual(['changed by rejection']);
  });

  test('also throws when wrapped, and a violation that needs that says so', async () => {
    expect((await quickly(client(wrapped))).violations).toMatchObject([
      { notes: [expect.stringContaining("{ as: 'rejection' }")] },
    ]);
    expect((await quickly(client(wrapped, 'then'))).violations).toMatchObject([
      { fault: { failure: 'rejection' }, notes: [] },
    ]);
  });
});

test('deep keeps objects what they are, for the subject and for the collaborator', async () => {
  class Connection {
    #queries = 0;
    query() {
      return this.#queries;
    }
  }
  const subject = list((_subject, _value, faults) => {
    const [connection, listeners, own] = [new Connection(), new Set(), { run: () => {} }];
    const real = {
      take: () => connection,
      owns: (other) => other === connection,
      echo: (value) => value,
      on: (listener) => listeners.add(listener).size,
      off: (listener) => listeners.delete(listener),
    };
    const pool = faults.methods('pool', real, { deep: true });
    pool.on(own.run);
    expect([
      pool.take() === pool.take(),
      pool.owns(pool.take()),
      pool.echo(own) === own,
      pool.off(own.run),
      pool.take().query(),
    ]).toEqual([true, true, true, true, 0]);
  });
  const { status, operations } = await quickly(subject, { runs: 1, steps: 1 });
  expect([status, operations.add.points.at(-1).site]).toEqual(['passed', 'pool.take.query']);
});

test.each([[{ as: [] }], [{ as: ['throw', 'stall out'] }], [{ when: 'during' }], [{ deep: true }]])(
  'wrap refuses %o',
  async (options) => {
    expect(await findingsOf(list((_subject, _value, faults) => faults.wrap('site', () => {}, options)()))).toEqual([
      'usage',
    ]);
  },
);

describe('the pair that is tried by default', () => {
  const mapping = (isSound) =>
    stateless(async (_subject, _value, faults) => {
      const started = Promise.resolve().then(faults.wrap('task', async () => {}, { as: 'rejection' }));
      if (isSound) started.catch(() => {});
      faults.point('input');
      await started;
    });
  const undoing = list(({ items, audit }, value, faults) => {
    items.push(value);
    try {
      audit();
    } catch (error) {
      faults.point('undo');
      items.pop();
      throw error;
    }
  });

  test('finds an error that a second failure leaves uncaught, unless schedules are given', async () => {
    const { violations } = await quickly(mapping(false));
    expect(violations).toMatchObject([
      { kind: 'uncaught', site: 'input', failures: [{ site: 'input' }, { site: 'task' }] },
    ]);
    expect((await replay(mapping(false), violations[0].replay)).status).toBe('violated');
    expect(await findingsOf(mapping(true))).toEqual([]);
    expect(await findingsOf(mapping(false), { schedules: ['once', 'persistent'] })).toEqual([]);
  });

  const loading = (wait) =>
    stateless(async (_subject, _value, faults) => {
      await wait(faults.wrap('load', async () => {}));
    });

  test('makes no call throw beside a rejection that nobody has heard of, unless pairs are asked for', async () => {
    const together = loading((load) => Promise.all([load(), load()]));
    expect(await findingsOf(together)).toEqual([]);
    expect(await failuresOf(together, { schedules: ['pair'] })).toEqual(['uncaught by rejection']);
  });

  test('still makes that call reject', async () => {
    const inTurn = loading(async (load) => {
      for (const started of [load(), load()]) await started;
    });
    const { violations } = await quickly(inTurn);
    expect(violations).toContainEqual(
      expect.objectContaining({
        kind: 'uncaught',
        failures: [
          { site: 'load', args: [] },
          { site: 'load', args: [] },
        ],
      }),
    );
  });

  test('asks nothing else of code whose clean-up fails, in a replay either', async () => {
    expect(await findingsOf(undoing)).toEqual([]);
    const [{ replay: stored }] = (await quickly(undoing, { schedules: ['pair'] })).violations;
    expect((await replay(undoing, stored)).status).toBe('violated');
    expect((await replay(undoing, { ...stored, limited: true })).status).toBe('passed');
  });
});

test('a violation names each call that was failed, with its arguments as they were', async () => {
  const subject = target('db', (faults) => ({ open: false, query: faults.wrap('query', () => {}) })).operation(
    'save',
    [],
    (db) => {
      const row = [1];
      db.open = true;
      try {
        db.query('UPDATE', row);
      } catch (error) {
        row.pop();
        db.query('ROLLBACK');
        db.open = false;
        throw error;
      }
      db.open = false;
    },
  );
  expect((await quickly(subject)).violations[0].failures).toEqual([
    { site: 'query', args: ['"UPDATE"', '[1]'] },
    { site: 'query', args: ['"ROLLBACK"'] },
  ]);
});
