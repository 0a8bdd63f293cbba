import { EventEmitter } from 'node:events';
import { createRequire } from 'node:module';
import * as fc from 'fast-check';
import { check, target } from 'panic-check';
import { describe, expect, test, vi } from 'vitest';
import { arm, load, write } from './support.js';

const QUEUE = `exports.Queue = class { push(item) { if (item < 0) throw new RangeError('negative'); } };
  exports.bindAll = (fn) => fn.bind(null);
  exports.fetch = async (item) => { if (item < 0) throw new RangeError('negative'); };`;
write('node_modules/queue/package.json', '{ "dependencies": { "inner": "1" } }');
write('node_modules/queue/index.js', `${QUEUE} exports.make = () => require('inner').make();`);
write('node_modules/inner/index.js', 'exports.make = () => ({ run() {}, then(resolve) { resolve(); } });');
write('node_modules/stubs/index.js', 'exports.stub = () => () => {};');
write('local.js', `exports.make = () => require('./deeper').make();`);
write('deeper/index.js', 'exports.make = () => () => {};');
write('lib/aliased.js', 'exports.stub = () => () => {};');
const require = createRequire(write('helpers.js', 'exports.stub = () => () => {};'));

/** Each point that `body` passes, with a question mark if it is doubtful. */
function pointsIn(body, argument, sites = 'foreign') {
  const run = load(
    `// Try it with require('stubs').
    const queue = require('queue'), local = require('./local.js'), later = () => import('@/lib/aliased');
    const made = { queue: new queue.Queue(), inner: queue.make(), local: local.make() };
    function own() {}
    return function run(f) {\n${body}\n};`,
    { sites },
  );
  using armed = arm();
  void run(argument);
  return armed.points.map((site) => site.replace(' in run', '') + (armed.doubtful.includes(site) ? '?' : ''));
}

describe('who brought a function in', () => {
  test.each([
    ['made.queue.push(1)', 'made.queue.push?'],
    ['new queue.Queue()', 'new queue.Queue?'],
    ['made.inner.run()', 'made.inner.run?'],
    ['made.local()', 'made.local?'],
    ['[1].forEach(made.local)', '(…).forEach?'],
    ['(async () => await made.inner)()', 'await made.inner?'],
    ['new (require("node:events"))().on("a", made.local).emit("a")', '(…).on(…).emit?'],
    ['require("node:assert").ok(1)', 'require(…).ok?'],
    ['if (f) throw new Error()', 'if (f)?'],
  ])('%s is doubtful, except under all', (body, point) => {
    expect(pointsIn(body)).toEqual([point]);
    expect(pointsIn(body, undefined, 'all')).toContain(point.slice(0, -1));
  });

  test('a file that is imported by an alias is a dependency', () => {
    expect(pointsIn('f()', require('./lib/aliased.js').stub())).toEqual(['f?']);
  });

  test.each([
    ['a callback', () => {}],
    ['a bound one', (() => {}).bind(null)],
    ['a proxy', new Proxy(() => {}, {})],
    ['a mock', vi.fn()],
    ['one from a helper', require('./helpers.js').stub()],
    ['one from a package', require('stubs').stub()],
    ['one that a dependency has bound', require('queue').bindAll(() => {})],
  ])('%s that the spec hands in can fail', (_, fn) => {
    expect(pointsIn('f(); const o = { f }; o.f(); [1].map(f)', fn)).toEqual(['f', 'o.f', '(…).map']);
  });

  test.each([
    'new Proxy(own, {})()',
    'new Proxy(own, { apply() {} })()',
    'new Function("")()',
    'require("node:async_hooks").AsyncResource.bind(own)()',
    'new Promise((resolve) => resolve())',
  ])("the code's own cannot: %s", (body) => expect(pointsIn(body)).toEqual([]));

  test('nor can those that a dependency has bound', () => {
    expect(pointsIn('const g = queue.bindAll(own); g()')).toEqual(['queue.bindAll?']);
    expect(pointsIn('new Promise((resolve) => queue.bindAll(resolve)())')).toEqual(['queue.bindAll?']);
  });
});

describe('built-ins', () => {
  test.each([
    ['JSON.parse(f)', '1', 1],
    ['BigInt(f)', '1', 1],
    ['new URL(f)', 'a:b', new URL('a:b')],
    ['new RegExp(f)', 'a', /a/],
    ['decodeURI(f)', 'a', 1],
    ['decodeURIComponent(f)', 'a', 1],
    ['atob(f)', '1234', 1234],
    ['JSON.stringify(f)', { deep: [{ toJSON: () => 1 }] }, 1],
  ])('%s can fail for %o, and not for %o', (body, risky, safe) => {
    expect(pointsIn(body, risky)).toEqual([body.replace('(f)', '')]);
    expect(pointsIn(body, safe)).toEqual([]);
  });

  test.each(['JSON.stringify', 'structuredClone', 'encodeURI', 'encodeURIComponent', 'btoa', 'String.fromCodePoint'])(
    '%s is doubtful for an object, and no site for a primitive',
    (name) => {
      expect(pointsIn(`${name}(f)`, [65])).toEqual([`${name}?`]);
      expect(pointsIn(`${name}(f)`, '65')).toEqual([]);
      expect(pointsIn(`${name}(f)`, '65', 'all')).toEqual([name]);
    },
  );

  test.each([
    ['JSON.stringify({ f, n: 1 })', []],
    ['JSON.stringify({ f, at: new Date() })', ['JSON.stringify?']],
    ['Array.from([null], JSON.stringify)', []],
    ['JSON.parse(JSON.stringify(f))', []],
    ['new RegExp("^" + f)', ['new RegExp?']],
    ['[1, f].map(BigInt)', ['(…).map']],
  ])('%s', (body, points) => expect(pointsIn(body, '1')).toEqual(points));
});

