import fs from 'node:fs';
import { constants } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { describe, expect, test } from 'vitest';
import { createOutside, createSubject, FORMS } from './subject.js';

const FILES = { a: 'old', 'd/': null, 'd/x': 'x', 'd/y': 'y', 'e/': null };
const [uid, gid] = [process.getuid(), process.getgid()];

// Paths start with ./ and are taken from the directory.
const CALLS: [string, unknown[], string][] = [
  ['access', ['./a'], 'EACCES, EIO'],
  ['appendFile', ['./a', 'new'], 'EACCES, EMFILE, ENOSPC, EIO, ENOSPC partway'],
  ['chmod', ['./a', 0o600], 'EACCES, EIO'],
  ['chown', ['./a', uid, gid], 'EACCES, EIO'],
  ['copyFile', ['./a', './b'], 'EACCES, EMFILE, ENOSPC, EIO'],
  ['copyFile', ['./a', './a'], 'EACCES, EMFILE'],
  ['cp', ['./d', './f', { recursive: true }], 'EACCES, EMFILE, ENOSPC, EIO, ENOSPC partway'],
  ['lchown', ['./a', uid, gid], 'EACCES, EIO'],
  ['link', ['./a', './b'], 'EACCES, EIO, ENOSPC'],
  ['lstat', ['./a'], 'EACCES, EIO'],
  ['lutimes', ['./a', 1, 1], 'EACCES, EIO'],
  ['mkdir', ['./f'], 'EACCES, EIO, ENOSPC'],
  ['mkdir', ['./d', { recursive: true }], 'EACCES, EIO'],
  ['mkdir', ['./f/g', { recursive: true }], 'EACCES, EIO, ENOSPC, ENOSPC partway'],
  ['mkdtemp', ['./t-'], 'EACCES, EIO, ENOSPC'],
  ['open', ['./a', 'w'], 'EACCES, EMFILE, EIO'],
  ['open', ['./b', 'wx'], 'EACCES, EMFILE, EIO, ENOSPC'],
  ['open', ['./b', fs.constants.O_CREAT], 'EACCES, EMFILE, EIO, ENOSPC'],
  ['opendir', ['./d'], 'EACCES, EMFILE, EIO'],
  ['readdir', ['./', { recursive: true }], 'EACCES, EMFILE, EIO'],
  ['readFile', ['./a'], 'EACCES, EMFILE, EIO'],
  ['realpath', ['./d/x'], 'EACCES, EIO'],
  ['rename', ['./a', './b'], 'EACCES, EIO, ENOSPC'],
  ['rename', ['./a', './d/x'], 'EACCES, EIO'],
  ['rm', ['./a'], 'EACCES, EIO'],
  ['rm', ['./d', { recursive: true }], 'EACCES, EIO, EIO partway'],
  ['rmdir', ['./e'], 'EACCES, EIO'],
  ['stat', ['./a'], 'EACCES, EIO'],
  ['statfs', ['./a'], 'EACCES, EIO'],
  ['symlink', ['a', './b'], 'EACCES, EIO, ENOSPC'],
  ['truncate', ['./a', 1], 'EACCES, EMFILE, EIO'],
  ['unlink', ['./a'], 'EACCES, EIO'],
  ['utimes', ['./a', 1, 1], 'EACCES, EIO'],
  [
    'writeFile',
    ['./a', Buffer.from('new'), { flush: true }],
    'EACCES, EMFILE, ENOSPC, EIO, ENOSPC partway, EIO at flush',
  ],
  ['writeFile', ['./a', '', { flush: true }], 'EACCES, EMFILE, EIO, EIO at flush'],
  ['writeFile', ['./a', 'n'], 'EACCES, EMFILE, ENOSPC, EIO'],
  ['writeFile', ['./b', ''], 'EACCES, EMFILE, EIO, ENOSPC'],
];

const within = (at, args) => args.map((arg) => (typeof arg === 'string' && arg.startsWith('./') ? at(arg) : arg));
const shapeOf = (error) => ({ ...error, message: error.message, class: error.constructor });

