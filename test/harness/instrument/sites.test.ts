import { EventEmitter } from 'node:events';
import { describe, expect, test, vi } from 'vitest';
import { failpoint } from '../../../harness/failpoint.js';
import { carriesFault } from '../../../harness/faults/injected-fault.js';
import { arm, instrumentation, load, pointsOf, pointsOfAsync } from './support.js';

const foreign = () => 0;
const wrapped = Object.assign(() => 0, { [Symbol.for('panic-check.site')]: 'wrapped' });

function sitesOf(body, argument = foreign, sites = 'foreign') {
  const run = load(`function own() {} class Own {} return function run(f) {\n${body}\n};`, { sites });
  return pointsOf(() => run(argument)).map((site) => site.replace(' in run', ''));
}

describe('foreign sites', () => {
  test.each([
    ['f()', ['f']],
    ['const o = { f }; o.f(); o?.f?.(); o["f"]()', ['o.f', 'o.f #2', 'o[…]']],
    ['f.call(null); f.apply(null, []); Reflect.apply(f, null, [])', ['f.call', 'f.apply', 'Reflect.apply']],
    ['const g = f.bind(null); g()', ['g']],
    ['f`text`', ['f']],
    ['[3, 2].forEach(f)', ['(…).forEach', '(…).forEach']],
    ['Array.from("a", f); "a".replace("a", f)', ['Array.from', '(…).replace']],
    ['["1"].map(BigInt)', ['(…).map']],
    ['const s = "1"; JSON.parse(s); structuredClone([[s]]); BigInt(s)', ['JSON.parse', 'structuredClone', 'BigInt']],
    [
      'const s = "a:b"; new URL(s); decodeURIComponent(s); new RegExp(s)',
      ['new URL', 'decodeURIComponent', 'new RegExp'],
    ],
    ['const { parse } = JSON; parse(String(1))', ['parse']],
    ['if (!f) throw new Error("none")', ['if (!f)']],
    ['if (f) own(); else { throw new Error("none"); }', ['if (f)']],
    ['require("node:fs").statSync(".").isFile()', ['require(…).statSync']],
  ])('%s', (body, sites) => expect(sitesOf(body)).toEqual(sites));

  test.each([
    'own(); new Own(); own.call(1); own.bind(1)(); [1].map(own); [1].map(() => 1); (() => {})()',
    '[].push(f); new Map().set(f, f); Math.floor(1.5); Object.keys({}); [1].map(String); new Error("e"); Date.now()',
    'require("node:fs").existsSync(""); require("node:net").isIP("")',
    'BigInt(0); new RegExp("a"); new Date().toISOString()',
    'clearTimeout(setTimeout(own).unref()); performance.now(); process.hrtime.bigint(); Buffer.from("a").toString()',
    'require("node:path").join("a"); require("node:util").types.isMap(1); new AbortController().abort(); new TextEncoder().encode("")',
    'if (!f) { own(); throw new Error("more than a throw"); }',
    'try { if (f) throw new Error("by itself"); } catch {}',
    'function _classCallCheck(a) { if (!a) throw new TypeError(); } _classCallCheck(1)',
  ])('none in: %s', (body) => expect(sitesOf(body)).toEqual([]));

  test('a foreign class, a proxy and a function bound elsewhere are sites', () => {
    expect(sitesOf('new f()', class {})).toEqual(['new f']);
    expect(sitesOf('f()', new Proxy(foreign, {}))).toEqual(['f']);
    expect(sitesOf('f()', foreign.bind(null))).toEqual(['f']);
  });

  test('a function of another instrumented file is not', () => {
    expect(sitesOf('f()', load('return () => 1;'))).toEqual([]);
  });

  test.each(['foreign', 'all'])('a wrapper and a failpoint count once under %s', (sites) => {
    expect(sitesOf('f(); f.call(1)', wrapped, sites)).toEqual([]);
    expect(sitesOf('f("named")', failpoint, sites)).toEqual(['named']);
  });

  test('a wrapper that is bound or handed to a built-in counts once', () => {
    expect(sitesOf('f.bind(1)(); [1, 2].sort(f)', wrapped)).toEqual([]);
  });

  test('emit is a site only when it has a foreign listener', () => {
    const emitter = new EventEmitter().on('plain', foreign).on('wrapped', wrapped);
    expect(sitesOf('f.on("own", own); f.emit("own"); f.emit("wrapped"); f.emit("none")', emitter)).toEqual([]);
    expect(sitesOf('f.emit("plain")', emitter)).toEqual(['f.emit']);
  });

  test('fake timers are built-ins', () => {
    vi.useFakeTimers();
    const sites = sitesOf('clearTimeout(setTimeout(own)); Date.now(); new Date()');
    vi.useRealTimers();
    expect(sites).toEqual([]);
  });

  test('a callback that was scheduled before the step is a site within it', async () => {
    const later = load('return function run(f) { return Promise.resolve().then(f); };')(foreign);
    expect(await pointsOfAsync(() => later)).toEqual(['Promise.resolve(…).then in run']);
  });
});

test('under all, every call is a site', () => {
  expect(sitesOf('own(); new Own(); Math.floor(1); f()', foreign, 'all')).toEqual([
    'own',
    'new Own',
    'Math.floor',
    'f',
  ]);
});

