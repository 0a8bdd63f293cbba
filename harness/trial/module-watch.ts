import type { Task } from '../base/task.js';
import { templateOf } from '../judge/throws.js';
import { Inconsistency } from '../run/inconsistency.js';
import { Setup } from '../run/setup.js';
import { type CleanRecord, recordScenario, recordsDisagree } from './clean-record.js';
import type { CleanStep } from './clean-run.js';

// Errors that quote their arguments come in endless kinds.
const MOST_KINDS = 30;

/** A step that threw by itself has damaged module-level state. */
export class DamagedByThrow extends Inconsistency {
  readonly clean: CleanStep;
  readonly thrown: unknown;

  constructor(clean: CleanStep, thrown: unknown, change: string) {
    super('clean-run', `once ${clean.step.text} has thrown by itself, fresh subjects misbehave: ${change}`);
    this.clean = clean;
    this.thrown = thrown;
  }
}

function* recordAgain(setup: Setup, { scenario }: CleanRecord): Task<CleanRecord | string> {
  try {
    return yield* recordScenario(setup, scenario, true);
  } catch (error) {
    if (error instanceof Inconsistency) return error.detail;
    throw error;
  }
}

function changeBetween(
  { description }: Setup,
  reference: CleanRecord,
  again: CleanRecord | string,
): string | undefined {
  if (typeof again === 'string') return again;
  // More points are no sign of damage: a cache in the module may have been emptied.
  const silent = reference.run.steps.find(
    ({ points }, index) => again.run.steps[index]?.points.length === 0 && points.length > 0,
  );
  return (
    recordsDisagree(description, reference, again) ??
    (silent && `${silent.step.text} no longer calls "${silent.points[0]!.site}"`)
  );
}

/** Tells whether fresh subjects still behave as they did before anything failed. */
export class ModuleWatch {
  /** Records that came out the same twice. */
  references: CleanRecord[] = [];
  /** The scenario in hand, before any fault. It shows damage that only its own keys meet. */
  scenario: CleanRecord | undefined = undefined;
  /** Fresh subjects are tried after every failure, to learn exactly which one does the damage. */
  isWary = false;
  /** The text of the first step that threw by itself. */
  firstThrow: string | undefined = undefined;
  readonly #setup: Setup;
  readonly #triedThrows = new Set<string>();

  constructor(setup: Setup) {
    this.#setup = setup;
  }

  *change(): Task<string | undefined> {
    const [setup, { scenario }] = [this.#setup, this];
    for (const reference of this.references) {
      const change = changeBetween(setup, reference, yield* recordAgain(setup, reference));
      if (change) return change;
    }
    if (scenario === undefined) return undefined;
    const again = yield* recordAgain(setup, scenario);
    if (typeof again === 'string') return again;
    // It was recorded only once, so it may have filled a cache, or may differ every time.
    const change = recordsDisagree(setup.description, scenario, again);
    return change && !changeBetween(setup, again, yield* recordAgain(setup, scenario)) ? change : undefined;
  }

  /** Whether the change goes away once each subject starts later than the last, which it then does. */
  *isOnlyTime(): Task<boolean> {
    const { simulation } = this.#setup;
    const { mode } = simulation;
    if (mode.clock !== 'virtual' || simulation.furthest === 0) return false;
    simulation.mode = { ...mode, clock: 'running on' };
    if (!(yield* this.change())) return true;
    simulation.mode = mode;
    return false;
  }

  *afterOwnThrow(clean: CleanStep, thrown: unknown): Task<void> {
    const kind = `${clean.step.operation.name}\0${templateOf(clean.error!)}`;
    this.firstThrow ??= clean.step.text;
    if (!this.isWary && (this.#triedThrows.has(kind) || this.#triedThrows.size >= MOST_KINDS)) return;
    const { simulation } = this.#setup;
    const { mode } = simulation;
    const change = yield* this.change();
    if (change && !(yield* this.isOnlyTime())) throw new DamagedByThrow(clean, thrown, change);
    simulation.mode = mode;
    this.#triedThrows.add(kind);
  }
}
