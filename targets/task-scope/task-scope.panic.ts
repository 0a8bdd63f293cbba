import * as fc from 'fast-check';
import { type AnyTarget, target } from 'panic-check';
import { Poison } from '../poison/index.js';
import { anyChange, emptyBooks, isBalanced, post, rebalance } from '../poison/poison.panic.js';
import { taskScope } from './index.js';

export function taskScopeTarget(run: typeof taskScope): AnyTarget {
  return (
    target('task scope', (faults) => ({
      shared: new Poison(emptyBooks()),
      audit: faults.wrap('audit', async () => {}),
    }))
      .operation(
        'fan out',
        [fc.array(anyChange, { minLength: 1, maxLength: 3 })],
        ({ shared, audit }, changes, faults) =>
          run(shared, (_books, scope) => {
            for (const change of changes) {
              void scope.spawn((books) => post(books, change, audit));
              faults.point('parent');
            }
          }),
      )
      .operation('hand down', [anyChange], ({ shared, audit }, change) =>
        run(shared, (_books, scope) =>
          scope.spawn(async (books) => {
            await post(books, change, audit);
            void scope.spawn(() => post(books, change, audit));
          }),
        ),
      )
      .invariant('the total is the sum of the changes', ({ shared }) => isBalanced(shared.get()))
      // The tasks of two scopes interleave, so the order of the changes is not promised.
      .observe(({ shared }) => shared.get().changes.toSorted((a, b) => a - b))
      .poison({ isPoisoned: ({ shared }) => shared.isPoisoned, recover: ({ shared }) => shared.recover(rebalance) })
      .guarantee('poison')
      .overlap(2)
      .defaults({ runs: 20, steps: 3 })
  );
}

export const tasks = taskScopeTarget(taskScope);
