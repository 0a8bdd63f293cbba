import { CheckError } from '../base/check-error.js';
import { isThenable, type Task } from '../base/task.js';
import { Inconsistency } from '../run/inconsistency.js';
import { type Prefix, stepsOf } from '../run/run-request.js';
import type { Setup } from '../run/setup.js';
import { endingText, Subject } from '../run/subject.js';
import type { PlannedStep } from '../scenario/step.js';
import type { Recording } from './crashes.js';
import { History } from './history.js';

/** Runs steps with no fault, and notes what they do to the disk. Every crash of the last one is built from this. */
export function* recordJournal(setup: Setup, prefix: Prefix, step: PlannedStep, returns: boolean): Task<Recording> {
  const { name } = setup.description;
  setup.trace?.({ prefix, step, later: [] });
  const subject = new Subject(setup);
  try {
    yield* subject.build(prefix.random, [], 0);
    const { disk, clock } = subject.environment;
    if (disk === undefined) {
      throw new CheckError(
        'usage',
        `Target "${name}" has .restart(), but its create makes no directory, so there is no disk to crash.\n` +
          'Keep its files under faults.directory(), or take .restart() out.',
      );
    }
    const ends: Recording['ends'][number][] = [];
    const entries = disk.journal();
    const endStep = (): void => void ends.push({ entries: disk.journal().length, time: clock.elapsed });
    endStep();
    for (const earlier of stepsOf(prefix)) {
      yield* subject.replay([earlier], 1);
      endStep();
    }

    let returnedAt = Infinity;
    const noteReturn = (): void => void (returnedAt = entries.length);
    const run = (): unknown => {
      const result = step.run(subject.value, subject.faults);
      return isThenable(result) ? Promise.resolve(result).then(noteReturn) : noteReturn();
    };
    const ending = yield* subject.call(step.random, run, 'low');
    if (returns && ending.how !== 'returned')
      throw Inconsistency.between(name, `${step.text} returned once, and now ${endingText(ending)}`);
    endStep();
    // A copy, since the teardown is yet to come.
    return { history: new History([...entries], disk.origin), ends, returnedAt };
  } finally {
    yield* subject.close();
  }
}
