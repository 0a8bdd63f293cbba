import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { FileTransaction, FileTransactionError } from 'panic-check/targets/file-transaction';
import { afterEach, beforeEach, expect, test } from 'vitest';

let root;
const at = (path) => join(root, path);
const read = (path) => fs.readFileSync(at(path), 'utf8');
const names = () => fs.readdirSync(root, { recursive: true, encoding: 'utf8' }).sort();

beforeEach(() => {
  root = fs.mkdtempSync(join(tmpdir(), 'file-transaction-'));
  fs.writeFileSync(at('a'), 'old a', { mode: 0o600 });
  fs.writeFileSync(at('b'), 'old b');
});
afterEach(() => fs.rmSync(root, { recursive: true }));

async function stageAll(transaction = new FileTransaction(root)) {
  fs.appendFileSync(await transaction.edit('a'), ', edited');
  await transaction.createDirectory('docs');
  fs.writeFileSync(await transaction.create('docs/c'), 'new c');
  fs.writeFileSync(await transaction.edit('b'), 'new b');
  return transaction;
}

function expectUntouched() {
  expect([names(), read('a'), read('b')]).toEqual([['a', 'b'], 'old a', 'old b']);
}

test('edits reach the files only at commit, which keeps modes and leaves nothing else', async () => {
  const transaction = await stageAll();
  expect([read('a'), fs.existsSync(at('docs'))]).toEqual(['old a', false]);
  await transaction.commit();
  await transaction.abandon();
  expect(names()).toEqual(['a', 'b', 'docs', join('docs', 'c')]);
  expect(['a', 'b', 'docs/c'].map(read)).toEqual(['old a, edited', 'new b', 'new c']);
  expect(fs.statSync(at('a')).mode & 0o777).toBe(0o600);
  expect(transaction.needsCleanUp).toBe(false);
});

test('abandoning removes what was staged, also while it is being staged, and ends the transaction', async () => {
  const transaction = new FileTransaction(root);
  await Promise.all([transaction.edit('a'), transaction.create('c'), transaction.abandon()]);
  expectUntouched();
  await expect(transaction.edit('a')).rejects.toThrow('committed or abandoned');
  await expect(transaction.commit()).rejects.toThrow('committed or abandoned');
});

test('a commit that fails at its last file restores all, and names that file', async () => {
  const transaction = await stageAll();
  const staged = await transaction.edit('b');
  fs.unlinkSync(staged);
  fs.mkdirSync(staged);
  const error = await transaction.commit().catch((thrown) => thrown);
  expect(error).toBeInstanceOf(FileTransactionError);
  expect(error).toMatchObject({ path: at('b'), cause: { code: 'ENOTDIR', syscall: 'rename' } });
  expect(error.message).toContain(`Could not commit ${at('b')}`);
  expectUntouched();
});

test.each(['create', 'createDirectory'])('%s never replaces what is there', async (method) => {
  const transaction = new FileTransaction(root);
  await transaction[method]('c');
  await transaction[method]('a');
  await expect(transaction.commit()).rejects.toMatchObject({ path: at('a'), cause: { code: 'EEXIST' } });
  expectUntouched();
});

test('run commits when its body returns and abandons when it throws', async () => {
  const failing = new FileTransaction(root).run(async (transaction) => {
    await stageAll(transaction);
    throw new Error('no');
  });
  await expect(failing).rejects.toThrow('no');
  expectUntouched();
  expect(await new FileTransaction(root).run((transaction) => stageAll(transaction).then(() => 7))).toBe(7);
  expect(read('b')).toBe('new b');
});

test.each([
  ['edit', 'missing', 'ENOENT'],
  ['edit', '.', 'not a regular file'],
  ['create', '../outside', 'it is outside'],
  ['create', 'a', 'noted already'],
  ['createDirectory', './docs', 'noted already'],
])('%s(%j) is refused, and the transaction can go on', async (method, path, message) => {
  const transaction = await stageAll();
  await expect(transaction[method](path)).rejects.toThrow(message);
  await transaction.commit();
  expect(read('b')).toBe('new b');
});
