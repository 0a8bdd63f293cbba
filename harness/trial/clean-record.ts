import { type Task } from '../base/task.js';
import type { Description } from '../describe/description.js';
import { sameElements } from '../judge/elements.js';
import type { Observation } from '../judge/evidence.js';
import { divergence, stateComparison } from '../judge/likeness.js';
import type { Setup } from '../run/setup.js';
import type { Scenario } from '../scenario/step.js';
import { differences } from '../state/differences.js';
import type { Snapshot } from '../state/snapshot.js';
import { type CleanRun, recordClean, runClean } from './clean-run.js';

/** All that a scenario does with no fault. The same scenario must always give the same record. */
export interface CleanRecord {
  readonly scenario: Scenario;
  readonly run: CleanRun;
  readonly seen: Observation;
}

export function* recordScenario(setup: Setup, scenario: Scenario, isUnwatched = false): Task<CleanRecord> {
  const run = yield* runClean(setup, scenario, { isUnwatched });
  return {
    scenario,
    run,
    seen: yield* recordClean(setup, { prefix: { ...run.whole, length: 0 }, later: run.whole.steps }),
  };
}

function firstDifference(what: string, first: Snapshot, second: Snapshot): string {
  const [found] = differences(first, second);
  if (found === undefined) return `${what} differs`;
  return `${what}${found.path && ` at ${found.path}`} is ${found.expected} the first time and ${found.actual} the second`;
}

/** How two records of one clean run differ, as a clause. */
export function disagreement({ observe }: Description, first: Observation, second: Observation): string | undefined {
  const sameState = stateComparison(observe !== undefined);
  const comparison = divergence(first, second, sameState, '')?.comparison;
  if (comparison) {
    const what = comparison.expected === first.state ? 'the state' : `the result of ${comparison.of}`;
    return firstDifference(what, comparison.expected, comparison.actual);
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
