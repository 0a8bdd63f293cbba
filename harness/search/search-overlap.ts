import { mixSeeds, Random } from '../base/random.js';
import type { Plan } from '../base/task.js';
import { ABORT } from '../faults/signals.js';
import { Orders } from '../overlap/orders.js';
import { trialsOfOrder } from '../overlap/overlap-trials.js';
import { References } from '../overlap/references.js';
import { OverlappingSteps } from '../scenario/overlapping-steps.js';
import { MOST_LATER } from '../scenario/scenario.js';
import type { Scenario } from '../scenario/step.js';
import type { CleanRun } from '../trial/clean-run.js';
import { sweep } from '../trial/sweep.js';
import { type PlannedFault, Session } from '../trial/trial-step.js';
import { SearchReader } from './search-reader.js';

const LONGEST_PREFIX = 4;
const LATER = 2;
const ORDERS = { searched: 3, replayed: 12 };
const MOST_FAULTS_A_CALL = 12;

/** Lets some steps of a scenario that has run clean overlap, and tries a few of their orders. */
export function* searchOverlap(
  session: Session,
  scenario: Scenario,
  { steps }: CleanRun,
  only: readonly string[] | undefined,
  reader: SearchReader,
): Plan<void> {
  const limit = session.description.overlap;
  const random = new Random(mixSeeds(scenario.random, limit));
  const first = random.below(Math.min(steps.length, LONGEST_PREFIX + 1));
  const prefix = steps[first]?.prefix;
  if (prefix === undefined) return;
  const following = [...steps.slice(first).map(({ step }) => step), ...scenario.later];
  // Mostly as many as may be in flight; one more starts when another has settled.
  const size = random.pick([2, limit, limit, limit + 1]);
  while (following.length < size + LATER) following.push(following.at(-MOST_LATER)!.again());
  const parts = following.slice(0, size);
  // Twice, so that it is not taken for a retry, which a pool need not serve with what a single call holds.
  const future = [random.pick(parts).again().again(), ...following.slice(size, size + LATER)];
  const group = new OverlappingSteps(parts, { limit, choices: [] });
  yield* searchOrders(new References(session, prefix, group, [future]), group, ORDERS.searched, only, reader);
}

/** A fix may have moved the events, so more orders are tried than the one that was stored. */
export function* replayOverlap(references: References, group: OverlappingSteps, reader: SearchReader): Plan<void> {
  yield* searchOrders(references, group, ORDERS.replayed, undefined, reader);
}

function* searchOrders(
  references: References,
  { parts, order, random }: OverlappingSteps,
  most: number,
  only: readonly string[] | undefined,
  reader: SearchReader,
): Plan<void> {
  const orders = new Orders(random, order.choices);
  const sampler = new Random(random);
  for (let choices = orders.next(); choices; choices = orders.tried < most ? orders.next() : undefined) {
    const { steps, widths } = yield* trialsOfOrder(
      references,
      new OverlappingSteps(parts, { limit: order.limit, choices }),
    );
    orders.addRun(choices, widths);
    const chosen = steps.filter(([{ clean }]) => only?.includes(clean.step.operation.name) ?? true);
    for (const [, faults] of chosen) reader.tally.skipped += thinOut(faults, sampler);
    yield* sweep(chosen, reader);
  }
  reader.tally.orders.tried += orders.tried;
  reader.tally.orders.left += orders.left;
}

/** Takes out faults beyond the limit, and counts them. Aborts go first, since a signal has a point at every event. */
function thinOut(faults: PlannedFault[], random: Random): number {
  const surplus = Math.max(0, faults.length - MOST_FAULTS_A_CALL);
  for (let left = surplus; left > 0; left--) {
    const aborts = faults.filter(({ injection }) => injection!.failure === ABORT.name);
    faults.splice(faults.indexOf(random.pick(2 * aborts.length > faults.length ? aborts : faults)), 1);
  }
  return surplus;
}
