import { execFileSync } from 'node:child_process';
import { beforeAll, describe, expect, test } from 'vitest';
import { createProject, NODE } from './project.js';

const FILES = {
  'src/account.js': `export class Account {
  balance = 0;
  pending = 0;
  history = [];
  deposit(json) {
    this.history.push(json);
    this.balance += JSON.parse(json);
  }
  depositCarefully(json) {
    const amount = JSON.parse(json);
    if (amount > 1e9) throw new RangeError('too much');
    this.history.push(json);
    this.balance += Math.abs(amount);
  }
  async sync(remote) {
    const reply = remote.send(this.balance);
    this.pending++;
    await reply;
    this.pending--;
  }
  announce(log) {
    this.balance++;
    // panic-check: nothrow
    log(this.balance);
  }
  export(text) {
    return new URL(text);
  }
}`,
  'account.panic.js': `import { target } from 'panic-check';
import { Account } from './src/account.js';
const account = (name) => target(name, () => new Account());
export const eager = account('eager').operation('deposit', [], (a) => a.deposit('1'));
export const excused = account('excused')
  .operation('deposit', [], (a) => a.deposit('1'), { unless: { 'JSON.parse in Account.deposit': 'basic' } });
export const careful = account('careful')
  .operation('deposit', [], (a) => a.depositCarefully('1'))
  .operation('announce', [], (a) => a.announce(() => {}));
export const remote = account('remote').operation('sync', [], (a) => a.sync({ send: async () => {} }));`,
};

let project;
beforeAll(async () => {
  project = await createProject(FILES);
});

async function results(...args) {
  const { stdout } = await project.panicCheck([
    '--instrument',
    'src/**',
    '--seed',
    '1',
    '--runs',
    '10',
    '--reporter',
    'json',
    ...args,
  ]);
  return Object.fromEntries(JSON.parse(stdout).targets.map((result) => [result.target, result]));
}

describe('with nothing wrapped', () => {
  let found;
  beforeAll(async () => {
    found = await results();
  });

  test('code that writes before it parses is violated, unless that site is excused', () => {
    expect(found.eager.violations).toMatchObject([{ kind: 'changed', writes: [{ code: 'this.history.push(json)' }] }]);
    expect(found.excused.status).toBe('passed');
  });

  test('a foreign promise is also rejected', () => {
    expect(found.remote.violations).toMatchObject([
      { site: 'remote.send in Account.sync', fault: { failure: 'rejection' }, writes: [{ code: 'this.pending++' }] },
    ]);
  });

  test('a pass says what it failed, what it never reached and what was exempt', () => {
    const [{ file, failed, unreached, exemptions }] = found.careful.sites;
    expect([found.careful.status, file, exemptions]).toEqual(['passed', 'src/account.js', 1]);
    expect(failed.map(({ line }) => line)).toEqual([10, 11]);
    expect(unreached.map(({ code }) => code)).toContain('new URL(text)');
    expect(unreached.filter(({ line }) => line > 8 && line < 15)).toEqual([]);
  });

  test('workers do not change the coverage', async () => {
    const sitesIn = (all) => Object.values(all).map(({ sites }) => sites);
    expect(sitesIn(await results('--workers', '2'))).toEqual(sitesIn(await results('--workers', '1')));
  });
});

test('--sites all also fails the calls of built-ins', async () => {
  const { careful } = await results('--target', 'careful', '--sites', 'all');
  expect(careful.violations.map(({ site }) => site)).toEqual(['Math.abs in Account.depositCarefully']);
});

test.each(['text', 'sarif', 'html'])('the %s report shows the throw and the write', async (reporter) => {
  const { stdout } = await project.panicCheck(['--instrument', 'src', '--target', 'eager', '--reporter', reporter]);
  expect(stdout).toContain('this.balance += JSON.parse(json)');
  expect(stdout).toContain('this.history.push(json)');
});

test('a pattern that matches nothing loaded is an error', async () => {
  const { code, stderr } = await project.panicCheck(['--instrument', 'src/**', '--instrument', 'lib/**']);
  expect(code).toBe(2);
  expect(stderr).toContain('lib/**');
});

test('the heap and the maps of this package pass with no exemption', async () => {
  const own = await createProject({
    'own.panic.js': `import * as fc from 'fast-check';
      import { target } from 'panic-check';
      import { BinaryHeap } from 'panic-check/targets/binary-heap';
      import { HashMap } from 'panic-check/targets/hash-map';
      import { SortedMap } from 'panic-check/targets/sorted-map';
      const key = fc.nat(20), compare = (a, b) => a - b;
      const map = (name, create) => target(name, create)
        .operation('set', [key], (map, k) => map.set(k, k))
        .operation('upsert', [key], (map, k) => map.upsert(k, (v = 0) => v + 1))
        .operation('setAll', [fc.array(fc.tuple(key, key), { maxLength: 3 })], (map, entries) => map.setAll(entries))
        .operation('delete', [key], (map, k) => map.delete(k));
      export const heap = target('heap', () => new BinaryHeap(compare))
        .operation('pushAll', [fc.array(key, { maxLength: 3 })], (heap, items) => heap.pushAll(items))
        .operation('retain', [], (heap) => heap.retain((item) => item % 3 > 0))
        .operation('pop', [], (heap) => heap.pop());
      export const hashed = map('hashed', () => new HashMap({ hash: (k) => k % 8, equals: (a, b) => a === b }));
      export const sorted = map('sorted', () => new SortedMap(compare));`,
  });
  const { stdout } = await own.panicCheck([
    '--instrument',
    'panic-check',
    '--seed',
    '1',
    '--runs',
    '15',
    '--reporter',
    'json',
  ]);
  const { targets } = JSON.parse(stdout);
  expect(targets.map(({ status }) => status)).toEqual(['passed', 'passed', 'passed']);
  expect(targets.flatMap(({ sites }) => sites).filter(({ exemptions }) => exemptions > 0)).toEqual([]);
});

