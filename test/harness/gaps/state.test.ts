import * as fc from 'fast-check';
import { target } from 'panic-check';
import { describe, expect, test } from 'vitest';
import { auditsFirst, findingsOf, gapsOf, kindsOf, list, quickly, small, textOf } from '../support.js';

/** The names in the call of `.reveal()` that the gap offers. */
async function offeredNames(subject) {
  const { status, gaps } = await quickly(subject);
  expect([status, gapsOf({ gaps })]).toEqual(['passed', ['unseen-state']]);
  return /\.reveal\('(.*?)'\)/.exec(gaps[0].message)[1].split("', '");
}

describe('unseen-state', () => {
  const limiter = (isSound) =>
    target('limiter', () => {
      let free = 100;
      return (job) => {
        if (free-- === 0) throw new Error('busy');
        try {
          job();
          if (!isSound) free++;
        } finally {
          if (isSound) free++;
        }
      };
    }).operation('run', [], (run, faults) => run(faults.wrap('job', () => {})));

  const privates = new WeakMap();
  class Tags {
    add(check, isSound) {
      const tags = privates.get(this) ?? new Set();
      if (isSound) check();
      privates.set(this, tags.add(tags.size));
      if (!isSound) check();
    }
  }
  const tags = (isSound) =>
    target('tags', () => new Tags()).operation('add', [], (subject, faults) =>
      subject.add(
        faults.wrap('check', () => {}),
        isSound,
      ),
    );

  const mock = (isSound) =>
    target('mock', (faults) => {
      const rows = { a: 0, b: 0 };
      return { write: faults.wrap('write', (keys) => keys.forEach((key) => rows[key]++)) };
    }).operation('transfer', [], ({ write }) =>
      (isSound ? [['a', 'b']] : [['a'], ['b']]).forEach((keys) => write(keys)),
    );

  const promised = (isSound) =>
    target('promised', () => ({ rows: Promise.resolve([]) })).operation('add', [], async (subject, faults) => {
      if (isSound) faults.point('check');
      (await subject.rows).push(0);
      if (!isSound) faults.point('check');
    });

  const bound = (isSound) =>
    target('bound', () => ({ push: Array.prototype.push.bind([]) })).operation('add', [], ({ push }, faults) => {
      if (!isSound) push(0);
      faults.point('check');
      if (isSound) push(0);
    });

  test.each([
    ['free', limiter],
    ['WeakMap', tags],
    ['rows', mock],
    ['this', bound],
    ['Promise', promised],
  ])('its line, with %s, finds the bug and passes a sound twin', async (name, spec) => {
    const names = await offeredNames(spec(false));
    expect(names).toEqual([name]);
    expect(kindsOf(await quickly(spec(false).reveal(...names), { runs: 2 }))).toEqual(['changed']);
    expect((await quickly(spec(true).reveal(...names), { runs: 2 })).status).toBe('passed');
  });

  test('a closure that ends each step as it began has none', async () => {
    expect(await findingsOf(limiter(true))).toEqual([]);
  });

  test('nor has what the view shows anyway, what all subjects share, or a target with an observer', async () => {
    let calls = 0;
    const exposed = target('exposed', () => {
      const items = [];
      return { items, add: () => items.push(Math.sign(++calls)) };
    }).operation('add', [], (subject, faults) => {
      faults.point('check');
      subject.add();
    });
    expect(await findingsOf(exposed)).toEqual([]);
    expect(
      await findingsOf(
        mock(false)
          .observe(() => 0)
          .guarantee('basic'),
      ),
    ).toEqual([]);
  });

  test('a name that matches nothing gets a note', async () => {
    expect((await quickly(mock(true).reveal('row'), { runs: 1 })).notes).toEqual([
      expect.stringContaining('no variable "row"'),
    ]);
  });

  test('a native handle has it', async () => {
    const holding = target('port', () => ({ port: new MessageChannel().port1 }))
      .operation('send', [], (_subject, faults) => faults.point('check'))
      .teardown(({ port }) => port.close());
    expect((await quickly(holding, { runs: 1 })).gaps).toMatchObject([
      { code: 'unseen-state', message: expect.stringContaining('MessagePort') },
    ]);
  });

  test('weak collections are as they were after a check', async () => {
    const before = [Reflect.get(WeakMap.prototype, 'set'), Reflect.get(WeakSet.prototype, 'add')];
    await quickly(tags(true).reveal('WeakMap'), { runs: 1 });
    expect([Reflect.get(WeakMap.prototype, 'set'), Reflect.get(WeakSet.prototype, 'add')]).toEqual(before);
  });
});

