import * as fs from 'node:fs';
import { join, resolve } from 'node:path';
import { expect, test } from 'vitest';
import { Selection } from '../../../harness/instrument/selection/patterns.js';
import { requestFromEnvironment, validRequest } from '../../../harness/instrument/selection/request.js';
import { folder, write } from './support.js';

test.each([
  ['src/**', 'src/deep/a.ts', true],
  ['./src/*.{js,ts}', 'src/a.ts', true],
  ['src', 'src/deep/a.cjs', true],
  ['src/', 'src/a.mjs', true],
  ['.', 'src/a.js', true],
  ['src/(a)[1].ts', 'src/(a)[1].ts', true],
  ['../other/*.js', '../other/a.js', true],
  [join(folder, 'src/*.ts'), 'src/a.ts', true],
  ['heap', 'node_modules/heap/lib/a.js', true],
  ['heap', 'node_modules/.pnpm/heap@1/node_modules/heap/a.js', true],
  ['@acme/heap', 'node_modules/@acme/heap/a.js', true],
  ['@acme/*', 'node_modules/@acme/heap/a.js', true],
  ['node_modules/heap/lib/*.js', 'node_modules/heap/lib/a.js', true],
  ['src/a.panic.ts', 'src/a.panic.ts', true],
  ['src/**', 'src/a.panic.ts', false],
  ['src/**', 'src/a.test.ts', false],
  ['src/**', 'src/a.json', false],
  ['**/*.js', 'node_modules/heap/a.js', false],
  ['heap', 'node_modules/heap-js/a.js', false],
  ['heap', 'node_modules/heap/node_modules/other/a.js', false],
])('%s selects %s: %s', (pattern, file, selected) => {
  expect(new Selection([pattern], folder).has(join(folder, file))).toBe(selected);
});

test('a name selects a package that is linked from a workspace', () => {
  const file = write('packages/linked/index.js', '');
  fs.mkdirSync(join(folder, 'node_modules'));
  fs.symlinkSync(join(folder, 'packages/linked'), join(folder, 'node_modules/linked'), 'junction');
  expect([file, join(folder, 'packages/other.js')].map((path) => new Selection(['linked'], folder).has(path))).toEqual([
    true,
    false,
  ]);
});

test.each([
  ['app/(shop)', 'app/(shop)/cart.ts', 'app/shop/cart.ts'],
  ['app/(shop)/**/*.ts', 'app/(shop)/deep/cart.ts', 'app/(shop)/cart.js'],
  ['pages/[id]/', 'pages/[id]/view.ts', 'pages/i/view.ts'],
  ['app/@modal/[...all]/{a,b}', 'app/@modal/[...all]/{a,b}/c.ts', 'app/@modal/[...all]/a/c.ts'],
])('what exists of %s is taken literally', (pattern, file, other) => {
  const paths = [write(file, ''), write(other, '')];
  const selected = (...patterns) => paths.map((path) => new Selection(patterns, folder).has(path));
  expect(selected(pattern)).toEqual([true, false]);
  expect(selected('.', `!${pattern}`)).toEqual([false, true]);
  expect(validRequest([pattern], 'foreign', { patterns: '', sites: '' }, folder).patterns).toEqual([pattern]);
});

test('the harness is never selected, but the targets beside it are', () => {
  const selection = new Selection(['**'], process.cwd());
  expect(selection.has(resolve('harness/faults/wrap.ts'))).toBe(false);
  expect(selection.has(resolve('targets/binary-heap/index.ts'))).toBe(true);
});

test('a pattern with ! takes files away, and is never itself unmatched', () => {
  const selection = new Selection(['src', 'lib', '!lib/old.js', '!none'], folder);
  expect(selection.unmatched([join(folder, 'src/a.js'), join(folder, 'lib/old.js')])).toEqual(['lib']);
});

test('the environment lists patterns with commas, except in braces', () => {
  expect(requestFromEnvironment({})).toBeUndefined();
  expect(
    requestFromEnvironment({ PANIC_CHECK_INSTRUMENT: 'tinyqueue, targets/**/*.{js,ts}', PANIC_CHECK_SITES: 'all' }),
  ).toEqual({
    patterns: ['tinyqueue', 'targets/**/*.{js,ts}'],
    sites: 'all',
  });
});

test.each([
  [{ PANIC_CHECK_INSTRUMENT: 'nowhere/**' }, '"nowhere/**" in PANIC_CHECK_INSTRUMENT is no installed package'],
  [{ PANIC_CHECK_INSTRUMENT: 'tinyqueue', PANIC_CHECK_SITES: 'some' }, 'must be "foreign" or "all"'],
  [{ PANIC_CHECK_SITES: 'all' }, 'PANIC_CHECK_INSTRUMENT must list'],
])('%j is refused', (env, message) => expect(() => requestFromEnvironment(env)).toThrow(message));