describe.each(FORMS)('the %s form', (_form, call) => {
  test.each(CALLS)('%s %j is one point, with the failures %s', async (name, args, failures) => {
    const { at, points } = createSubject(FILES);
    expect(await points(() => call(name, ...within(at, args)))).toEqual([`fs.${name}: ${failures}`]);
  });

  test.each(CALLS)('%s %j reports each of its failures, and EACCES changes nothing', async (name, args, failures) => {
    for (const failure of failures.split(', ')) {
      const { at, disk, fail, held } = createSubject(FILES);
      const before = disk.view();
      const { error } = await fail(`fs.${name}`, failure, () => call(name, ...within(at, args)));
      const code = failure.split(' ')[0];
      expect(error).toMatchObject({ code, errno: -constants.errno[code], syscall: expect.any(String) });
      expect(held()).toEqual({});
      if (code === 'EACCES') expect(disk.view()).toEqual(before);
    }
  });

  test.each([
    ['access', ['./no/a']],
    ['chmod', ['./no/a', 0o600]],
    ['copyFile', ['./no/a', './b']],
    ['link', ['./no/a', './b']],
    ['mkdir', ['./no/a']],
    ['open', ['./no/a', 'r']],
    ['readdir', ['./no/a']],
    ['readFile', ['./no/a']],
    ['readlink', ['./no/a']],
    ['realpath', ['./no']],
    ['rename', ['./no/a', './b']],
    ['rmdir', ['./no/a']],
    ['stat', ['./no/a']],
    ['symlink', ['a', './no/a']],
    ['truncate', ['./no/a']],
    ['unlink', ['./no/a']],
    ['utimes', ['./no/a', 1, 1]],
    ['writeFile', ['./no/a', 'text']],
  ])("the error of %s differs from Node's own only in its code", async (name, args) => {
    const { at, fail } = createSubject();
    const run = async () => call(name, ...within(at, args));
    const real = shapeOf(await run().catch((error) => error));
    const { error } = await fail(`fs.${name}`, 'EACCES', run);
    const message = real.message.replace('ENOENT: no such file or directory', 'EACCES: permission denied');
    expect(shapeOf(error)).toEqual({ ...real, code: 'EACCES', errno: -constants.errno.EACCES, message, class: Error });
  });

  test.runIf(fs.existsSync('/dev/full'))('ENOSPC is the error that a full device gives', async () => {
    const { at, fail } = createSubject();
    const real = await (async () => call('writeFile', '/dev/full', 'text'))().catch((error) => error);
    const { error } = await fail('fs.writeFile', 'ENOSPC', () => call('writeFile', at('a'), 'text'));
    expect(shapeOf(error)).toEqual({ ...shapeOf(real), class: Error });
  });

  test.each([
    ['writeFile', ['./a', 'four'], 'ENOSPC', { a: '' }],
    ['writeFile', ['./b', 'four', { mode: 0o600 }], 'EIO', { b: { content: '', mode: '600' } }],
    ['writeFile', ['./a', '666f7572', 'hex'], 'ENOSPC partway', { a: 'fo' }],
    ['appendFile', ['./a', 'four'], 'ENOSPC partway', { a: 'oldfo' }],
    ['appendFile', ['./a', 'four', { flush: true }], 'EIO at flush', { a: 'oldfour' }],
    ['copyFile', ['./d/x', './a'], 'ENOSPC', { a: undefined }],
    ['cp', ['./d/x', './a'], 'EIO', { a: undefined }],
    ['cp', ['./d/x', './a', { force: false }], 'EIO', {}],
    ['mkdir', ['./f/g', { recursive: true, mode: 0o755 }], 'ENOSPC partway', { 'f/': {} }],
    ['rm', ['./d', { recursive: true }], 'EIO partway', { 'd/x': undefined }],
  ])('%s %j with %s leaves %j', async (name, args, failure, changes) => {
    const { at, disk, fail } = createSubject(FILES);
    const before = disk.view();
    await fail(`fs.${name}`, failure, () => call(name, ...within(at, args)));
    expect(disk.view()).toEqual({ ...before, ...changes });
  });

  test('a failed flush is an error of fsync', async () => {
    const { at, fail } = createSubject();
    const { error } = await fail('fs.writeFile', 'EIO at flush', () =>
      call('writeFile', at('a'), 'text', { flush: true }),
    );
    expect([error.message, error.syscall, error.path]).toEqual(['EIO: i/o error, fsync', 'fsync', undefined]);
  });

  test.each([
    ['a boolean', (path) => !path.endsWith('z')],
    ['an array or null', (path) => path.match(/[^z]$/)],
  ])('a recursive copy that fails partway misses a file that its filter wanted with %s', async (_what, filter) => {
    const { at, fail } = createSubject({ ...FILES, 'd/z': 'z' });
    const { error } = await fail('fs.cp', 'ENOSPC partway', () =>
      call('cp', at('d'), at('f'), { recursive: true, filter }),
    );
    expect(error.code).toBe('ENOSPC');
    expect(fs.readdirSync(at('f'))).toEqual([expect.stringMatching(/^[xy]$/)]);
  });

  test.each([
    ['writeFile', ['./a', 'four', { flag: 'wx' }]],
    ['copyFile', ['./d/x', './a', fs.constants.COPYFILE_EXCL]],
  ])('%s meets a real error before it can run out of space', async (name, args) => {
    const { at, disk, fail } = createSubject(FILES);
    const { error } = await fail(`fs.${name}`, 'ENOSPC', () => call(name, ...within(at, args)));
    expect([error.code, disk.view().a]).toEqual(['EEXIST', 'old']);
  });

  test('a disk that stays full refuses new data and names, and allows the clean-up', async () => {
    const { at, fail } = createSubject(FILES);
    const codes = [];
    const attempt = async (...args) => {
      try {
        await call(...args);
        codes.push('ok');
      } catch (error) {
        codes.push(error.code);
      }
    };
    const fd = fs.openSync(at('open'), 'w');
    const action = async () => {
      await attempt('writeFile', at('b'), 'text');
      await attempt('mkdir', at('f'));
      await attempt('appendFile', at('a'), 'text');
      await attempt('rename', at('d/x'), at('a'));
      await attempt('unlink', at('b'));
      fs.closeSync(fd);
    };
    expect(await fail('fs.writeFile', 'ENOSPC partway', action, 'persistent')).toEqual({ value: undefined });
    expect(codes).toEqual(['ENOSPC', 'ENOSPC', 'ENOSPC', 'ok', 'ok']);
  });
});