describe('constant-state', () => {
  const set = target('set', () => new Set()).operation('add', [], (subject, faults) => {
    subject.add(subject.size);
    faults.point('check');
  });

  test('an observer that sees nothing has it, unless the claim compares no states', async () => {
    expect(await findingsOf(set.observe(JSON.stringify))).toEqual(['constant-state']);
    expect(await findingsOf(set.observe(() => {}))).toEqual(['constant-state']);
    expect(await findingsOf(set.observe(JSON.stringify).guarantee('basic'))).toEqual([]);
    expect(await findingsOf(set)).toEqual(['changed']);
  });

  test('a swallowed write to an empty mock has it, and its line finds the bug', async () => {
    const saving = (write) =>
      target('saving', () => ({ calls: [] })).operation('save', [], (subject, faults) => {
        try {
          write(subject, faults)('row');
        } catch {}
      });
    expect(await findingsOf(saving((_subject, faults) => faults.wrap('write', () => {})))).toEqual(['constant-state']);
    const recording = (subject, faults) =>
      faults.wrap('write', (...args) => subject.calls.push(args), { when: 'before' });
    expect(await findingsOf(saving(recording))).toEqual(['swallowed']);
  });

  test('neither a sound lock that counts its uses has it, nor a retry', async () => {
    const lock = target('lock', () => ({ held: false, uses: 0 }))
      .operation('run', [], (subject, faults) => {
        Object.assign(subject, { held: true, uses: subject.uses + 1 });
        try {
          faults.wrap('job', () => {})();
        } finally {
          subject.held = false;
        }
      })
      .observe(({ held }) => held);
    const retrying = list(({ audit }) => {
      try {
        audit();
      } catch {
        audit();
      }
    });
    expect([await findingsOf(lock), await findingsOf(retrying)]).toEqual([[], []]);
  });
});

test('changed-argument comes with its steps, and its line finds the bug', async () => {
  const discount = (isSound, options) =>
    target('prices', () => ({})).operation(
      'discount',
      [fc.array(small)],
      (_subject, prices, faults) => {
        const cut = faults.wrap('cut', (price) => price - 1);
        if (isSound) prices.splice(0, prices.length, ...prices.map(cut));
        else prices.forEach((price, index) => (prices[index] = cut(price)));
      },
      options,
    );
  const { gaps, operations } = await quickly(discount(false));
  expect([gaps, operations.discount.observed]).toMatchObject([
    [{ code: 'changed-argument', steps: [{ args: [[0, 0]] }] }],
    'strong',
  ]);
  expect(await findingsOf(discount(false, { keepsArguments: true }))).toEqual(['changed']);
  expect(await findingsOf(discount(false, { keepsArguments: true, guarantee: 'basic' }))).toEqual(['changed']);
  expect(await findingsOf(discount(true, { keepsArguments: true }))).toEqual([]);
});

test('an operation that returns an iterator has the gap unread-result', async () => {
  const { gaps } = await quickly(list(auditsFirst).operation('keys', [], ({ items }) => items.keys()));
  expect(gaps).toMatchObject([{ code: 'unread-result', operation: 'keys' }]);
});

describe('an invariant that gives no boolean', () => {
  const counted = (holds) =>
    target('counted', () => ({ items: [], size: 0 }))
      .operation('push', [], (subject, faults) => {
        subject.size++;
        faults.point('make');
        subject.items.push(1);
      })
      .invariant('counts its items', holds)
      .guarantee('basic');
  const giving = (wrong) => counted(({ items, size }) => items.length === size || wrong);

  test.each([null, 0, '', Number.NaN])('fails by %o where clean runs give true', async (wrong) => {
    expect(await findingsOf(giving(wrong))).toEqual(['invariant']);
  });

  test('is a gap with steps by undefined', async () => {
    const { status, gaps } = await quickly(giving(undefined));
    expect([status, gapsOf({ gaps }), textOf(gaps[0].steps)]).toEqual(['passed', ['unclear-invariant'], 'push()']);
  });

  test.each([
    [1, 0],
    [true, 'too few'],
    [undefined, new Error('too few')],
  ])('is a gap where %o turns into %o', async (right, wrong) => {
    expect(await findingsOf(counted(({ items, size }) => (items.length === size ? right : wrong)))).toEqual([
      'unclear-invariant',
    ]);
  });

  test('is neither if some clean run does not give true, however far from the fault', async () => {
    expect(await findingsOf(counted(() => {}))).toEqual([]);
    expect(
      await findingsOf(
        counted(({ items, size }) => (items.length === size && size < 10) || null),
        { steps: 2 },
      ),
    ).toEqual([]);
  });
});

test('a flag that stays set, behind a when, has the gap ruled-out, and its line finds the bug', async () => {
  const worker = (isSound) =>
    target('worker', () => ({ busy: false }))
      .operation(
        'run',
        [],
        (subject, faults) => {
          subject.busy = !isSound;
          faults.point('job');
          subject.busy = false;
        },
        { when: ({ busy }) => !busy },
      )
      .guarantee('basic');
  expect([await findingsOf(worker(false)), await findingsOf(worker(true))]).toEqual([['ruled-out'], []]);
  expect(await findingsOf(worker(false).invariant('is idle', ({ busy }) => !busy))).toEqual(['invariant']);
});

test('a proxy in a closure that refuses to be read is no crash', async () => {
  const subject = target('guarded', () => {
    const guarded = new Proxy({}, { ownKeys: () => expect.unreachable() });
    return () => guarded;
  }).operation('run', [], (_subject, faults) => faults.point('check'));
  expect((await quickly(subject)).status).toBe('passed');
});

test('a closure that a step makes does not lead the revealed view into what all subjects share', async () => {
  const counting = () => {
    let count = 0;
    return { listeners: [], add: () => count++ };
  };
  const keeping = (shared) => () => shared;
  const subject = target('counter', counting)
    .operation('add', [], ({ add }, faults) => (faults.point('audit'), add()))
    .operation('listen', [], ({ listeners }) => listeners.push(keeping(process)))
    .reveal('count');
  expect(await findingsOf(subject, { runs: 3, steps: 6 })).toEqual([]);
});
