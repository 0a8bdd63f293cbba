import type { Task } from '../base/task.js';
import type { Ending } from '../environment/ending.js';
import { stepsOf } from '../run/run-request.js';
import type { Setup } from '../run/setup.js';
import { endingText, Subject } from '../run/subject.js';
import { describeError } from '../state/describe-error.js';
import { CleanFailure } from './clean-failure.js';
import type { CleanStep } from './clean-run.js';

/** Checks a clean step against its postcondition. Reading the model may consume a subject, so it takes two. */
export function* checkPostcondition(setup: Setup, { step, prefix, ended }: CleanStep): Task<void> {
  const { name, postcondition } = step.operation;
  if (postcondition === undefined || ended !== 'returned') return;
  const { model } = setup.description;
  const fail = (about: string, message: string): never => {
    const steps = [...stepsOf(prefix), step];
    throw new CleanFailure(setup.description.name, prefix.random, steps, { kind: 'invariant', about, message });
  };
  const valueOf = (ending: Ending, what: string): unknown =>
    ending.how === 'returned' ? ending.value : fail(what, `${what} ${endingText(ending)}`);

  let before: unknown;
  for (const moment of model ? ['before', 'after'] : ['after']) {
    const subject = new Subject(setup);
    try {
      yield* subject.build(prefix.random, prefix.steps, prefix.length);
      const { value, faults } = subject;
      const run = (): unknown => step.run(value, faults);
      const result = moment === 'after' ? valueOf(yield* subject.call(step.random, run, 'none'), name) : undefined;
      const read = model && valueOf(yield* subject.call(0, () => model(value), 'high'), 'model');
      if (moment === 'before') {
        before = read;
        continue;
      }
      const ending = yield* subject.call(
        0,
        () => postcondition({ before, after: read, args: step.values(), result }),
        'high',
      );
      if (ending.how === 'returned' && ending.value !== false) return;
      const reason = ending.how === 'threw' ? `: ${describeError(ending.error)}` : '';
      fail(`postcondition of ${name}`, `the postcondition of ${step.text} fails${reason}`);
    } finally {
      yield* subject.close();
    }
  }
}
