import { mixSeeds } from '../base/random.js';
import type { Task } from '../base/task.js';
import { Restarter } from '../crash/restart.js';
import type { Finding, Observation } from '../judge/evidence.js';
import { record } from './record.js';
import type { Attempt, TrialStep } from './trial-step.js';

// Most faults of a step leave one of a few disks.
const flawsByDisk = new WeakMap<TrialStep, Map<string, Finding | undefined>>();

/** A subject that answers from memory shows the damage that a failed call did to its files only when they are opened again. */
export function* flawOnReopening({ at, injection }: Attempt, { left }: Observation): Task<Finding | undefined> {
  if (left === undefined) return undefined;
  const { disk, time } = left;
  const known = flawsByDisk.get(at) ?? flawsByDisk.set(at, new Map()).get(at)!;
  if (known.has(disk.key)) return known.get(disk.key);
  const { prefix, step } = at.clean;
  const restart = new Restarter(disk, time, mixSeeds(prefix.random, 1), false);
  const { flaw } = yield* record(at.session, { prefix, step, injection, restart, risk: 'high', later: [] });
  const found = flaw && { ...flaw, message: `when its files are opened again, ${flaw.message}` };
  known.set(disk.key, found);
  return found;
}
