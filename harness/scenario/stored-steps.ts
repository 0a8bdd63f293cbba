import * as fc from 'fast-check';
import { CheckError } from '../base/check-error.js';
import type { Json, Replay, Step, StoredArgument, StoredStep } from '../base/result.js';
import type { Description } from '../describe/description.js';
import { capture } from '../state/capture.js';
import { render } from '../state/render.js';
import { Argument } from './argument.js';
import { isPlain } from './copier.js';
import { isLazy, lazyText } from './lazy-value.js';
import { OverlappingSteps } from './overlapping-steps.js';
import { PlannedStep, type Scenario } from './step.js';

const DEEPEST = 20;

function readable(value: unknown, depth: number): Json {
  if (value === null || typeof value === 'string' || typeof value === 'boolean') return value;
  if (typeof value === 'number' && Number.isFinite(value) && !Object.is(value, -0)) return value;
  if (isLazy(value)) return { $text: lazyText(value) };
  if (fc.hasCloneMethod(value) && (Array.isArray(value) || Object.getPrototypeOf(value) === Object.prototype))
    return readable(Array.isArray(value) ? [...value] : Object.fromEntries(Object.entries(value)), depth);
  if (depth > DEEPEST || !isPlain(value) || '$text' in value) {
    return { $text: render(capture(value, {})).replace(/,?\n\s*([\]}])|\n\s*/g, ' $1') };
  }
  if (Array.isArray(value)) return value.map((item) => readable(item, depth + 1));
  return Object.fromEntries(Object.entries(value).map(([key, field]) => [key, readable(field, depth + 1)]));
}

/** A lazy value reads best in the copy that was used most. */
function readableArgument(argument: Argument): Json {
  const copies = argument.handedOut.length > 0 ? argument.handedOut : [argument.fresh()];
  const size = (json: Json): number => JSON.stringify(json).length;
  return copies.map((copy) => readable(copy, 0)).reduce((best, each) => (size(each) > size(best) ? each : best));
}

export function readableSteps(steps: readonly PlannedStep[]): Step[] {
  return steps
    .flatMap(({ parts }) => parts)
    .map((step) => ({
      operation: step.operation.name,
      args: step.args.map(readableArgument),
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
  const last = steps.at(-1);
  const overlap = last instanceof OverlappingSteps && {
    calls: last.parts.length,
    limit: last.order.limit,
    choices: [...last.order.choices],
  };
  const parts = steps.flatMap((step) => step.parts);
  return {
    random,
    steps: parts.map(store),
    later: later.map(store),
    schedule,
    ...(limited && { limited }),
    ...(overlap && { overlap }),
  };
}

export function restoreScenario(description: Description, { random, steps, later, overlap }: Replay): Scenario {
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
  const restored = steps.map(restore);
  if (overlap)
    restored.push(
      new OverlappingSteps(restored.splice(-overlap.calls), { limit: overlap.limit, choices: overlap.choices }),
    );
  return { random, steps: restored, later: later.map(restore) };
}

function fits({ operations }: Description, { operation, args }: StoredStep): boolean {
  const arbitraries = operations.find(({ name }) => name === operation)?.arbitraries;
  // A recipe gives what the arbitrary gives today. A value may be one that it no longer would.
  const isPossible = (stored: StoredArgument, index: number): boolean => {
    const { arbitrary, value } = Argument.restored(arbitraries![index]!, stored);
    return !('value' in stored) || Argument.borrowed(arbitrary, value) !== undefined;
  };
  try {
    return arbitraries?.length === args.length && args.every(isPossible);
  } catch (error) {
    if (error instanceof CheckError) return false;
    throw error;
  }
}

export function fitsWhole(description: Description, { steps, later }: Replay): boolean {
  return [...steps, ...later].every((step) => fits(description, step));
}

/** Steps of an earlier run, less those that no longer fit the spec. */
export function restoreFitting(description: Description, stored: Replay): Scenario {
  const [steps, later] = [stored.steps, stored.later].map((all) => all.filter((step) => fits(description, step)));
  const overlap = steps!.length === stored.steps.length && description.overlap > 1 ? stored.overlap : undefined;
  return restoreScenario(description, { ...stored, steps: steps!, later: later!, overlap });
}
