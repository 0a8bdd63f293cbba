import * as fc from 'fast-check';
import { type AnyTarget, type Faults, target } from 'panic-check';
import { type Change, Changeset, pop, push } from './index.js';

type Stacks = Record<'left' | 'right', number[]>;

interface Edit {
  stack: keyof Stacks;
  /** What to push, or null to pop. A pop from an empty stack fails by itself. */
  item: number | null;
}

const anyEdits = fc.array(
  fc.record({ stack: fc.constantFrom('left', 'right'), item: fc.option(fc.nat(9), { freq: 2 }) }),
  { maxLength: 3 },
);

const membersFor = (stacks: Stacks, edits: Edit[], faults: Faults): (() => Change<number>)[] =>
  edits.map(({ stack, item }) =>
    faults.wrap('member', () => (item === null ? pop(stacks[stack]) : push(stacks[stack], item)), { when: 'before' }),
  );

export function changesetTarget(Implementation: typeof Changeset): AnyTarget {
  return target('changeset', (): Stacks => ({ left: [1], right: [] }))
    .operation('commit', [anyEdits], (stacks, edits, faults) =>
      new Implementation(...membersFor(stacks, edits, faults)).commit(),
    )
    .operation('revert', [anyEdits], (stacks, edits, faults) =>
      new Implementation(...membersFor(stacks, edits, faults)).revert(),
    )
    .operation('commit nested', [anyEdits, anyEdits], (stacks, first, second, faults) =>
      new Implementation(
        () => new Implementation(...membersFor(stacks, first, faults)),
        () => new Implementation(...membersFor(stacks, second, faults)),
      ).commit(),
    )
    .guarantee('strong')
    .defaults({ runs: 40, steps: 6 });
}

export const changeset = changesetTarget(Changeset);