describe('emit', () => {
  const emit = load('return (emitter) => emitter.emit("a");');

  test('fails at a listener, once those before it have run', () => {
    const heard = [];
    const emitter = new EventEmitter().on('a', () => heard.push(1)).once('a', () => heard.push(2));
    using _armed = arm(2);
    expect(() => emit(emitter.on('a', () => heard.push(3)))).toThrow('injected fault');
    expect([heard, emitter.listenerCount('a')]).toEqual([[1], 2]);
  });

  test('is not failed by an async listener', () => {
    expect(
      pointsIn(
        'f.emit("a")',
        new EventEmitter().on('a', async () => {}),
      ),
    ).toEqual([]);
  });
});

describe('in a check', () => {
  const code = load(`const { Queue, fetch } = require('queue'), fs = require('node:fs');
  const queue = new Queue();
  return {
    guard: { broken(s, n) { s.n++; if (n < 0) throw new RangeError(); }, sound(s, n) { if (n < 0) throw new RangeError(); s.n++; } },
    call: { broken(s, n) { s.n++; queue.push(n); }, sound(s, n) { queue.push(n); s.n++; } },
    promise: { async broken(s, n) { s.n++; await fetch(n); }, async sound(s, n) { await fetch(n); s.n++; } },
    report(s, job) { return job().catch((error) => { setTimeout(() => queue.push(1)); throw error; }); },
    send(s, remote) { s.n++; return remote.send().catch((error) => { s.n--; throw error; }); },
    stat: {
      callback(s, undo) {
        s.n++;
        return new Promise((resolve, reject) => fs.stat('.', (error) => (error ? reject(error, (s.n -= undo)) : resolve())));
      },
      promise(s, undo) { s.n++; return fs.promises.stat('.').then(() => {}, (error) => { s.n -= undo; throw error; }); },
    },
  };`);
  const counter = (run, argument = fc.nat(3)) => target('counter', () => ({ n: 0 })).operation('run', [argument], run);
  const checked = (spec, options = {}) => check(spec, { seed: 1, runs: 5, steps: 3, ...options });
  const PASSED = { status: 'passed', gaps: [] };

  describe.each([
    ['guard', 'if (n < 0) in broken'],
    ['call', 'queue.push in broken'],
    ['promise', 'fetch in broken'],
  ])('a doubtful %s', (kind, site) => {
    const { broken, sound } = code[kind];

    test('gives a gap where it would break the claim', async () => {
      expect(await checked(counter(sound))).toMatchObject(PASSED);
      expect(await checked(counter(broken))).toMatchObject({
        status: 'passed',
        gaps: [{ code: 'unconfirmed', site, steps: { length: 1 } }],
        operations: { run: { observed: 'strong' } },
      });
    });

    test('gives a violation once an input or the spec confirms it', async () => {
      const signed = fc.integer({ min: -3, max: 3 });
      for (const spec of [counter(broken, signed), counter(broken).canFail(site), counter(broken).canFail()]) {
        const { violations, gaps } = await checked(spec);
        expect([violations.map((violation) => violation.site), gaps]).toEqual([expect.arrayContaining([site]), []]);
      }
      expect(await checked(counter(sound, signed))).toMatchObject(PASSED);
    });

    test('can be tolerated', async () => {
      expect(await checked(counter(broken).tolerate('unconfirmed', site))).toMatchObject(PASSED);
    });
  });

  test('as the second of a pair, it is named only if pairs were asked for', async () => {
    const spec = counter((s) => code.report(s, async () => {}));
    expect(await checked(spec)).toMatchObject(PASSED);
    const { gaps } = await checked(spec, { schedules: ['once', 'pair'] });
    expect(gaps).toMatchObject([
      { message: expect.stringContaining(".canFail('job in report', 'queue.push in report')") },
    ]);
  });

  test('an async method that is handed in only rejects, also when it is bound', async () => {
    const sending = (send) => checked(counter((s) => code.send(s, { send })));
    expect(await sending((async () => {}).bind(null))).toMatchObject(PASSED);
    expect((await sending(() => Promise.resolve())).violations).toMatchObject([{ fault: { failure: 'throw' } }]);
  });

  test.each([
    ['callback', 'callback'],
    ['promise', 'rejection'],
  ])("Node's I/O with a %s fails through that alone", async (form, failure) => {
    expect(await checked(counter((s) => code.stat[form](s, 1)))).toMatchObject(PASSED);
    expect((await checked(counter((s) => code.stat[form](s, 0)))).violations).toMatchObject([{ fault: { failure } }]);
  });
});
