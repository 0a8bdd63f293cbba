import fs from 'node:fs';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { promisify } from 'node:util';
import { describe, expect, test } from 'vitest';
import { createOutside, createSubject } from './subject.js';

const WRITE = 'fs.write: ENOSPC, EIO, ENOSPC partway, short write';
const data = Buffer.from('abcdefgh');

describe('a short write', () => {
  test.each([
    ['a string', ['abcdefgh'], 'abcd456789'],
    ['a string at a position, in an encoding', ['61626364', 2, 'hex'], '01ab456789'],
    ['a buffer', [data], 'abcd456789'],
    ['a range at a position', [data, 2, 4, 1], '0cd3456789'],
    ['a range given by name', [data, { offset: 4, position: 8 }], '01234567ef'],
    ['a DataView', [new DataView(Uint8Array.from(data).buffer, 4)], 'ef23456789'],
  ])('of %s stores the first half and says so', async (_what, args, stored) => {
    const count = stored.replaceAll(/\d/g, '').length;
    const ways = [
      (handle) => ({ bytesWritten: fs.writeSync(handle.fd, ...args), buffer: args[0] }),
      (handle) => promisify(fs.write)(handle.fd, ...args),
      (handle) => handle.write(...args),
    ];
    for (const write of ways) {
      const { at, disk, fail } = createSubject({ a: '0123456789' });
      const handle = await fs.promises.open(at('a'), 'r+');
      const { value } = await fail('fs.write', 'short write', () => write(handle));
      expect([value.bytesWritten, disk.view().a]).toEqual([count, stored]);
      expect(value.buffer).toBe(args[0]);
    }
  });

  test('of writev cuts across its buffers', async () => {
    const { at, disk, fail } = createSubject({ a: '' });
    const handle = await fs.promises.open(at('a'), 'w');
    const buffers = [Buffer.from('a'), Buffer.from('bcdef')];
    const { value } = await fail('fs.writev', 'short write', () => handle.writev(buffers));
    expect([{ ...value }, disk.view().a]).toEqual([{ bytesWritten: 3, buffers }, 'abc']);
  });

  test('is not offered by the calls that write all or fail, nor for one byte', async () => {
    const { at, points } = createSubject();
    const handle = await fs.promises.open(at('a'), 'w');
    const action = async () => {
      fs.writeFileSync(handle.fd, data);
      await promisify(fs.appendFile)(handle.fd, data, { flush: true });
      await handle.writeFile(data, { flush: true });
      await fs.promises.writeFile(handle, data);
      await handle.write('a');
    };
    expect(await points(action)).toEqual([
      'fs.writeFile: ENOSPC, EIO, ENOSPC partway',
      'fs.appendFile: ENOSPC, EIO, ENOSPC partway, EIO at flush',
      'fs.writeFile: ENOSPC, EIO, ENOSPC partway',
      'fs.writeFile: ENOSPC, EIO, ENOSPC partway',
      'fs.write: ENOSPC, EIO',
    ]);
  });

  test('is followed by ENOSPC on a disk that stays full', async () => {
    const { at, fail } = createSubject();
    const fd = fs.openSync(at('a'), 'w');
    const action = () => fs.writeSync(fd, data, fs.writeSync(fd, data));
    expect((await fail('fs.write', 'short write', action, 'persistent')).error.code).toBe('ENOSPC');
  });
});

test('the methods of a FileHandle are the sites of the same calls on a number', async () => {
  const { at, sites } = createSubject({ a: 'text' });
  const action = async () => {
    const handle = await fs.promises.open(at('a'), 'r+');
    await Promise.all([handle.read(), handle.stat(), handle.chmod(0o600), handle.truncate(), handle.utimes(1, 1)]);
    await Promise.all([handle.readFile(), handle.sync(), handle.datasync(), handle.close()]);
    await expect(handle.sync()).rejects.toMatchObject({ code: 'EBADF' });
  };
  const names = 'open read fstat fchmod ftruncate futimes readFile fsync fdatasync close'.split(' ');
  expect(await sites(action)).toEqual(names.map((name) => `fs.${name}`));
});

test('read and write hand a count and their buffer to a callback with any error', async () => {
  const { at, fail } = createSubject({ a: 'text' });
  const [readable, writable] = [fs.openSync(at('a'), 'r'), fs.openSync(at('a'), 'a')];
  const given = (name, ...args) => new Promise((resolve) => fs[name](...args, (...values) => resolve(values)));
  const buffer = Buffer.alloc(2);
  const failing = (code) => [expect.objectContaining({ code }), 0, buffer];
  expect(await given('write', readable, buffer)).toEqual(failing('EBADF'));
  expect(await given('read', writable, buffer, 0, 2, null)).toEqual(failing('EBADF'));
  expect((await fail('fs.read', 'EIO', () => given('read', readable, { buffer }))).value).toEqual(failing('EIO'));
});

