import * as fc from 'fast-check';
import { type AnyTarget, type Faults, type Target, target } from 'panic-check';
import type { Books } from '../poison/index.js';
import { anyChange, emptyBooks, isBalanced, post, rebalance } from '../poison/poison.panic.js';
import { Condvar, type Guard, Mutex, RwLock } from './index.js';

const contenders = fc.array(anyChange, { minLength: 1, maxLength: 3 });

const posting =
  (change: number, faults: Faults) =>
  (guard: Guard<Books>): Promise<void> =>
    post(
      guard.value,
      change,
      faults.wrap('audit', async () => {}),
    );

/** Unlike `Promise.all`, it fails only once every task has ended. */
export async function allEnded<T>(tasks: Promise<T>[]): Promise<T[]> {
  await Promise.allSettled(tasks);
  return Promise.all(tasks);
}

function lockTarget<L extends Mutex<Books> | RwLock<Books>>(name: string, create: () => L): Target<L> {
  return target(name, create)
    .invariant('the lock is free', (lock) => !lock.isLocked)
    .invariant('the total is the sum of the changes', (lock) => lock.recover(({ value }) => isBalanced(value)))
    .poison({ isPoisoned: (lock) => lock.isPoisoned, recover: (lock) => lock.recover(({ value }) => rebalance(value)) })
    .guarantee('poison')
    .overlap(2)
    .defaults({ runs: 20, steps: 4 });
}

export function mutexTarget(Implementation: typeof Mutex): AnyTarget {
  return lockTarget('mutex', () => new Implementation(emptyBooks()))
    .operation('lock', [contenders], (mutex, changes, faults) =>
      allEnded(changes.map((change) => mutex.lock(posting(change, faults)))),
    )
    .operation('tryLock', [anyChange], (mutex, change, faults) => mutex.tryLock(posting(change, faults)));
}

export function rwLockTarget(Implementation: typeof RwLock): AnyTarget {
  return (
    lockTarget('read-write lock', () => new Implementation(emptyBooks()))
      .operation('write', [contenders], (lock, changes, faults) =>
        allEnded(changes.map((change) => lock.write(posting(change, faults)))),
      )
      .operation('tryWrite', [anyChange], (lock, change, faults) => lock.tryWrite(posting(change, faults)))
      // `poison` would allow a reader to poison the lock; `strong` does not.
      .operation(
        'read',
        [],
        (lock, faults) => {
          const report = faults.wrap('report', async (total: number) => total);
          return allEnded([
            lock.read(({ value }) => report(value.total)),
            lock.tryRead(({ value }) => report(value.total)),
          ]);
        },
        { guarantee: 'strong' },
      )
  );
}

export function condvarTarget(Implementation: typeof Condvar): AnyTarget {
  return target('condition variable', () => ({
    mutex: new Mutex(emptyBooks()),
    posted: new Implementation(),
    reads: { torn: 0 },
  }))
    .operation('hand over', [anyChange], ({ mutex, posted, reads }, change, faults) => {
      const consumer = mutex.lock(async (guard) => {
        const seen = guard.value.changes.length;
        await posted.waitUntil(guard, ({ changes }) => changes.length > seen);
        if (!isBalanced(guard.value)) reads.torn++;
        faults.point('consume');
      });
      const producer = mutex.lock((guard) => {
        posted.notifyAll();
        return posting(change, faults)(guard);
      });
      return allEnded([consumer, producer]);
    })
    .invariant('no waiter woke to half an update', ({ reads }) => reads.torn === 0)
    .invariant('the lock is free', ({ mutex }) => !mutex.isLocked)
    .poison({
      isPoisoned: ({ mutex }) => mutex.isPoisoned,
      recover: ({ mutex }) => mutex.recover(({ value }) => rebalance(value)),
    })
    .guarantee('poison')
    .defaults({ runs: 10, steps: 4 });
}

export const mutex = mutexTarget(Mutex);
export const rwLock = rwLockTarget(RwLock);
export const condvar = condvarTarget(Condvar);