async function resultsOf(files, ...args) {
  const own = await createProject(files);
  const { stdout } = await own.panicCheck(['--seed', '1', '--reporter', 'json', ...args]);
  return Object.fromEntries(JSON.parse(stdout).targets.map((result) => [result.target, result]));
}

test('in TypeScript, what the spec hands in can fail, and what the code imports is doubted', async () => {
  const { imported, handedIn } = await resultsOf(
    {
      'tsconfig.json': '{ "compilerOptions": { "paths": { "@/*": ["./*"] } } }',
      'lib/log.ts': 'export function log(): void {}',
      'lib/remote.ts': 'export class Remote { send(): void {} }',
      'app/(shop)/cart.ts': `import { log } from '@/lib/log.js';
        import type { Remote } from '../../lib/remote.js';
        export class Cart {
          items = 0;
          add(): void { this.items++; log(); }
          send(remote: Remote): void { this.items++; remote.send(); }
        }`,
      'cart.panic.ts': `import { target } from 'panic-check';
        import { Cart } from './app/(shop)/cart.js';
        import { Remote } from './lib/remote.js';
        export const imported = target('imported', () => new Cart()).operation('add', [], (cart) => cart.add());
        export const handedIn = target('handedIn', () => new Cart()).operation('send', [], (cart) => cart.send(new Remote()));`,
    },
    '--instrument',
    'app/(shop)',
  );
  expect(imported).toMatchObject({ status: 'passed', gaps: [{ code: 'unconfirmed', site: 'log in Cart.add' }] });
  expect(handedIn).toMatchObject({ violations: [{ site: 'remote.send in Cart.send' }], gaps: [] });
  // As many as any synchronous subject gets.
  expect(imported.scenarios).toBe(100);
});

test("a dependency's rejection that an error path leaves unhandled is uncaught", async () => {
  const { careless, careful } = await resultsOf(
    {
      'report.js': 'export async function report(error) { throw error; }',
      'src/run.js': `import { report } from '../report.js';
        export const careless = (job) => job().catch((error) => { report(new Error('lost')); throw error; });
        export const careful = (job) => job().catch((error) => { report(new Error('lost')).catch(() => {}); throw error; });`,
      'run.panic.js': `import { target } from 'panic-check';
        import * as runs from './src/run.js';
        export default Object.keys(runs).map((name) => target(name, () => ({})).operation('run', [], () => runs[name](async () => {})));`,
    },
    '--instrument',
    'src',
  );
  expect(careless.violations).toMatchObject([{ kind: 'uncaught', site: 'job in careless' }]);
  expect(careful).toMatchObject({ status: 'passed', gaps: [] });
});

test("what the probes remember of a callback is not taken for a subject's hidden state", async () => {
  const { counter } = await resultsOf(
    {
      'src/counter.js': 'export function count(counter) { counter.onCount(); counter.n++; }',
      'counter.panic.js': `import { target } from 'panic-check';
        import { count } from './src/counter.js';
        const create = (label) => ({ n: 0, onCount: () => label });
        export default target('counter', () => create('a')).operation('count', [], (counter) => count(counter));`,
    },
    '--instrument',
    'src',
  );
  expect(counter).toMatchObject({ status: 'passed', gaps: [] });
});

const hasSqlite = execFileSync(NODE, ['-p', 'module.constructor.isBuiltin("node:sqlite")']).includes('true');

test.runIf(hasSqlite)('the calls of node:sqlite can fail', async () => {
  const { loose, inTransaction } = await resultsOf(
    {
      'src/pairs.js': `export function loose(db) {
          const insert = db.prepare('INSERT INTO halves VALUES (?)');
          insert.run(1);
          insert.run(2);
        }
        export function inTransaction(db) {
          db.exec('BEGIN');
          try { loose(db); db.exec('COMMIT'); } catch (error) { db.exec('ROLLBACK'); throw error; }
        }`,
      'pairs.panic.js': `import { DatabaseSync } from 'node:sqlite';
        import { target } from 'panic-check';
        import * as adds from './src/pairs.js';
        function open() { const db = new DatabaseSync(':memory:'); db.exec('CREATE TABLE halves (n)'); return db; }
        export default Object.keys(adds).map((name) => target(name, open)
          .operation('add', [], (db) => adds[name](db))
          .observe((db) => db.prepare('SELECT count(*) AS n FROM halves').get().n));`,
    },
    '--instrument',
    'src',
    '--runs',
    '5',
  );
  expect(loose.violations).toMatchObject([{ kind: 'changed', site: 'insert.run in loose #2' }]);
  expect(inTransaction).toMatchObject({ status: 'passed', gaps: [] });
  expect(inTransaction.operations.add.points).toHaveLength(5);
});
