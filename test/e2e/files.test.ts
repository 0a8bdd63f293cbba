import { once } from 'node:events';
import * as fs from 'node:fs';
import { beforeAll, describe, expect, test } from 'vitest';
import { createProject, NODE } from './project.js';

const FILES = {
  'writers.mjs': `
    import { join } from 'node:path';
    import * as fc from 'fast-check';
    import { target } from 'panic-check';

    export const writer = (name, write) =>
      target(name, (faults) => faults.directory())
        .operation('save', [fc.constantFrom('one', 'other')], (root, text) => write(join(root, 'data'), text));`,
  'captured.cjs': `
    const { writeFileSync } = require('fs');
    module.exports = (path, text) => writeFileSync(path, text);`,
  'imports.panic.mjs': `
    import fs, { writeFileSync } from 'node:fs';
    import * as promises from 'fs/promises';
    import { promisify } from 'node:util';
    import graceful from 'graceful-fs';
    import captured from './captured.cjs';
    import { writer } from './writers.mjs';

    export const named = writer('named', writeFileSync);
    export const namespace = writer('namespace', promises.writeFile);
    export const promisified = writer('promisified', promisify(fs.writeFile));
    export const required = writer('required', captured);
    export const gracefully = writer('graceful-fs', promisify(graceful.writeFile));`,
  'packages.panic.mjs': `
    import { Readable } from 'node:stream';
    import { pipeline } from 'node:stream/promises';
    import { writeFile } from 'atomically';
    import graceful from 'graceful-fs';
    import writeFileAtomic from 'write-file-atomic';
    import { writer } from './writers.mjs';

    export const atomic = writer('write-file-atomic', writeFileAtomic);
    export const atomically = writer('atomically', (path, text) => writeFile(path, text));
    export const stream = writer('graceful-fs stream', async (path, text) => {
      try {
        await pipeline(Readable.from([text]), graceful.createWriteStream(path + '.tmp'));
        graceful.renameSync(path + '.tmp', path);
      } catch (error) {
        graceful.rmSync(path + '.tmp', { force: true });
        throw error;
      }
    });`,
  'listing.panic.mjs': `
    import fs from 'node:fs';
    import { target } from 'panic-check';

    const lister = (name, close) =>
      target(name, (faults) => faults.directory()).operation('list', [], async (root) => {
        const dir = await fs.promises.opendir(root);
        try {
          await fs.promises.stat(root);
        } catch (error) {
          await close(dir);
          throw error;
        }
        await dir.close();
      });

    // What \`await using\` and \`using\` call. A Dir of Node 20 has neither.
    export const awaited = lister('await using', (dir) => (dir[Symbol.asyncDispose] ?? dir.close).call(dir));
    export const plain = lister('using', (dir) => (dir[Symbol.dispose] ?? dir.closeSync).call(dir));
    export const forgetful = lister('forgetful', () => {});`,
  'check.mjs': `
    import { check } from 'panic-check';
    import captured from './captured.cjs';
    import { writer } from './writers.mjs';

    const { status, error } = await check(writer('captured', captured), { seed: 1, runs: 2, steps: 2 });
    console.log(status, error?.message ?? '');`,
  'graceful.test.mjs': `
    import graceful from 'graceful-fs';
    import { check } from 'panic-check';
    import { expect, test } from 'vitest';
    import { writer } from './writers.mjs';

    test('writing in place is caught', async () => {
      const { violations } = await check(writer('graceful-fs', graceful.writeFileSync), { seed: 1, runs: 2, steps: 2 });
      expect(violations).toMatchObject([{ kind: 'changed', site: 'fs.writeFile' }]);
    }, 60_000);`,
  'vitest.config.mjs': `export default { test: { setupFiles: ['panic-check/register'] } };`,
  'slow.panic.mjs': `
    import fs from 'node:fs';
    import { writer } from './writers.mjs';

    export default writer('slow', async (path, text) => {
      fs.writeFileSync(path, text);
      fs.writeSync(2, 'written');
      await new Promise((resolve) => setTimeout(resolve, 500));
    });`,
  'slow.mjs': `
    import { check } from 'panic-check';
    import slow from './slow.panic.mjs';

    process.stdin.on('data', () => process.exit(7));
    await check(slow);`,
};

