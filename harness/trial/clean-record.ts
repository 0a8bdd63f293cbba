import { job, type Plan, type Task } from '../base/task.js';
import type { Description } from '../describe/description.js';
import { sameElements } from '../judge/elements.js';
import type { Finding, Observation } from '../judge/evidence.js';
import { divergence, stateComparison } from '../judge/likeness.js';
import { Restart } from '../run/driver.js';
import { Inconsistency } from '../run/inconsistency.js';
import type { Setup } from '../run/setup.js';
import type { Scenario } from '../scenario/step.js';
import { differences } from '../state/differences.js';
import type { Snapshot } from '../state/snapshot.js';
import { type CleanRun, recordClean, runClean } from './clean-run.js';
import type { Session } from './trial-step.js';

/** All that a scenario does with no fault. The same scenario must always give the same record. */
export interface CleanRecord {
  readonly scenario: Scenario;
  readonly run: CleanRun;
  readonly seen: Observation;
}

export function* recordScenario(setup: Setup, scenario: Scenario): Task<CleanRecord> {
  const run = yield* runClean(setup, scenario);
  return {
    scenario,
    run,
    seen: yield* recordClean(setup, { prefix: { ...run.whole, length: 0 }, later: run.whole.steps }),
  };
}

/** `offersIgnore` is for the default view, from which fields can be left out. */
function firstDifference(what: string, first: Snapshot, second: Snapshot, offersIgnore: boolean): string {
  const all = differences(first, second);
  const [found] = all;
  if (found === undefined) return `${what} differs`;
  const paths = new Set(all.map(({ path }) => JSON.stringify(path.replace(/^\./, '').replace(/\[\d+\]/g, '[*]'))));
  const cure = offersIgnore && found.path ? `; to leave that out, add .ignore(${[...paths].join(', ')})` : '';
  return `${what}${found.path && ` at ${found.path}`} is ${found.expected} the first time and ${found.actual} the second${cure}`;
}

/** How two records of one clean run differ, as a clause. */
export function disagreement({ observe }: Description, first: Observation, second: Observation): string | undefined {
  const sameState = stateComparison(observe !== undefined);
  const comparison = divergence(first, second, sameState, '')?.comparison;
  if (comparison) {
    const what = comparison.expected === first.state ? 'the state' : `the result of ${comparison.of}`;
    return firstDifference(what, comparison.expected, comparison.actual, !observe && what === 'the state');
  }
  return sameElements(first.elements, second.elements) ? undefined : 'the elements differ';
}

export function recordsDisagree(description: Description, first: CleanRecord, second: CleanRecord): string | undefined {
  for (let index = 0; index < Math.max(first.run.steps.length, second.run.steps.length); index++) {
    const [a, b] = [first.run.steps[index], second.run.steps[index]];
    if (a?.step !== b?.step) return `"when" allows ${(a ?? b)!.step.text} only one of the two times`;
    if (a!.ended !== b!.ended)
      return `${a!.step.text} ${a!.ended} the first time and ${b!.error ? `threw ${b!.error}` : b!.ended} the second`;
  }
  return disagreement(description, first.seen, second.seen);
}

/** How fresh subjects have changed since a record was taken, if they have. */
function* changeSince(setup: Setup, reference: CleanRecord): Task<string | undefined> {
  try {
    const again = yield* recordScenario(setup, reference.scenario);
    // More points are no sign of damage: a cache in the module may have been emptied.
    const silent = reference.run.steps.find(
      ({ points }, index) => again.run.steps[index]?.points.length === 0 && points.length > 0,
    );
    return (
      recordsDisagree(setup.description, reference, again) ??
      (silent && `${silent.step.text} no longer calls "${silent.points[0]!.site}"`)
    );
  } catch (error) {
    if (error instanceof Inconsistency) return error.detail;
    throw error;
  }
}

/** Finds out whether the latest failure, or one before it, has damaged module-level state. */
export function* contaminationIn(session: Session, reference: CleanRecord): Plan<Finding | undefined> {
  const { simulation, latest } = session;
  const { mode } = simulation;
  const change = latest && (yield* job(() => changeSince(session, reference)));
  if (!change) return undefined;
  if (mode.clock === 'virtual' && simulation.furthest > 0) {
    // A module may only remember a time that fresh subjects have not come to.
    simulation.mode = { ...mode, clock: 'running on' };
    if (!(yield* job(() => changeSince(session, reference)))) throw new Restart();
    simulation.mode = mode;
  }
  return { kind: 'contaminated', message: `fresh subjects misbehave afterwards: ${change}`, later: [] };
}
