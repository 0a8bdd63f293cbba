import type { Plan } from '../base/task.js';
import type { Mode } from '../environment/simulation.js';
import { Inconsistency } from '../run/inconsistency.js';
import type { Setup } from '../run/setup.js';
import { type Survey, survey } from './survey.js';

function* surveyIn(setup: Setup, mode: Mode, seed: number): Plan<Survey | Inconsistency> {
  setup.simulation.mode = mode;
  try {
    return yield* survey(setup, seed);
  } catch (error) {
    if (error instanceof Inconsistency) return error;
    throw error;
  }
}

const flawsOf = (outcome: Survey | Inconsistency): number =>
  outcome instanceof Inconsistency ? Infinity : outcome.throwing;

/** Surveys a target. If clean runs fail with the virtual clock or seeded ids and work without, it goes on without. */
export function* surveyOrFallBack(setup: Setup, seed: number): Plan<Survey> {
  const { simulation } = setup;
  const first = yield* surveyIn(setup, simulation.asked, seed);
  for (const mode of flawsOf(first) > 0 ? simulation.fallbacks() : []) {
    const other = yield* surveyIn(setup, mode, seed);
    if (flawsOf(other) < flawsOf(first)) return other as Survey;
  }
  simulation.mode = simulation.asked;
  if (first instanceof Inconsistency) throw first;
  return first;
}
