import fs from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { installFileHooks } from '../../../harness/files/hooks.js';
import { createOutside, createSubject, FORMS } from './subject.js';

// As a module does that was loaded before the hooks.
const early = { ...fs };

function stubEnv(name, value) {
  vi.stubEnv(name, value);
  onTestFinished(() => void vi.unstubAllEnvs());
}

describe('the view', () => {
  test('shows names, bytes, modes and links', () => {
    const { at, disk } = createSubject({ text: 'é\n', bytes: Buffer.from([0xff]), 'd/': null, 'd/e/': null });
    fs.writeFileSync(at('__proto__'), 'secret', { mode: 0o000 });
    fs.chmodSync(at('d'), 0o500);
    fs.symlinkSync('d', at('soft'));
    fs.linkSync(at('text'), at('twin'));
    expect(Object.entries(disk.view())).toEqual([
      ['__proto__', { content: 'secret', mode: '000' }],
      ['bytes', Buffer.from([0xff])],
      ['d/', { mode: '500' }],
      ['d/e/', {}],
      ['soft', { linkTo: 'd' }],
      ['text', 'é\n'],
      ['twin', { sameFileAs: 'text' }],
    ]);
    expect(fs.statSync(at('__proto__')).mode & 0o777).toBe(0);
  });

  test.runIf(process.platform === 'linux')('tells apart names that are not UTF-8', () => {
    const { at, disk } = createSubject();
    for (const byte of [0xfe, 0xff]) fs.writeFileSync(Buffer.concat([Buffer.from(at('x')), Buffer.from([byte])]), '');
    expect(Object.keys(disk.view())).toHaveLength(2);
  });

  test('shows what became of the directory itself', () => {
    const { root, disk } = createSubject();
    fs.chmodSync(root, 0o500);
    expect(disk.view()).toEqual({ './': { mode: '500' } });
    fs.rmdirSync(root);
    expect(disk.view()).toEqual({ './': '(removed)' });
  });

  test('holds every directory of the subject', () => {
    const { at, disk, faults } = createSubject({ a: '1', b: '2' });
    fs.renameSync(at('b'), join(faults.directory(), 'b'));
    expect(disk.view()).toEqual({ '<directory>/a': '1', '<directory 2>/b': '2' });
  });

  test('passes no point', async () => {
    const { disk, points } = createSubject({ a: 'text' });
    expect(await points(() => disk.view())).toEqual([]);
  });

  test('refuses a tree that is too large', () => {
    const { at, disk } = createSubject({ sparse: '' });
    fs.truncateSync(at('sparse'), 2 ** 30);
    expect(() => disk.view()).toThrow('With "sparse" the directory holds more than 128 MiB');
  });
});

test('the path and the names from mkdtemp read the same in every subject', () => {
  const { at, root, disk } = createSubject();
  const [first, second] = [fs.mkdtempSync(at('$&-')), fs.mkdtempSync(at('$&-'))];
  fs.rmdirSync(first);
  const paths = [basename(root), first, second, fs.mkdtempSync(at('$&-'))];
  expect(paths.map((path) => disk.anonymize(path))).toEqual([
    '<name of directory>',
    ...[1, 2, 1].map((number) => `<directory>/$&-XXXXX${number}`),
  ]);
});

describe('outside the directory', () => {
  test.each(FORMS)('no call in the %s form is a point', async (_form, call) => {
    const { at, root, points } = createSubject();
    const outside = createOutside();
    fs.symlinkSync(outside, at('out'));
    fs.symlinkSync(join(outside, 'new'), at('dangling'));
    const action = async () => {
      await call('writeFile', join(outside, 'a'), 'text');
      await call('writeFile', `${root}/../${basename(outside)}/a`, 'text');
      await call('writeFile', at('out/a'), 'text');
      await call('writeFile', at('dangling'), 'text');
      await call('stat', `${at('out')}/..`);
      await call('symlink', at('a'), join(outside, 'link'));
      await call('rmdir', await call('mkdtemp', root));
      const fd = fs.openSync(at('out/a'), 'w');
      fs.writeSync(fd, 'text');
      fs.closeSync(fd);
    };
    expect(await points(action)).toEqual([]);
  });

  test('a link that leads out can itself fail, and so can a link within', async () => {
    const { at, sites } = createSubject({ 'd/': null });
    fs.symlinkSync(createOutside(), at('out'));
    fs.symlinkSync('d', at('in'));
    fs.symlinkSync('loop', at('loop'));
    const action = () => {
      fs.unlinkSync(at('out'));
      fs.writeFileSync(at('in/a'), 'text');
      expect(() => fs.statSync(at('loop'))).toThrow('ELOOP');
    };
    expect(await sites(action)).toEqual(['fs.unlink', 'fs.writeFile', 'fs.stat']);
  });

  test('a copy that goes out fails only before it writes', async () => {
    const { at, points } = createSubject({ a: 'text' });
    const outside = join(createOutside(), 'a');
    expect(await points(() => [fs.copyFileSync(at('a'), outside), fs.copyFileSync(outside, at('b'))])).toEqual([
      'fs.copyFile: EACCES, EMFILE',
      'fs.copyFile: EACCES, EMFILE, ENOSPC, EIO',
    ]);
  });

  test("another subject's directory is not this one's", async () => {
    const [one, other] = [createSubject(), createSubject()];
    expect(await one.points(() => fs.writeFileSync(other.at('a'), 'text'))).toEqual([]);
  });

  test('removal follows no link', async () => {
    const { at, root, disk } = createSubject();
    const outside = createOutside();
    fs.writeFileSync(join(outside, 'a'), 'text');
    fs.symlinkSync(outside, at('out'));
    const replaced = createSubject();
    fs.rmdirSync(replaced.root);
    fs.symlinkSync(outside, replaced.root);
    disk.dispose();
    replaced.disk.dispose();
    await nextTurn();
    expect([fs.existsSync(root), fs.existsSync(replaced.root), fs.readdirSync(outside)]).toEqual([false, false, ['a']]);
  });
});

