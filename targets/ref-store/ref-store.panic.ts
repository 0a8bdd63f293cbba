import * as fs from 'node:fs';
import { join } from 'node:path';
import * as fc from 'fast-check';
import { type AnyTarget, target } from 'panic-check';
import { type RefEdit, RefStore, RefTransaction } from './index.js';

interface Subject {
  store: RefStore;
  /** A transaction that is prepared. */
  prepared: RefTransaction | undefined;
  /** One that has reported locks that it could not remove. */
  stuck: RefTransaction | undefined;
}

const NAMES = ['main', 'topic'];
const VALUES = ['v1', 'v2'];

const anyValue = fc.oneof({ arbitrary: fc.constantFrom(...VALUES), weight: 3 }, fc.constant(null));
const anyExpectation = fc.oneof({ arbitrary: fc.constant(undefined), weight: 2 }, anyValue);

// Always two, and only the second may be refused: the first is then locked, or moved, when the failure comes.
const anyEdits = fc.tuple(anyValue, anyValue, anyExpectation).map(([first, second, expected]): RefEdit[] => [
  { name: 'topic', value: first },
  { name: 'main', value: second, expected },
]);

/** A caller's duty: to keep a transaction whose error asks for another `rollBack`, and no other. */
function attempt(subject: Subject, transaction: RefTransaction, action: () => void): void {
  try {
    action();
  } catch (error) {
    if (error instanceof AggregateError) subject.stuck = transaction;
    throw error;
  }
}

function finishRollBack(subject: Subject): void {
  subject.stuck?.rollBack();
  subject.stuck = undefined;
}

function locksAreAccountedFor({ store, prepared, stuck }: Subject): boolean {
  const held = (prepared ?? stuck)?.locked ?? [];
  return NAMES.every((name) => fs.existsSync(store.pathOf(name, 'lock')) === held.includes(name));
}

function valuesAreWholeAndLogged({ store }: Subject): boolean {
  return store.names().every((name) => {
    const value = store.read(name)!;
    return VALUES.includes(value) && store.log(name).some(({ to }) => to === value);
  });
}

/** The process that held the locks is gone, so whoever starts next removes them. */
function reopen(directory: string): Subject {
  for (const file of fs.readdirSync(directory)) if (file.endsWith('.lock')) fs.unlinkSync(join(directory, file));
  return { store: new RefStore(directory), prepared: undefined, stuck: undefined };
}

export function refTarget(Implementation: typeof RefTransaction): AnyTarget {
  return target('ref store', (faults): Subject => {
    const store = new RefStore(faults.directory());
    new RefTransaction(store, [{ name: 'main', value: 'v1' }]).commit();
    return { store, prepared: undefined, stuck: undefined };
  })
    .operation(
      'prepare',
      [anyEdits],
      (subject, edits) => {
        finishRollBack(subject);
        const transaction = new Implementation(subject.store, edits);
        attempt(subject, transaction, () => transaction.prepare());
        // Repeating it must do no harm.
        transaction.prepare();
        subject.prepared = transaction;
      },
      // Unlinking is the rollback itself.
      { when: ({ prepared }) => !prepared, unless: { 'fs.unlink': 'basic' } },
    )
    .operation(
      'commit',
      [anyEdits],
      (subject, edits) => {
        finishRollBack(subject);
        const transaction = subject.prepared ?? new Implementation(subject.store, edits);
        subject.prepared = undefined;
        attempt(subject, transaction, () => transaction.commit());
      },
      { guarantee: 'basic' },
    )
    .operation(
      'rollBack',
      [anyEdits],
      (subject, edits) => {
        const earlier = subject.prepared ?? subject.stuck;
        const transaction = earlier ?? new Implementation(subject.store, edits);
        subject.prepared = subject.stuck = undefined;
        attempt(subject, transaction, () => {
          if (!earlier) transaction.prepare();
          transaction.rollBack();
        });
      },
      { guarantee: 'basic' },
    )
    .invariant(
      'each lock has a holder, and each value is whole and logged',
      (subject) => locksAreAccountedFor(subject) && valuesAreWholeAndLogged(subject),
    )
    .restart(reopen)
    .defaults({ runs: 6, steps: 3 })
    .guarantee('strong');
}

export const refStore = refTarget(RefTransaction);
