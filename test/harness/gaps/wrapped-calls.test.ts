import { check, target } from 'panic-check';
import { describe, expect, test } from 'vitest';
import { findingsOf, kindsOf, quickly, stateless } from '../support.js';

describe('before-only', () => {
  const store = (options, { rollsBack = false, body = (rows) => rows.push(1) } = {}) =>
    target('store', () => ({ rows: [] })).operation('transaction', [], async (subject, faults) => {
      const saved = rollsBack ? [...subject.rows] : subject.rows;
      try {
        await faults.wrap('body', body, options)(subject.rows);
      } catch (error) {
        subject.rows = saved;
        throw error;
      }
    });

  test('its line finds the bug, and a sound twin then has no gap', async () => {
    const { status, gaps } = await quickly(store());
    expect([status, gaps]).toMatchObject([
      'passed',
      [{ code: 'before-only', site: 'body', message: expect.stringContaining("{ when: 'both' }") }],
    ]);
    expect(await findingsOf(store({ when: 'both' }))).toEqual(['changed']);
    expect(await findingsOf(store({ when: 'both' }, { rollsBack: true }))).toEqual([]);
    expect(await findingsOf(store({ when: 'before' }))).toEqual([]);
  });

  test('a body that writes only after an await has it too', async () => {
    const body = async (rows) => rows.push(await Promise.resolve(1));
    expect(await findingsOf(store(undefined, { body }))).toEqual(['before-only']);
  });

  test('only the state that is compared counts, and only what the body itself does to it', async () => {
    const counting = target('counting', () => ({ items: [], calls: 0 })).operation('add', [], (subject, faults) => {
      faults.wrap('count', () => subject.calls++)();
      subject.items.push(1);
    });
    expect(await findingsOf(counting.observe(({ items }) => items))).toEqual([]);
    expect(await findingsOf(counting.observe(({ calls }) => calls))).toEqual(['before-only']);
    const meanwhile = target('meanwhile', () => ({ running: 0 })).operation('run', [], async (subject, faults) => {
      const job = faults.wrap('job', async () => await Promise.resolve())();
      subject.running++;
      await job.finally(() => subject.running--);
    });
    expect(await findingsOf(meanwhile)).toEqual([]);
  });
});

describe('callback-style', () => {
  const loader = (options, isSound) =>
    target('loader', (faults) => ({
      busy: false,
      read: faults.wrap('read', (done) => process.nextTick(done, null), options),
    })).operation(
      'load',
      [],
      (subject) =>
        new Promise((resolve, reject) => {
          subject.read((error) => {
            if (isSound || !error) subject.busy = false;
            if (error) reject(error);
            else resolve();
          });
          subject.busy = true;
        }),
    );

  test('its line finds the bug, and a sound twin then has no gap', async () => {
    expect(await findingsOf(loader())).toEqual(['callback-style']);
    expect((await quickly(loader({ as: ['throw', 'callback'] }))).violations).toMatchObject([
      { kind: 'changed', fault: { failure: 'callback' } },
    ]);
    expect(await findingsOf(loader({ as: ['throw', 'callback'] }, true))).toEqual([]);
  });

  test('a function that is merely handed a task, or a visitor, has none', async () => {
    const scheduling = stateless(
      (_subject, _value, faults) =>
        new Promise((resolve) => faults.wrap('defer', (task) => queueMicrotask(task))(resolve)),
    );
    const visiting = stateless((_subject, value, faults) =>
      faults.wrap('each', (visit) => visit(value))((item) => item),
    );
    expect([await findingsOf(scheduling), await findingsOf(visiting)]).toEqual([[], []]);
  });
});

describe('unwrapped-result', () => {
  const shop = (options, use) =>
    target('shop', (faults) => {
      const transaction = { async insert() {} };
      const db = {
        begin: async () => transaction,
        within: async (body) => body(transaction),
        row: async () => ({ tags: ['a'] }),
        open: () => ({ parts: [transaction] }),
        orders: { async create() {} },
      };
      return { charges: 0, db: faults.methods('db', db, options) };
    }).operation('pay', [], use);
  const returned = async (subject) => {
    const transaction = await subject.db.begin();
    subject.charges++;
    await transaction.insert();
  };
  const handed = (subject) =>
    subject.db.within(async (transaction) => {
      subject.charges++;
      await transaction.insert();
    });

  test.each([
    ['db.begin.insert', returned],
    ['db.within.insert', handed],
    [
      'db.open.insert',
      (subject) => {
        const { parts } = subject.db.open();
        subject.charges++;
        return parts[0].insert();
      },
    ],
    [
      'db.orders.create',
      async (subject) => {
        await subject.db.row();
        subject.charges++;
        await subject.db.orders.create();
      },
    ],
  ])('its line finds the bug at %s', async (site, use) => {
    expect((await quickly(shop(undefined, use))).gaps).toMatchObject([
      { code: 'unwrapped-result', site: 'db', message: expect.stringContaining(site) },
    ]);
    expect(await quickly(shop({ deep: true }, use))).toMatchObject({
      violations: [{ kind: 'changed', site }],
      gaps: [],
    });
  });

  test('plain data has none', async () => {
    expect(await findingsOf(shop(undefined, async ({ db }) => (await db.row()).tags.join()))).toEqual([]);
  });
});

describe('unreached-site', () => {
  const logger = target('logger', (faults) => ({
    lines: [],
    format: faults.wrap('format', String),
    send: faults.wrap('send', () => {}),
  })).operation('log', [], ({ lines, format, send }) => {
    const line = format(1);
    if (lines.length >= 60) send(lines.splice(0));
    lines.push(line);
  });

  test('its line finds the bug', async () => {
    const { gaps } = await quickly(logger);
    expect(gaps).toMatchObject([{ code: 'unreached-site', site: 'send' }]);
    const steps = Number(/\.defaults\(\{ steps: (\d+) \}\)/.exec(gaps[0].message)[1]);
    expect(kindsOf(await check(logger.defaults({ steps }), { seed: 1, runs: 10 }))).toEqual(['changed']);
  });

  test('neither an unused method has it, nor a site that only a failure leads to', async () => {
    const subject = stateless((_subject, _value, faults) => {
      const report = faults.wrap('report', () => {});
      try {
        faults.methods('db', { put() {}, drop() {} }).put();
      } catch (error) {
        report();
        throw error;
      }
    });
    expect(await findingsOf(subject)).toEqual([]);
  });
});
