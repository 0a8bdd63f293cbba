import * as fc from 'fast-check';
import { type AnyTarget, target } from 'panic-check';
import { UndoScope } from './index.js';

const anyEdit = fc.record({ index: fc.nat(3), remove: fc.nat(1), insert: fc.array(fc.nat(9), { maxLength: 2 }) });

// Splices do not commute, so only undoing exactly those that happened, last first, restores the list.
export function editsTarget(Scope: typeof UndoScope): AnyTarget {
  return target('undo scope: edits', () => [0, 1, 2])
    .operation('edit', [fc.array(anyEdit, { maxLength: 4 }), fc.boolean()], (list, edits, keep, faults) =>
      Scope.run((scope) => {
        for (const { index, remove, insert } of edits) {
          const start = Math.min(index, list.length);
          scope.perform(
            faults.wrap('action', () => list.splice(start, remove, ...insert), { when: 'before' }),
            (removed) => list.splice(start, insert.length, ...(removed ?? [])),
          );
          faults.point('body');
        }
        if (keep) scope.keep();
      }),
    )
    .guarantee('strong')
    .defaults({ runs: 50, steps: 6 });
}

// An inverse that fails cannot restore its own part. It must not stop the others, and its error must come out.
export function inversesTarget(Scope: typeof UndoScope): AnyTarget {
  return target('undo scope: failing inverses', () => ({ unreported: 0 }))
    .operation('borrow', [fc.integer({ min: 1, max: 4 })], (errors, count, faults) => {
      const counted = (work: () => void): void => {
        errors.unreported++;
        work();
        errors.unreported--;
      };
      try {
        Scope.run((scope) => {
          for (let opened = 0; opened < count; opened++) {
            scope.perform(
              () => faults.wrap('close', faults.acquire('handle')),
              (close) => counted(close),
            );
            counted(() => faults.point('body'));
          }
        });
      } catch (error) {
        errors.unreported -= error instanceof AggregateError ? error.errors.length : 1;
        throw error;
      }
    })
    .invariant('every error is reported', (errors) => errors.unreported === 0)
    .guarantee('basic')
    .defaults({ runs: 20, steps: 2, schedules: ['once', 'persistent', 'pair'] });
}

export const edits = editsTarget(UndoScope);
export const inverses = inversesTarget(UndoScope);