test.each(FORMS.slice(1))('the %s form gives what it gives outside a check', async (_form, call) => {
  const run = async (at) => {
    const calls = [
      ['mkdir', ['./d/e', { recursive: true }]],
      ['writeFile', ['./d/a', '6869', 'hex']],
      ['writeFile', ['./d/a', 'never', { signal: AbortSignal.abort() }]],
      ['symlink', ['missing', './link']],
      ['readFile', ['./d/a']],
      ['readFile', ['./d']],
      ['readdir', ['./', { recursive: true }]],
      ['readlink', ['./link', 'buffer']],
      ['realpath', ['./link']],
      ['stat', ['./link', { throwIfNoEntry: false }]],
      ['chmod', ['./d/a', 'not a mode']],
      ['rm', ['./d']],
      ['rm', ['./missing']],
      ['rm', ['./link']],
      ['symlink', ['d', './link']],
      ['rm', ['./link/', { recursive: true }]],
      ['readdir', ['./', { recursive: true }]],
      ['rm', ['./d', { recursive: true }]],
      ['readdir', ['./']],
    ];
    const outcomes = [];
    for (const [name, args] of calls) outcomes.push(await call(name, ...within(at, args)).catch(shapeOf));
    return JSON.stringify(outcomes).replaceAll(at('.'), '');
  };
  const outside = createOutside();
  expect(await run(createSubject().at)).toBe(await run((name) => join(outside, name)));
});

