import { describe, expect, test } from 'vitest';
import { delay, findingsOf, list, quickly, stateless } from '../support.js';

const FEW = { runs: 2, steps: 2 };

function within(promise) {
  let timer;
  const deadline = new Promise((_, reject) => (timer = setTimeout(reject, 20_000, new Error('timed out'))));
  return Promise.race([promise, deadline]).finally(() => clearTimeout(timer));
}

describe('faults.signal()', () => {
  test('is aborted before the call, at a point, and while it waits for a wrapped function or a timer', async () => {
    const moments = new Set();
    const subject = stateless(async (_subject, _value, faults) => {
      const signal = faults.signal();
      const note = (moment) => {
        if (signal.aborted) moments.add(moment);
        signal.throwIfAborted();
      };
      note('before');
      const job = faults.wrap('job', async () => note('at the point'), { as: 'rejection' })();
      await job;
      note('during the job');
      await delay(5000);
      note('during the timer');
    });
    expect(await findingsOf(subject, FEW)).toEqual([]);
    expect([...moments]).toEqual(['before', 'at the point', 'during the job', 'during the timer']);
  });

  test('a call that finishes regardless is sound, and one that stops halfway is not', async () => {
    const spec = (stops) =>
      list(async ({ items, audit }, value, faults) => {
        const signal = faults.signal('cancel');
        audit();
        items.push(value);
        await delay(10);
        if (stops) signal.throwIfAborted();
      });
    expect(await findingsOf(spec(false), FEW)).toEqual([]);
    expect((await quickly(spec(true), FEW)).violations).toMatchObject([
      { kind: 'changed', site: 'cancel', fault: { failure: 'abort' } },
    ]);
  });

  test.each([['always', undefined], ['after a failure', { site: 'job' }], ['never']])(
    'a listener that is left %s',
    async (when, fault) => {
      const subject = stateless(async (_subject, _value, faults) => {
        const [signal, listener] = [faults.signal(), () => {}];
        signal.throwIfAborted();
        signal.addEventListener('abort', listener, { once: true });
        let isDone = false;
        try {
          await faults.wrap('job', async () => {})();
          isDone = true;
        } finally {
          if (when === 'never' || (isDone && when !== 'always')) signal.removeEventListener('abort', listener);
        }
      });
      const found = (await quickly(subject, FEW)).violations.map((each) => [each.kind, each.site, each.fault?.site]);
      expect(found).toEqual(when === 'never' ? [] : [['leak', 'signal', fault?.site]]);
    },
  );

  test('the listener that fetch leaves is no leak', async () => {
    const subject = stateless(async (_subject, _value, faults) =>
      (await fetch('data:,text', { signal: faults.signal() })).text(),
    );
    expect(await findingsOf(subject, { runs: 1, steps: 1 })).toEqual([]);
  });
});

test('a stall finds a wait that the timeout does not cover', async () => {
  const download = (isSound) =>
    stateless(async (_subject, _value, faults) => {
      const http = faults.methods(
        'http',
        { url: () => '', async headers() {}, async body() {} },
        { as: ['rejection', 'stall'] },
      );
      await within(http.headers(http.url()));
      await (isSound ? within(http.body()) : http.body());
    });
  expect((await quickly(download(false), FEW)).violations).toMatchObject([
    { kind: 'hang', site: 'http.body', fault: { failure: 'stall' } },
  ]);
  expect(await findingsOf(download(true), FEW)).toEqual([]);
});

describe('a promise that comes late', () => {
  const ping = (use) =>
    stateless((_subject, _value, faults) =>
      use(faults.wrap('connect', async () => faults.acquire('connection'), { as: 'late' })()),
    );

  test('leaks what nobody waits for any more', async () => {
    expect(
      await findingsOf(
        ping(async (opening) => (await within(opening))()),
        FEW,
      ),
    ).toEqual(['leak']);
    expect(
      await findingsOf(
        ping((opening) => within(opening.then((close) => close()))),
        FEW,
      ),
    ).toEqual([]);
  });

  test('does settle for a call with no timeout', async () => {
    expect(
      await findingsOf(
        ping(async (opening) => (await opening)()),
        FEW,
      ),
    ).toEqual([]);
  });
});