const QUICKLY = ['--seed', '1', '--runs', '3', '--steps', '2'];

let project;
beforeAll(async () => {
  project = await createProject(FILES, { packages: ['atomically', 'graceful-fs', 'write-file-atomic'] });
});

function emptyTemporary() {
  const TMPDIR = fs.mkdtempSync(project.path('tmp-'));
  const left = () => fs.readdirSync(TMPDIR).filter((name) => name.startsWith('panic-check'));
  return { options: { env: { TMPDIR } }, left };
}

async function findings(spec) {
  const { options, left } = emptyTemporary();
  const { stdout } = await project.panicCheck([spec, ...QUICKLY, '--reporter', 'json'], options);
  expect(left()).toEqual([]);
  const summary = ({ error, violations }) => error?.message ?? violations.map(({ kind, site }) => `${kind} at ${site}`);
  return Object.fromEntries(JSON.parse(stdout).targets.map((result) => [result.target, summary(result)]));
}

describe('the command', () => {
  test('fails fs however it was imported', async () => {
    const names = ['named', 'namespace', 'promisified', 'required', 'graceful-fs'];
    const expected = Object.fromEntries(names.map((name) => [name, ['changed at fs.writeFile']]));
    expect(await findings('imports.panic.mjs')).toEqual(expected);
  });

  test('finds the short write that two packages ignore, and nothing else', async () => {
    expect(await findings('packages.panic.mjs')).toEqual({
      'write-file-atomic': ['swallowed at fs.write'],
      atomically: ['swallowed at fs.write'],
      'graceful-fs stream': [],
    });
  });

  test('takes a Dir that is disposed of as closed', async () => {
    expect(await findings('listing.panic.mjs')).toEqual({
      'await using': [],
      using: [],
      forgetful: ['leak at fs.stat'],
    });
  });

  test('reports the error, the line and the tree', async () => {
    const { code, stdout } = await project.panicCheck(['imports.panic.mjs', ...QUICKLY, '--target', 'required']);
    expect(code).toBe(1);
    for (const part of ['ENOSPC', 'captured.cjs:3', '"data": ""']) expect(stdout).toContain(part);
  });
});

describe('other runners', () => {
  test('importing the package patches nothing', async () => {
    const script = `
      import fs from 'node:fs';
      const before = [fs.rename, fs.promises.rename, fs.renameSync];
      const changed = () => [fs.rename, fs.promises.rename, fs.renameSync].filter((fn) => !before.includes(fn)).length;
      await import('panic-check');
      console.log(changed());
      await import('panic-check/register');
      console.log(changed());`;
    expect((await project.node(['--input-type=module', '--eval', script])).output).toBe('0\n3\n');
  });

  test('an fs that was captured too early is an error, which panic-check/register mends', async () => {
    expect((await project.node(['check.mjs'])).output).toMatch(/^error .*captured too early.*panic-check\/register/s);
    expect((await project.node(['--import', 'panic-check/register', 'check.mjs'])).output).toBe('violated \n');
  });

  test.each(['forks', 'threads'])('vitest takes it as a set-up file, with %s', async (pool) => {
    const { options, left } = emptyTemporary();
    const { code, output } = await project.vitest(['--pool', pool], options);
    expect([code, left()], output).toEqual([0, []]);
  });
});

describe('a directory in use is removed', () => {
  test.each([
    ['a script gets SIGINT', 'script', (child) => child.kill('SIGINT'), 'SIGINT'],
    ['a script gets SIGTERM', 'script', (child) => child.kill('SIGTERM'), 'SIGTERM'],
    ['a script calls process.exit', 'script', (child) => child.stdin.write('\n'), 7],
    ['the command gets Ctrl-C', 'command', (child) => process.kill(-child.pid, 'SIGINT'), expect.anything()],
  ])('when %s', async (_when, kind, end, ending) => {
    const { options, left } = emptyTemporary();
    const running =
      kind === 'script' ? project.run(NODE, ['slow.mjs'], options) : project.panicCheck(['slow.panic.mjs'], options);
    await once(running.child.stderr, 'data');
    expect(left()).toHaveLength(1);
    end(running.child);
    const { code } = await running;
    expect([code ?? running.child.signalCode, left()]).toEqual([ending, []]);
  });
});
