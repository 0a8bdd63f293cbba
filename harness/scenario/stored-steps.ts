import { CheckError } from '../base/check-error.js';
import type { Json, Replay, Step, StoredStep } from '../base/result.js';
import type { Description } from '../describe/description.js';
import { capture } from '../state/capture.js';
import { render } from '../state/render.js';
import { Argument } from './argument.js';
import { isPlain } from './copier.js';
import { PlannedStep, type Scenario } from './step.js';

const DEEPEST = 20;

function readable(value: unknown, depth: number): Json {
  if (value === null || typeof value === 'string' || typeof value === 'boolean') return value;
  if (typeof value === 'number' && Number.isFinite(value) && !Object.is(value, -0)) return value;
  if (depth > DEEPEST || !isPlain(value) || '$text' in value) {
    return { $text: render(capture(value, {})).replace(/,?\n\s*([\]}])|\n\s*/g, ' $1') };
  }
  if (Array.isArray(value)) return value.map((item) => readable(item, depth + 1));
  return Object.fromEntries(Object.entries(value).map(([key, field]) => [key, readable(field, depth + 1)]));
}

export function readableSteps(steps: readonly PlannedStep[]): Step[] {
  return steps.map((step) => ({
    operation: step.operation.name,
    args: step.values().map((value) => readable(value, 0)),
  }));
}

/** Values outlast a change of the spec; recipes keep all that an arbitrary knows about shrinking. */
export function storeScenario(
  { random, steps, later }: Scenario,
  { schedule, limited }: Pick<Replay, 'schedule' | 'limited'>,
  by: 'value' | 'recipe',
): Replay {
  const store = (step: PlannedStep): StoredStep => ({
    operation: step.operation.name,
    args: step.args.map((argument) => argument.stored(by)),
    random: step.random,
  });
  return { random, steps: steps.map(store), later: later.map(store), schedule, ...(limited && { limited }) };
}

export function restoreScenario(description: Description, { random, steps, later }: Replay): Scenario {
  const restore = (stored: StoredStep): PlannedStep => {
    const operation = description.operations.find(({ name }) => name === stored.operation);
    if (operation?.arbitraries.length === stored.args.length) {
      const args = stored.args.map((argument, index) => Argument.restored(operation.arbitraries[index]!, argument));
      return new PlannedStep(operation, args, stored.random);
    }
    const change = operation
      ? `now takes ${operation.arbitraries.length} arguments, not ${stored.args.length}`
      : 'is gone';
    throw new CheckError(
      'usage',
      `The steps cannot be replayed: operation "${stored.operation}" of target "${description.name}" ${change}.\n` +
        'Put it back as it was, or run the check again for a new report.',
    );
  };
  return { random, steps: steps.map(restore), later: later.map(restore) };
}