describe('streams', () => {
  const writers = [
    ['of a path', (path) => fs.createWriteStream(path)],
    ['of a FileHandle', async (path) => (await fs.promises.open(path, 'w')).createWriteStream()],
  ];

  test.each(writers)('%s open, write and close at points', async (_what, open) => {
    const { at, points, held } = createSubject({ a: '' });
    const found = await points(async () => pipeline(Readable.from([data]), await open(at('a'))));
    expect([found, held()]).toEqual([['fs.open: EACCES, EMFILE, EIO', WRITE, 'fs.close: EIO'], {}]);
  });

  test.each(writers)('%s make up for a short write', async (_what, open) => {
    const { at, disk, fail } = createSubject({ a: '' });
    await fail('fs.write', 'short write', async () => pipeline(Readable.from([data]), await open(at('a'))));
    expect(disk.view()).toEqual({ a: 'abcdefgh' });
  });

  test('a failed read is the error of its stream', async () => {
    const { at, fail } = createSubject({ a: 'text' });
    const { error } = await fail('fs.read', 'EIO', () => fs.createReadStream(at('a')).toArray());
    expect(error).toMatchObject({ code: 'EIO', syscall: 'read' });
  });

  test('writeFile can be fed by a stream from the same directory', async () => {
    const { at, disk, sites } = createSubject({ a: 'text', b: '' });
    const found = await sites(() => fs.promises.writeFile(at('b'), fs.createReadStream(at('a'))));
    expect([found, disk.view().b]).toEqual([['fs.writeFile', 'fs.open', 'fs.read', 'fs.read'], 'text']);
  });

  test('writeFile that fails partway closes its source', async () => {
    const { at, disk, fail } = createSubject({ a: '' });
    const source = Readable.from(['abcd', 'efgh']);
    const { error } = await fail('fs.writeFile', 'ENOSPC partway', () => fs.promises.writeFile(at('a'), source));
    expect([error.code, disk.view().a, source.destroyed]).toEqual(['ENOSPC', 'ab', true]);
  });

  test('a source that throws a falsy value still fails writeFile', async () => {
    const { at } = createSubject();
    const source = { [Symbol.asyncIterator]: () => ({ next: () => Promise.reject(undefined) }) };
    await expect(fs.promises.writeFile(at('a'), source)).rejects.toBeUndefined();
  });

  test('closing a FileHandle waits for its stream', async () => {
    const { at, disk, held } = createSubject({ a: '' });
    const handle = await fs.promises.open(at('a'), 'w');
    handle.createWriteStream().write('text');
    await handle.close();
    expect([disk.view().a, held()]).toEqual(['text', {}]);
  });
});

describe('resources', () => {
  test('a descriptor, a FileHandle and a Dir are held until they are closed', async () => {
    const { at, root, held, injector } = createSubject({ a: '' });
    const [fd, handle, dir] = [fs.openSync(at('a')), await fs.promises.open(at('a')), fs.opendirSync(root)];
    expect(held()).toEqual({ 'fs.open': 2, 'fs.opendir': 1 });
    fs.close(fd);
    await handle.close();
    await handle.close();
    dir.closeSync();
    expect([held(), injector.ledger.releasedTwice]).toEqual([{}, []]);
  });

  test('a loop over a Dir closes it', async () => {
    const { root, held } = createSubject({ a: '', b: '' });
    for await (const entry of await fs.promises.opendir(root)) if (entry.isFile()) break;
    expect(held()).toEqual({});
  });

  test.runIf(fs.mkstempSync)('mkstemp opens a file', async () => {
    const { at, held } = createSubject();
    const [{ fd }, { handle }] = [fs.mkstempSync(at('t-')), await fs.promises.mkstemp(at('t-'))];
    expect(held()).toEqual({ 'fs.open': 2 });
    fs.closeSync(fd);
    await handle.close();
    expect(held()).toEqual({});
  });

  test('closing a number twice is a double release', () => {
    const { at, injector } = createSubject({ a: '' });
    const fd = fs.openSync(at('a'));
    fs.closeSync(fd);
    expect(() => fs.closeSync(fd)).toThrow('EBADF');
    expect(injector.ledger.releasedTwice).toEqual(['fs.open']);
  });

  test('a number that now stands for a file outside is left alone', async () => {
    const { at, injector, points } = createSubject();
    const outside = join(createOutside(), 'a');
    const fd = fs.openSync(at('a'), 'w');
    fs.closeSync(fd);
    expect(fs.openSync(outside, 'w')).toBe(fd);
    expect(await points(() => [fs.writeSync(fd, data), fs.closeSync(fd)])).toEqual([]);
    expect(injector.ledger.releasedTwice).toEqual([]);
  });

  test('a close that fails is no leak, and may be tried again', async () => {
    const { at, fail, held, injector } = createSubject();
    const fd = fs.openSync(at('a'), 'w');
    const { error } = await fail('fs.close', 'EIO', () => fs.closeSync(fd));
    expect([error.message, held()]).toEqual(['EIO: i/o error, close', {}]);
    fs.closeSync(fd);
    expect(injector.ledger.releasedTwice).toEqual([]);
  });

  test('a FileHandle whose close fails is closed', async () => {
    const { at, fail, held } = createSubject();
    const handle = await fs.promises.open(at('a'), 'w');
    const { error } = await fail('fs.close', 'EIO', () => handle.close());
    expect([error.code, handle.fd, held()]).toEqual(['EIO', -1, {}]);
  });

  test('closing a file that was only read cannot fail', async () => {
    const { at, sites } = createSubject({ a: '' });
    expect(await sites(() => fs.closeSync(fs.openSync(at('a'), 'r')))).toEqual(['fs.open']);
  });

  test('what a subject leaves open is closed with its directory', async () => {
    const { at, disk } = createSubject({ a: '' });
    const [fd, handle] = [fs.openSync(at('a')), await fs.promises.open(at('a'))];
    disk.dispose();
    expect(() => fs.fstatSync(fd)).toThrow('EBADF');
    expect(handle.fd).toBe(-1);
  });
});