describe('its life', () => {
  test('each directory is empty and has a new path, under PANIC_CHECK_TMP', () => {
    const home = fs.realpathSync(createOutside());
    stubEnv('PANIC_CHECK_TMP', home);
    const first = createSubject({ 'd/': null, 'd/a': 'text' });
    fs.chmodSync(first.at('d'), 0o000);
    first.disk.dispose();
    const second = createSubject();
    expect([dirname(second.root), second.disk.view(), fs.existsSync(first.root)]).toEqual([home, {}, false]);
  });

  test.each([
    ['spells the place in another way', (other) => other, 'other'],
    ['fails', (other) => fs.readFileSync(other), 'place'],
  ])("its path is a real one where the system's own realpath %s", (_how, native, expected) => {
    const homes = { place: fs.realpathSync(createOutside()), other: fs.realpathSync(createOutside()) };
    stubEnv('PANIC_CHECK_TMP', homes.place);
    installFileHooks();
    const spy = vi.spyOn(fs.realpathSync, 'native').mockImplementation(() => native(homes.other));
    onTestFinished(() => spy.mockRestore());
    expect(dirname(createSubject().root)).toBe(homes[expected]);
  });

  test('a call under way is awaited, and calls that wait never start', async () => {
    const { at, root, disk } = createSubject();
    const first = fs.promises.open(at('a'), 'w');
    void fs.promises.mkdir(at('d/e'), { recursive: true });
    disk.dispose();
    await first;
    for (let turn = 0; turn < 5; turn++) await fs.promises.stat(dirname(root));
    expect(fs.existsSync(root)).toBe(false);
  });

  test('a place that cannot hold it ends the check with the cure', () => {
    const { faults, injector } = createSubject();
    stubEnv('PANIC_CHECK_TMP', join(createOutside(), 'missing'));
    expect(() => faults.directory()).toThrow('Set PANIC_CHECK_TMP to a directory that you can write to.');
    expect(injector.refusal.code).toBe('usage');
  });
});

describe('the audit', () => {
  test('accepts changes by calls that were seen', async () => {
    const { at, disk } = createSubject({ a: 'text' });
    const conclude = disk.audit();
    const calls = [fs.promises.cp(at('a'), at('b')), fs.promises.rm(at('a'))];
    fs.mkdirSync(at('d'));
    await Promise.all(calls);
    expect(conclude).not.toThrow();
  });

  test('does not fail the call that makes the tree too large', async () => {
    const { at, disk } = createSubject({ sparse: '' });
    disk.audit();
    await expect(fs.promises.truncate(at('sparse'), 2 ** 30)).resolves.toBeUndefined();
    expect(() => disk.audit()).toThrow('more than 128 MiB');
  });

  test.each([
    ['alone', (hidden) => hidden()],
    ['before a call', (hidden, seen) => [hidden(), seen()]],
    ['after a call', (hidden, seen) => [seen(), hidden()]],
  ])('finds a change that was not seen, %s', (_when, step) => {
    const { at, disk } = createSubject({ a: 'text' });
    const conclude = disk.audit();
    step(
      () => early.unlinkSync(at('a')),
      () => fs.writeFileSync(at('b'), 'text'),
    );
    expect(conclude).toThrow(/^"a" changed in the directory.*fs was captured too early.*panic-check\/register/s);
  });
});

describe('the hooks', () => {
  test('are installed once, also by another copy of the package', async () => {
    const { at, sites } = createSubject();
    const hooked = fs.mkdirSync;
    installFileHooks();
    vi.resetModules();
    const other = (await import('./subject.js')).createSubject();
    expect(fs.mkdirSync).toBe(hooked);
    const action = () => [fs.mkdirSync(at('d')), fs.mkdirSync(other.at('d'))];
    let theirs;
    const ours = await sites(async () => (theirs = await other.sites(action)));
    expect([ours, theirs]).toEqual([['fs.mkdir'], ['fs.mkdir']]);
  });

  test('keep the name and length of each function', () => {
    installFileHooks();
    expect(fs.rename).not.toBe(early.rename);
    expect([fs.rename.name, fs.rename.length]).toEqual([early.rename.name, early.rename.length]);
  });

  test('deliver errors while timers are faked', async () => {
    const { at, fail } = createSubject();
    vi.useFakeTimers();
    onTestFinished(() => void vi.useRealTimers());
    expect((await fail('fs.stat', 'EIO', () => fs.promises.stat(at('a')))).error.code).toBe('EIO');
  });
});