describe('await', () => {
  const store = load(`return { queue: Promise.resolve(), async own() {}, async wait(promise) { await promise; },
    forward(promise) { return this.wait(promise); }, async within() { await this.queue; await this.wait(this.own()); } };`);

  test('of a promise that was handed in is a site, also when it is handed on', async () => {
    expect(await pointsOfAsync(() => store.wait(Promise.resolve()))).toEqual(['await promise in wait']);
    expect(await pointsOfAsync(() => store.forward(Promise.resolve()))).toEqual(['await promise in wait']);
  });

  test("of the code's own promises and of plain values is not", async () => {
    expect(await pointsOfAsync(() => store.within())).toEqual([]);
    expect(await pointsOfAsync(() => store.wait(1))).toEqual([]);
  });

  test('fails by rejecting', async () => {
    using _armed = arm(1);
    await expect(store.wait(Promise.resolve())).rejects.toThrow('injected fault at await promise in wait');
  });
});

describe('a fault', () => {
  function failed(body) {
    const run = load(`return function run(f, seen) { ${body} };`);
    const seen = [];
    using _armed = arm(1);
    try {
      return { returned: run(() => seen.push('called'), seen), seen };
    } catch (error) {
      return { error, seen };
    }
  }

  test('comes after the arguments and in place of the call', () => {
    expect(failed('f(seen.push("argument"))').seen).toEqual(['argument']);
  });

  test("at a guard throws the guard's own error, known as ours", () => {
    const { error } = failed('if (!f) throw new RangeError("full")');
    expect(error).toEqual(new RangeError('full'));
    expect(carriesFault(error)).toBe(true);
    expect(carriesFault(failed('if (!f) throw "text"').error)).toBe(true);
  });

  test('at a guard that cannot make its error is a plain fault', () => {
    expect(failed('const failure = undefined; if (failure) throw failure.cause').error.name).toBe('InjectedFault');
  });

  test("at a built-in has the class of the built-in's error", () => {
    const { error } = failed('JSON.parse(String(1))');
    expect(error).toBeInstanceOf(SyntaxError);
    expect(carriesFault(error)).toBe(true);
  });
});

describe('names', () => {
  test.each([
    ['class A { m(f) { f(); } } return new A().m', 'f in A.m'],
    ['function A() {} A.prototype.m = function (f) { f(); }; return A.prototype.m', 'f in A.m'],
    ['const g = (f) => [1].forEach(() => f()); return g', 'f in g'],
    ['class A { m = (f) => f(); } return new A().m', 'f in A.m'],
    ['return (f) => f()', 'f in names.js'],
  ])('%s', (source, site) => {
    expect(pointsOf(() => load(source, { name: 'names.js' })(foreign))).toEqual([site]);
  });

  test('outlast edits elsewhere and a new layout', () => {
    expect(sitesOf('own();\n\nconst o = { f };\no\n  .f(1,\n2)')).toEqual(sitesOf('const o = { f }; o.f()'));
  });
});

describe('nothrow', () => {
  test.each([
    ['// panic-check: nothrow\nf(f());\nf.call()', ['f.call']],
    ['f(); // panic-check: nothrow, it only counts\nf.call()', ['f.call']],
    ['/* panic-check: nothrow */ f(); f.call()', ['f.call']],
    ['// panic-check: nothrow\n// because\nif (!f) throw 1;\nf.call()', ['f.call']],
    ['/**\n * panic-check: nothrow\n */\nfunction g() { f(); }\ng(); f.call()', ['f.call']],
    ['function g() { f(); }\n// panic-check: nothrow\ng();\ng()', ['f in g']],
    ['"// panic-check: nothrow"\nf()', ['f']],
  ])('%j', (body, sites) => expect(sitesOf(body)).toEqual(sites));

  test('that stands at nothing is noted', () => {
    load('function g() {\n// panic-check: nothrow\n}', { name: 'stray.js' });
    expect(instrumentation.notes()).toEqual([expect.stringMatching(/exempts nothing \(stray\.js:2\)/)]);
  });
});

describe('coverage', () => {
  const source = `function own() {}
return function run(f, items) {
  f(); items.push(1);
  // panic-check: nothrow
  f();
  if (items.length > 9) { JSON.parse(items[0]); own(); Math.abs(1); }
};`;
  const coverage = (...failed) =>
    instrumentation.coverage(new Set(failed)).find(({ file }) => file.endsWith('covered.js'));

  test('lists what was failed, what was never reached, and the exemptions', () => {
    const run = load(source, { name: 'covered.js' });
    pointsOf(() => run(foreign, []));
    expect(coverage('f in run')).toMatchObject({
      failed: [{ line: 3, column: 3, code: 'f()' }],
      unreached: [{ line: 6, column: 27, code: 'JSON.parse(items[0])' }],
      exemptions: 1,
    });
  });

  test('leaves out calls on what is plainly an array or a map, unless they hand on a callback', () => {
    load(
      `class A { #rows = new Map(); list = []; store = [];
      constructor(store) { this.store = store; }
      run(f) { this.#rows.set(1, 1); this.list.push(f); this.list.map(() => 1); this.list.sort(f); this.store.push(1);
        const words = String(f).split(' '); words.push(this.run.bind(this)); } }`,
      { name: 'plain.js' },
    );
    const { unreached } = instrumentation.coverage(new Set()).find(({ file }) => file.endsWith('plain.js'));
    expect(unreached.map(({ code }) => code)).toEqual(['this.list.sort(f)', 'this.store.push(1)']);
  });

  test('does not carry over to the next check', () => {
    const run = load(source, { name: 'covered.js' });
    pointsOf(() => run(foreign, []));
    coverage('f in run');
    expect(coverage('f in run')).toMatchObject({ failed: [], unreached: { length: 3 } });
  });
});
