import { target } from 'panic-check';
import { expect, test } from 'vitest';
import { createFaults } from '../../../harness/environment/faults.js';
import { Environment } from '../../../harness/environment/environment.js';
import { Simulation } from '../../../harness/environment/simulation.js';
import { auditsFirst, kindsOf, list, quickly } from '../support.js';

const pointsOf = async (use) => {
  const result = await quickly(
    list((_subject, _value, faults) => use(faults)),
    { runs: 1, steps: 1 },
  );
  return result.operations.add.points.map(
    ({ site, call, faults }) => `${site} ${call}${faults > 1 ? ' both ways' : ''}`,
  );
};

test.each([0, 1, 2, 3])('wrap keeps this, name and a length of %i', (length) => {
  function original(...args) {
    return [this, ...args];
  }
  Object.defineProperty(original, 'length', { value: length });
  const wrapped = createFaults(new Environment(new Simulation({}))).wrap('site', original);
  expect([wrapped.name, wrapped.length, wrapped.call('self', 1, 2, 3, 4)]).toEqual([
    'original',
    length,
    ['self', 1, 2, 3, 4],
  ]);
});

test('a wrapped function fails before its body, with the error that its site gives', async () => {
  const caught = new Set();
  const result = await quickly(
    list(({ items }, value, faults) => {
      try {
        faults.wrap('push', () => items.push(value), { error: () => 0 })();
      } catch (error) {
        caught.add(error);
        throw error;
      }
    }),
  );
  expect([result.status, ...caught]).toEqual(['passed', 0]);
});

test('no fault fires in create, in a reader or in a teardown', async () => {
  const calling = target('calling', (faults) => {
    const audit = faults.wrap('audit', () => true);
    audit();
    return { items: [], audit };
  })
    .operation('add', [], (subject) => auditsFirst(subject, 0))
    .observe(({ audit, items }) => audit() && items)
    .invariant('audits', ({ audit }) => audit())
    .teardown(({ audit }) => audit());
  expect(await quickly(calling, { runs: 1, steps: 3 })).toMatchObject({ status: 'passed', faults: 3 });
});

test('methods makes a site of each method, of built-ins and classes with private fields too', async () => {
  class Store {
    #rows = new Map();
    put(key) {
      this.#rows.set(key, this.size());
      return this;
    }
    size() {
      return this.#rows.size;
    }
    async flush() {}
  }
  expect(await pointsOf((faults) => faults.methods('store', new Store()).put(1).put(2).flush())).toEqual([
    'store.flush 1',
    'store.put 1',
    'store.put 2',
  ]);
  expect(await pointsOf((faults) => faults.methods('map', new Map()).get(1))).toEqual(['map.get 1']);
  expect(await pointsOf((faults) => faults.methods('log', Object.freeze({ info() {} })).info())).toEqual([
    'log.info 1',
  ]);
});

test('what lies behind methods is part of the state', async () => {
  const storing = target('storing', (faults) => faults.methods('store', new Map())).operation(
    'put two',
    [],
    (store) => void store.set(store.size, 0).set(store.size, 0),
  );
  expect(kindsOf(await quickly(storing))).toEqual(['changed']);
});

test('each step of an iterable is a point, the last one included', async () => {
  expect(await pointsOf((faults) => [...faults.iterable('rows', [1, 2])])).toEqual(['rows 1', 'rows 2', 'rows 3']);
  async function* rows() {
    yield 1;
  }
  const consume = async (faults) => {
    for await (const row of faults.iterable('rows', rows())) expect(row).toBe(1);
  };
  expect(await pointsOf(consume)).toEqual(['rows 1 both ways', 'rows 2 both ways']);
});

test('a wrapped class still makes its own instances', () => {
  class Row {}
  const Wrapped = createFaults(new Environment(new Simulation({}))).wrap('new', Row);
  expect([new Wrapped() instanceof Wrapped, new Wrapped() instanceof Row]).toEqual([true, true]);
});

test('methods that are to reject still throw where they return no promise', async () => {
  const using = list((_subject, _value, faults) => {
    const store = faults.methods('store', { key: () => 1, get: async () => 2 }, { as: 'rejection' });
    return store.get(store.key());
  });
  expect(await quickly(using, { runs: 1, steps: 1 })).toMatchObject({ status: 'passed', faults: 2 });
});

test('a wrapped async function still looks like one', () => {
  const faults = createFaults(new Environment(new Simulation({})));
  const wrapped = [faults.wrap('job', async () => {}), faults.methods('jobs', { run: async () => {} }).run];
  expect(wrapped.map((fn) => fn[Symbol.toStringTag])).toEqual(['AsyncFunction', 'AsyncFunction']);
});
