import type { Plan } from '../base/task.js';
import type { Mode } from '../environment/simulation.js';
import { Inconsistency } from '../run/inconsistency.js';
import { DamagedByThrow } from '../trial/module-watch.js';
import { Session } from '../trial/trial-step.js';
import { type Opening } from './opening.js';
import { type Survey, survey } from './survey.js';

function* surveyIn(setup: Session, mode: Mode, seed: number, opening: Opening): Plan<Survey | Inconsistency> {
  setup.simulation.mode = mode;
  try {
    const found = yield* survey(setup, seed, opening);
    // A longer record shows all that the opening does, unless a throw came before it.
    setup.module.references = [...(setup.module.firstThrow ? setup.module.references : []), found.reference];
    return found;
  } catch (error) {
    if (error instanceof Inconsistency && !(error instanceof DamagedByThrow)) return error;
    throw error;
  }
}

const flawsOf = (outcome: Survey | Inconsistency): number =>
  outcome instanceof Inconsistency ? Infinity : outcome.throwing;

/** Surveys a target. If clean runs fail with the virtual clock or seeded ids and work without, it goes on without. */
export function* surveyOrFallBack(setup: Session, seed: number, opening: Opening): Plan<Survey> {
  const { simulation } = setup;
  const first = yield* surveyIn(setup, simulation.asked, seed, opening);
  const { references } = setup.module;
  for (const mode of flawsOf(first) > 0 ? simulation.fallbacks() : []) {
    const other = yield* surveyIn(setup, mode, seed, opening);
    if (flawsOf(other) < flawsOf(first)) return other as Survey;
  }
  simulation.mode = simulation.asked;
  setup.module.references = references;
  if (first instanceof Inconsistency) throw first;
  return first;
}
