import { RefTransaction } from 'panic-check/targets/ref-store';
import { describe } from 'vitest';
import { refTarget } from '../../../targets/ref-store/ref-store.panic.js';
import '../../harness/files/in-memory.js';
import { itCatches } from '../verdicts.js';

/** When one reference fails it releases that one's lock, and forgets the others. */
class OneByOne {
  #parts;

  constructor(store, edits) {
    this.#parts = edits.map((edit) => new RefTransaction(store, [edit]));
  }

  get locked() {
    return this.#parts.flatMap((part) => part.locked);
  }

  prepare() {
    for (const part of this.#parts) part.prepare();
  }

  commit() {
    this.prepare();
    for (const part of this.#parts) part.commit();
  }

  rollBack() {
    for (const part of this.#parts) part.rollBack();
  }
}

describe('ref store twins', () => {
  const twin = refTarget(OneByOne).defaults({ schedules: ['once'] });
  itCatches('a prepare that leaves a lock file', twin, {
    operation: 'prepare',
    kind: 'invariant',
    site: 'fs.open',
    steps: 1,
  });
  itCatches('a commit that leaves a lock file', twin, {
    operation: 'commit',
    kind: 'invariant',
    site: 'fs.rename',
    steps: 1,
  });
});
