import { describe, expect, test } from 'vitest';
import type { Draft } from '../../../harness/draft/draft.js';
import { learn } from '../../../harness/scan/learn.js';
import { LOADER, RETRIER, SHOP, TYPED, UNTYPED } from '../../e2e/scan-modules.js';
import { draftOfPackage, draftOfSource } from './drafts.js';

const operationsOf = ({ operations }: Draft) => operations.map(({ name }) => name);
const reasonFor = ({ skipped }: Draft, method: string) => skipped.find(({ name }) => name === method)?.reason;

describe('a container', () => {
  test.for([
    ['tinyqueue', 'TinyQueue', ['order', 'pop', 'size'], 'push'],
    ['fastpriorityqueue', 'FastPriorityQueue', ['order', 'pop', 'size'], 'add'],
    ['bintrees', 'RBTree', ['forEach', 'has', 'order', 'size', 'unique'], undefined],
    ['js-sdsl', 'OrderedMap', ['entries', 'get', 'order', 'size', 'unique'], undefined],
  ] as const)('of %s gets the rules that it keeps', async ([word, name, rules, losing]) => {
    const { draft, check } = await draftOfPackage(word, name);
    expect(Object.keys(draft.contents!).sort()).toEqual(rules);
    const result = await check();
    expect(result.error).toBeUndefined();
    if (losing) expect(result.operations[losing]!.observed).toBe('none');
  });

  test('is drained by a method with a rare name, and its order is a rule', async () => {
    const source = `export class Line {
      private items: number[] = [];
      constructor(private compare: (a: number, b: number) => number) {}
      add(item: number) {
        const { items } = this;
        for (let at = items.push(item) - 1; at > 0 && this.compare(items[at - 1], item) < 0; at--)
          [items[at - 1], items[at]] = [item, items[at - 1]];
      }
      removeLeast() { return this.items.pop(); }
      size() { return this.items.length; }
    }`;
    const { draft, check } = await draftOfSource('line.ts', source, 'Line');
    expect(draft.contents).toMatchObject({ pop: expect.stringContaining('removeLeast'), order: "'ascending'" });
    expect((await check()).operations.add!.observed).toBe('none');
  });

  test('is not held to a rule that it breaks with no fault', async () => {
    const { draft, spec, check } = await draftOfPackage('quick-lru', 'QuickLRU');
    expect(draft.contents).not.toHaveProperty('capacity');
    expect(spec).toContain('// The rule "capacity" is left out: with no fault');
    expect((await check()).status).toBe('passed');
  });

  test.for([
    ['ByOption', "new ByOption({ order: faults.wrap('order', (a: number, b: number) => a - b) })"],
    ['ByBoolean', '(a: number, b: number) => a < b'],
  ])('with no types, %s gets the comparator that it wants', async ([name, code]) => {
    const { spec, check } = await draftOfSource('lists.js', UNTYPED, name!);
    expect(spec).toContain(code);
    const result = await check();
    expect(result.operations.add!.observed).toBe('none');
  });
});

describe('any other subject', () => {
  test('gets arguments of the declared types for its public methods', async () => {
    const { draft, spec } = await draftOfSource('typed.ts', TYPED, 'Typed');
    expect(operationsOf(draft)).toEqual(['generic', 'union', 'optional', 'rest', 'overloaded', 'inherited']);
    expect(spec).toContain('new Typed<{ id: number }>()');
    expect(spec).toContain("[fc.constantFrom('left', 'right')]");
    expect(spec).toContain("{ onDone: faults.wrap('onDone', () => {}) }");
  });

  test('gets a stand-in for an interface, and overlapping calls if it is async', async () => {
    const { spec } = await draftOfSource('shop.ts', SHOP, 'Till');
    expect(spec).toContain("new Till(faults.methods('bank', { charge: async () => 'a' }))");
    expect(spec).toContain('.overlap(2)');
  });

  test('gets a real Map where it asks for the methods of one', async () => {
    expect((await draftOfSource('loader.ts', LOADER, 'Loader')).spec).toContain("faults.methods('cache', new Map()");
  });

  test('gets room for one job, where it takes a limit', async () => {
    expect((await draftOfPackage('p-limit', 'pLimit')).spec).toContain('pLimit(1)');
    expect((await draftOfPackage('dataloader', 'DataLoader')).spec).toContain('maxBatchSize: 1');
  });

  test('has the state in its closures revealed', async () => {
    expect((await draftOfPackage('redux', 'createStore')).draft.reveal).toContain("'currentState'");
    expect((await draftOfPackage('memoize-one', 'memoizeOne')).draft.reveal).toBe("'cache'");
  });

  test('has the methods skipped that cannot be called validly, each with its reason', async () => {
    const { draft } = await draftOfPackage('generic-pool', 'createPool');
    expect(operationsOf(draft)).toContain('use');
    expect(reasonFor(draft, 'acquire')).toContain('never settles');
    expect(reasonFor(draft, 'release')).toContain('always throws Error: Resource not currently part of this pool');
  });

  test('is no target if nothing in it can fail', async () => {
    const source = 'export class Counter { count = 0; add(step: number): void { this.count += step; } }';
    await expect(draftOfSource('counter.ts', source, 'Counter')).rejects.toThrow('no method calls a function');
  });
});

describe('a check of a draft', () => {
  test('stands where it finds a bug', async () => {
    const { draft, check } = await draftOfSource('shop.ts', SHOP, 'Turns');
    const result = await check();
    expect(result.violations.map(({ kind }) => kind)).toContain('hang');
    expect(learn(draft, result)).toBeUndefined();
  });

  test('leads to a better draft where the subject only keeps trying', async () => {
    const { draft, check } = await draftOfSource('retrier.ts', RETRIER, 'Retrier');
    const lesson = learn(draft, await check()) as { draft: Draft };
    expect(lesson.draft.notes).toEqual(['No function keeps failing here, since start then keeps trying.']);
    expect((await check(lesson.draft)).status).toBe('passed');
  });
});
