import type { Plan } from '../base/task.js';
import type { Draft } from '../draft/draft.js';
import { revise, type Trouble, without } from '../draft/revise.js';
import { randomScenario } from '../scenario/scenario.js';
import type { Scenario } from '../scenario/step.js';
import { type Exploration, NoTarget } from './exploration.js';
import { Forbidden, type Seen, Tryout } from './tryout.js';

const SIZES = { sync: { scenarios: 240, longest: 40 }, async: { scenarios: 60, longest: 12 } };

function* shrunk(tryout: Tryout, scenario: Scenario, trouble: Trouble): Plan<Trouble> {
  let { steps } = scenario;
  for (let before = Infinity; steps.length < before; ) {
    before = steps.length;
    for (let index = steps.length - 1; index >= 0; index--) {
      const fewer = steps.toSpliced(index, 1);
      const again = yield* tryout.run({ ...scenario, steps: fewer }, true);
      if (again) [steps, trouble] = [fewer, again];
    }
  }
  return trouble;
}

function* firstTrouble(tryout: Tryout): Plan<Trouble | Map<string, Seen>> {
  for (let seed = 0; ; seed++) {
    const { scenarios, longest } =
      SIZES[[...tryout.seen.values()].some((seen) => seen.givesPromise) ? 'async' : 'sync'];
    if (seed >= scenarios) return tryout.seen;
    const scenario = randomScenario(tryout.operations, seed, 2 + (seed % longest));
    const trouble = yield* tryout.run(scenario, true);
    if (trouble) return yield* shrunk(tryout, scenario, trouble);
  }
}

/** Runs all the operations together with no fault, and takes out rules and operations until nothing goes wrong. */
export async function weedOut(exploration: Exploration, first: Draft): Promise<[Draft, Map<string, Seen>]> {
  for (let draft = first; ; ) {
    if (draft.operations.length === 0) return [draft, new Map()];
    if (exploration.isOverdue()) throw new NoTarget('its methods take too long to try');
    try {
      const found = await Tryout.of(draft, exploration.exported, firstTrouble);
      if (found instanceof Map) return [draft, found];
      const revised = revise(draft, found);
      if (revised === undefined) throw new NoTarget(`with no fault, ${found.what}`);
      draft = revised;
    } catch (error) {
      if (!(error instanceof Forbidden) || error.operation === undefined) throw error;
      draft = without(draft, error.operation, error.message);
    }
  }
}
