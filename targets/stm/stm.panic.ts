import * as fc from 'fast-check';
import { type AnyTarget, type Faults, target } from 'panic-check';
import { allEnded } from '../locks/locks.panic.js';
import { atomically, type Transaction, type Variable, variable } from './index.js';

interface Bank {
  accounts: Record<'a' | 'b' | 'c', Variable<number>>;
  open: Variable<boolean>;
  authorize: () => Promise<void>;
}

const account = fc.constantFrom('a', 'b', 'c');
const payment = fc.record({ from: account, to: account, amount: fc.integer({ min: 1, max: 12 }) });
type Payment = typeof payment extends fc.Arbitrary<infer T> ? T : never;

function createBank(faults: Faults): Bank {
  return {
    accounts: { a: variable(10), b: variable(10), c: variable(10) },
    open: variable(true),
    authorize: faults.wrap('authorize', async () => {}),
  };
}

/** Calls `between` when the money has left one account and not yet reached the other. */
async function pay(tx: Transaction, bank: Bank, { from, to, amount }: Payment, between: () => unknown): Promise<void> {
  const [source, destination] = [bank.accounts[from], bank.accounts[to]];
  if (tx.read(source) < amount) tx.retry();
  tx.write(source, tx.read(source) - amount);
  await between();
  tx.write(destination, tx.read(destination) + amount);
}

export function stmTarget(run: typeof atomically): AnyTarget {
  const unlessShort = (body: (tx: Transaction) => Promise<void>, faults: Faults): Promise<void> =>
    run(body, (obstacle) => {
      faults.point('control');
      return obstacle === 'retry' ? 'give up' : 'continue';
    });

  return target('software transactional memory', createBank)
    .operation('pay', [payment], (bank, order, faults) =>
      unlessShort((tx) => pay(tx, bank, order, bank.authorize), faults),
    )
    .operation('pay, or else pay offline', [payment], (bank, order, faults) =>
      unlessShort(
        (tx) =>
          tx.or(
            (online) => pay(online, bank, order, () => bank.authorize().catch(() => online.retry())),
            (offline) => pay(offline, bank, order, () => {}),
          ),
        faults,
      ),
    )
    .operation('pay once the bank opens', [payment], async (bank, order) => {
      await run((tx) => tx.write(bank.open, false));
      let opening: Promise<void> | undefined;
      await run(
        async (tx) => {
          if (!tx.read(bank.open)) tx.retry();
          if (tx.read(bank.accounts[order.from]) >= order.amount) await pay(tx, bank, order, bank.authorize);
        },
        () => {
          opening ??= run((tx) => tx.write(bank.open, true));
          return 'continue';
        },
      );
      await opening;
    })
    .operation(
      'race payments',
      [fc.array(payment, { minLength: 2, maxLength: 3 })],
      (bank, orders, faults) =>
        allEnded(orders.map((order) => unlessShort((tx) => pay(tx, bank, order, bank.authorize), faults))),
      // Each payment is a transaction of its own, and the others commit when one fails.
      { guarantee: 'basic' },
    )
    .invariant('money is conserved', ({ accounts: { a, b, c } }) => a.value + b.value + c.value === 30)
    .invariant('no account is overdrawn', ({ accounts }) => Object.values(accounts).every(({ value }) => value >= 0))
    .guarantee('strong')
    .overlap(2)
    .defaults({ runs: 40, steps: 6 });
}

export default stmTarget(atomically);
