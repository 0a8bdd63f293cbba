import type { Plan } from '../base/task.js';
import type { Shape } from '../declarations/shape.js';
import type { Draft, OperationDraft } from '../draft/draft.js';

import { runOf } from '../scenario/scenario.js';
import { ADDERS } from './container-names.js';
import type { Exploration } from './exploration.js';
import { type Method, methodsOf } from './methods.js';
import { byNames, operationFor, readingsOf } from './readings.js';
import { Unmakeable } from './traits.js';
import { Forbidden, Tryout } from './tryout.js';

/** How well a subject works with the first guess at the arguments of each method. */
export interface Workout {
  working: number;
  sitesReached: number;
}

const WORDS = { item: 'anyNumber' as const, events: [] };
// More than a small cache holds.
const FILLS = 6;

function firstGuess(draft: Draft, method: Method): OperationDraft[] {
  try {
    const parameters = byNames(method, method.signatures[0]!.parameters, WORDS);
    return [operationFor(draft, method, readingsOf(parameters, method.isTyped)[1]!, WORDS)];
  } catch (error) {
    if (error instanceof Unmakeable) return [];
    throw error;
  }
}

export async function workOut(
  exploration: Exploration,
  draft: Draft,
  type: Shape,
): Promise<Workout | { failure: string }> {
  const { exported, barred } = exploration;
  const built = await Tryout.of(draft, exported, (tryout) => tryout.inspect((subject) => methodsOf(subject, type)));
  if ('failure' in built) return { failure: `with made-up arguments, it ${built.failure}` };
  if (built.value.length === 0) return { failure: 'it gives nothing that has methods' };
  const operations = built.value.filter(({ name }) => !barred.has(name)).flatMap((method) => firstGuess(draft, method));
  if (operations.length === 0) return { working: 0, sitesReached: 0 };
  try {
    return await Tryout.of({ ...draft, operations }, exported, function* (tryout): Plan<Workout> {
      const adders = tryout.operations.filter(({ name }) => ADDERS.includes(name)).slice(0, 1);
      const fill = adders.length > 0 ? runOf(adders[0]!, FILLS).steps : [];
      for (const operation of tryout.operations)
        yield* tryout.run({ random: 0, steps: [...fill, ...runOf(operation, 2).steps], later: [] });
      const seen = [...tryout.seen.values()];
      const working = seen.filter(({ returned, errors }) => returned > 0 && errors.length === 0).length;
      return { working, sitesReached: new Set(seen.flatMap(({ sites }) => [...sites])).size };
    });
  } catch (error) {
    if (!(error instanceof Forbidden) || error.operation === undefined) throw error;
    barred.set(error.operation, error.message);
    return workOut(exploration, draft, type);
  }
}