test('a path may be a Buffer, a URL or relative', async () => {
  const { at, sites } = createSubject(FILES);
  const relative = `${'../'.repeat(20)}${at('a')}`;
  const paths = [Buffer.from(at('a')), pathToFileURL(at('a')), relative];
  expect(await sites(() => paths.map((path) => fs.statSync(path)))).toEqual(['fs.stat', 'fs.stat', 'fs.stat']);
});

test('realpath.native is a point, and exists is none', async () => {
  const { at, sites } = createSubject(FILES);
  const action = async () => {
    expect([fs.realpathSync.native(at('a')), await promisify(fs.realpath.native)(at('a'))]).toEqual([at('a'), at('a')]);
    const exists = promisify(fs.exists);
    expect([fs.existsSync(at('a')), await exists(at('a')), await exists(at('b'))]).toEqual([true, true, false]);
  };
  expect(await sites(action)).toEqual(['fs.realpath', 'fs.realpath']);
});

test('bad arguments are refused as Node refuses them', async () => {
  const { at, points } = createSubject(FILES);
  await points(async () => {
    expect(() => fs.writeFile(at('a'), 'text')).toThrow('must be of type function');
    expect(() => fs.writeFile(at('a'), 7, () => {})).toThrow('"data" argument');
    expect(() => fs.readFileSync(at('a\0'))).toThrow('null bytes');
    await expect(fs.promises.writeFile(at('a'), 7)).rejects.toThrow('"data" argument');
    expect(await fs.promises.readFile(at('a'), 'utf8')).toBe('old');
  });
});

test('a call that Node refuses for its kind of file is no point, and closes nothing', async () => {
  const { at, points, held } = createSubject(FILES);
  const [fd, handle] = [fs.openSync(at('a'), 'r+'), await fs.promises.open(at('a'), 'r+')];
  const calls = [
    () => fs.promises.readFile(fd),
    () => fs.promises.copyFile(at('a')),
    () => fs.mkdirSync(fd, { recursive: true }),
    () => fs.fsyncSync(handle),
    () => fs.closeSync(handle),
    () => fs.closeSync(at('a')),
  ];
  const action = async () => {
    for (const call of calls) await expect(async () => call()).rejects.toMatchObject({ code: 'ERR_INVALID_ARG_TYPE' });
  };
  expect([await points(action), held()]).toEqual([[], { 'fs.open': 2 }]);
});

test('an injected error never reaches a callback before the call returns', async () => {
  const { at, fail } = createSubject(FILES);
  const order = [];
  await fail('fs.stat', 'EIO', async () => {
    const called = new Promise((resolve) => fs.stat(at('a'), () => resolve(order.push('callback'))));
    await Promise.resolve();
    order.push('returned');
    await called;
  });
  expect(order).toEqual(['returned', 'callback']);
});

test('concurrent calls take effect and finish in the order in which they were made', async () => {
  const { at } = createSubject();
  const finished = [];
  const calls = [
    fs.promises.writeFile(at('a'), Buffer.alloc(4 << 20)),
    fs.promises.rename(at('a'), at('b')),
    promisify(fs.stat)(at('b')),
  ];
  const values = await Promise.all(calls.map((call, index) => call.finally(() => finished.push(index))));
  expect([finished, values[2].size]).toEqual([[0, 1, 2], 4 << 20]);
});

test.runIf(fs.mkdtempDisposableSync)('removing a disposable directory is a point', async () => {
  const { at, disk, sites } = createSubject();
  const action = async () => {
    fs.mkdtempDisposableSync(at('t-'))[Symbol.dispose]();
    await (await fs.promises.mkdtempDisposable(at('t-'))).remove();
  };
  expect(await sites(action)).toEqual(['fs.mkdtempDisposable', 'fs.rm', 'fs.mkdtempDisposable', 'fs.rm']);
  expect(disk.view()).toEqual({});
});
