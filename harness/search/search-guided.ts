import { mixSeeds, Random } from '../base/random.js';
import type { Result } from '../base/result.js';
import { job, type Plan } from '../base/task.js';
import { Explorer, type Trip } from '../guide/explorer.js';
import { StateReader } from '../guide/state-reader.js';
import type { Exploration } from '../plan/blocks.js';
import { futuresOf } from '../plan/futures.js';
import { chooseFaults, countFaults } from '../plan/sampling.js';
import { learnShared } from '../run/inside.js';
import { tour } from '../scenario/scenario.js';
import { restoreFitting } from '../scenario/stored-steps.js';
import { runClean } from '../trial/clean-run.js';
import { checkPostcondition } from '../trial/postcondition.js';
import { failsCalls } from '../trial/schedules.js';
import { sweep } from '../trial/sweep.js';
import { type Session, TrialStep } from '../trial/trial-step.js';
import type { SearchReader } from './search-reader.js';

// What building a subject and reading it cost, counted in steps.
const OVERHEAD = 5;
const CLOSURE_COST = 40;

/**
 * Explores from nothing but the corpus, and fails the steps that did something new. It depends on no earlier block, so
 * any worker can take it, and a fresh process can repeat it.
 */
export function* searchGuided(
  session: Session,
  { budget, longest, scenario: index }: Exploration,
  { seed, settings }: Result,
  reader: SearchReader,
): Plan<void> {
  const { description } = session;
  reader.scenario = index;
  const explorer = new Explorer(description.operations, mixSeeds(~seed, index), longest);
  const { whole } = yield* job(() => runClean(session, tour(description.operations, seed, 1)));
  const states = new StateReader((yield* job(() => learnShared(session, whole))) !== undefined);

  /** Gives what it cost. */
  function* travel(trip: Trip): Plan<number> {
    const { start, scenario } = trip;
    const readings = states.closureReadings;
    const { steps } = yield* job(() => runClean(session, scenario, { start, look: states.read }));
    const all = [...steps.map(({ step }) => step), ...scenario.later];
    const worthy = explorer
      .add(trip, steps)
      .filter(({ step }) => settings.operations?.includes(step.operation.name) ?? true);
    reader.addSteps(worthy);
    for (const clean of worthy) {
      if (clean.step.operation.postcondition) yield* job(() => checkPostcondition(session, clean));
      const [faults] = failsCalls(reader.schedules) ? chooseFaults([clean], new Random(clean.step.random)) : [];
      reader.tally.skipped += faults ? countFaults(clean) - faults.length : 0;
      const at = new TrialStep(session, clean, futuresOf(all, steps.indexOf(clean), clean.step.random >>> 0));
      yield* sweep([[at, faults ?? []]], reader);
    }
    const length = OVERHEAD + start.length + steps.length;
    return length * (1 + 2 * worthy.length) + CLOSURE_COST * (states.closureReadings - readings);
  }

  try {
    for (const stored of session.corpus?.scenarios ?? [])
      yield* travel(explorer.tripThrough(restoreFitting(description, stored)));
    for (let left = budget; left > 0; ) left -= yield* travel(explorer.next());
    yield* reader.tryFreshSubjects();
    session.latest = undefined;
  } finally {
    if (session.corpus) reader.keep(explorer.kept);
  }
}
