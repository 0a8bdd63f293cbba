// Runs the how-to on both engines, with the changes that its text describes.
import { execFileSync } from 'node:child_process';
import { beforeAll, describe, expect, test } from 'vitest';
import { tokensOf } from '../docs/pages.js';
import { expectExit } from './assertions.js';
import { createProject, NODE } from './project.js';

const block = (title: string) =>
  tokensOf('docs/databases.md', 'code').find(({ text }) => text.startsWith(`// ${title}\n`))!.text;

const hasSqlite = execFileSync(NODE, ['-p', "require('node:module').isBuiltin('node:sqlite')"]).includes('true');

function edited(text: string, ...changes: [string, string][]): string {
  for (const [from] of changes) expect(text).toContain(from);
  return changes.reduce((result, [from, to]) => result.replace(from, to), text);
}

/** The spec again, on the table that it has made. */
const variant = (...changes: [string, string][]) =>
  edited(block('bank.panic.ts'), ['CREATE TABLE', 'CREATE TABLE IF NOT EXISTS'], ...changes);

// All in one process, which starts the engine once.
const CHECK_ALL = `
  import { check, target } from 'panic-check';
  import { db, query } from './engine.js';
  import { useClient } from './client.js';
  const { bare, wrapped } = await import('./bank.panic.js');
  const { wrapped: careless } = await import('./careless.panic.js');
  const { wrapped: unanswered } = await import('./unanswered.panic.js');
  const client = (options) =>
    target('client', async (faults) => {
      await query('UPDATE accounts SET balance = 100');
      return faults.methods('db', db, options);
    })
      .operation('pay', [], useClient)
      .observe(() => query('SELECT * FROM accounts ORDER BY id'))
      .defaults({ runs: 2, steps: 1 });
  const targets = { bare, wrapped, careless, unanswered, shallow: client({}), deep: client({ deep: true }) };
  const results = {};
  for (const [name, each] of Object.entries(targets)) results[name] = await check(each, { seed: 1 });
  process.stdout.write(JSON.stringify(results), () => process.exit());`;

const ENGINES = [
  {
    name: 'PGlite',
    title: 'engine.ts',
    packages: ['@electric-sql/pglite'],
    // It commits half of the work, since it catches the failure of the other half.
    client: `(db) => db.transaction(async (tx) => {
      await tx.query('UPDATE accounts SET balance = balance - 1 WHERE id = 1');
      await tx.query('UPDATE accounts SET balance = balance + 1 WHERE id = 2').catch(() => {});
    })`,
  },
  {
    name: 'node:sqlite',
    title: 'engine.ts, for SQLite',
    packages: [],
    client: `(db) => {
      const add = db.prepare('UPDATE accounts SET balance = balance + ? WHERE id = ?');
      add.run(-1, 1);
      add.run(1, 2);
    }`,
  },
];

for (const { name, title, packages, client } of ENGINES) {
  describe.skipIf(name === 'node:sqlite' && !hasSqlite)(name, () => {
    let results;

    beforeAll(async () => {
      const files = {
        'engine.ts': edited(block(title), ['const db', 'export const db']),
        'bank.ts': block('bank.ts'),
        'bank.panic.ts': block('bank.panic.ts'),
        'careless.ts': edited(block('bank.ts'), ['.catch(() => db.discard())', '']),
        'careless.panic.ts': variant(['./bank.js', './careless.js']),
        'unanswered.panic.ts': variant(["{ as: 'rejection' }", "{ as: 'rejection', when: 'both' }"], [", 'pair'", '']),
        'client.ts': `export const useClient = ${client};`,
        'check-all.ts': CHECK_ALL,
      };
      const project = await createProject(files, { packages });
      const outcome = await project.node(['--import', 'tsx', 'check-all.ts']);
      expectExit(outcome, 0);
      results = JSON.parse(outcome.stdout);
    });

    test('with no transaction, a failed second UPDATE loses money', () => {
      expect(results.bare.violations).toMatchObject([{ site: 'UPDATE', kind: 'changed', fault: { call: 2 } }]);
    });

    test('a transaction passes, with no gap', () => {
      expect(results.wrapped).toMatchObject({ status: 'passed', gaps: [] });
      const sites = results.wrapped.operations.transfer.points.map(({ site }) => site);
      expect(new Set(sites)).toEqual(new Set(['BEGIN', 'UPDATE', 'COMMIT']));
    });

    test('a connection that is kept after a failed ROLLBACK is caught', () => {
      const faults = results.careless.violations.map(({ site, fault }) => `${site}, ${fault.secondSite}`);
      expect(new Set(faults)).toEqual(new Set(['UPDATE, ROLLBACK', 'COMMIT, ROLLBACK']));
    });

    test('a COMMIT whose answer is lost is atomic, and not strong', () => {
      expect(results.unanswered.operations.transfer.observed).toBe('atomic');
      expect(results.unanswered.violations.map(({ site }) => site)).toContain('COMMIT');
    });

    test('what the client hands out is a gap, until it can fail too', () => {
      expect(results.shallow.gaps.map(({ code }) => code)).toContain('unwrapped-result');
      expect(results.deep.status).toBe('violated');
    });
  });
}
