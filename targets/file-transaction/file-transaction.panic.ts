import * as fs from 'node:fs';
import { join } from 'node:path';
import * as fc from 'fast-check';
import { type AnyTarget, type Faults, target } from 'panic-check';
import { FileTransaction, FileTransactionError } from './index.js';

interface Subject {
  root: string;
  last?: FileTransaction;
  /** An error of a commit that names no path. There should never be one. */
  vagueError?: unknown;
}

// Creating a directory for the second time makes the commit fail by itself.
const anyDirectory = fc.constantFrom('docs', 'notes', 'tests');

/** One change of each kind, and a second edit, so that a failure finds one file replaced already. */
async function stage(transaction: FileTransaction, directory: string): Promise<void> {
  fs.appendFileSync(await transaction.edit('a'), '+');
  await transaction.createDirectory(directory);
  await transaction.create(join(directory, 'c'));
  fs.appendFileSync(await transaction.edit('b'), '+');
}

/**
 * Nothing can rename a file back while every rename fails, or remove what was staged when removing is what fails.
 * The transaction must then say so, and `abandon` must finish the job once the disk works again.
 */
async function finishCleanUp({ last }: Subject): Promise<void> {
  if (last?.needsCleanUp) await last.abandon();
}

function readTree(root: string): [string, string | null][] {
  const read = (path: string): string | null => (fs.statSync(path).isFile() ? fs.readFileSync(path, 'utf8') : null);
  const names = fs.readdirSync(root, { recursive: true, encoding: 'utf8' }).sort();
  return names.map((name) => [name, read(join(root, name))]);
}

function namesPath(error: unknown): boolean {
  if (error instanceof AggregateError) return error.errors.every(namesPath);
  return error instanceof FileTransactionError && error.message.includes(error.path);
}

function createTree(faults: Faults): Subject {
  const root = faults.directory();
  for (const name of ['a', 'b']) fs.writeFileSync(join(root, name), name);
  return { root };
}

// Every step passes the same points, so more scenarios would find nothing new.
const SIZE = { runs: 2, steps: 2 };

export function fileTarget(Implementation: typeof FileTransaction): AnyTarget {
  return target('file transaction', createTree)
    .operation('commit', [anyDirectory], async (subject, directory) => {
      await finishCleanUp(subject);
      subject.last = new Implementation(subject.root);
      let isStaged = false;
      try {
        // A fault in the body abandons the transaction; a later one fails its commit.
        await subject.last.run(async (transaction) => {
          await stage(transaction, directory);
          isStaged = true;
        });
      } catch (error) {
        if (isStaged && !namesPath(error)) subject.vagueError = error;
        throw error;
      }
    })
    .observe(async (subject) => {
      await finishCleanUp(subject);
      return { tree: readTree(subject.root), vagueError: subject.vagueError };
    })
    .defaults(SIZE)
    .guarantee('strong');
}

export const fileTransaction = fileTarget(FileTransaction);

async function fill(transaction: FileTransaction, name: string, text: string): Promise<void> {
  const exists = fs.existsSync(join(transaction.root, name));
  fs.writeFileSync(await (exists ? transaction.edit(name) : transaction.create(name)), JSON.stringify({ text }));
}

function parseFiles(root: string): void {
  for (const name of fs.readdirSync(root).filter((each) => each.endsWith('.json')))
    JSON.parse(fs.readFileSync(join(root, name), 'utf8'));
}

/** A crash runs no rollback, so less is claimed: some files may be old and others new. */
export const crashedFileTransaction = target('file transaction, crashed', (faults) => {
  const root = faults.directory();
  fs.writeFileSync(join(root, 'a.json'), '{}');
  return root;
})
  .operation('commit', [fc.string()], (root, text) =>
    new FileTransaction(root).run(async (transaction) => {
      for (const name of ['a.json', 'b.json']) await fill(transaction, name, text);
    }),
  )
  .invariant('each file is whole', parseFiles)
  .restart((root) => root)
  .defaults({ ...SIZE, schedules: ['kill', 'power-cut'] })
  .guarantee('basic');
