import { isCrashSchedule } from '../base/options.js';
import type { Replay, Schedule, Settings } from '../base/result.js';
import type { Injection, Point } from '../faults/injector.js';
import type { Trial } from './trial.js';
import type { PlannedFault } from './trial-step.js';

/** A fault that is injected. */
export type InjectedAt = PlannedFault & { readonly injection: Injection };

// An error path that loops over the contents has many points, and they are much alike.
const MOST_PAIRS = 32;
const MOST_LIMITED_PAIRS = 8;

/** `limited pair` is the `pair` that is tried unless schedules are given. */
export type Schedules = readonly (Schedule | 'limited pair')[];

export function schedulesOf({ schedules, schedulesGiven }: Settings): Schedules {
  return schedulesGiven ? schedules : [...schedules, 'limited pair'];
}

export function schedulesFor({ schedule, limited }: Replay): Schedules {
  return isCrashSchedule(schedule) ? [schedule] : ['once', limited ? 'limited pair' : schedule];
}

/** False where there are only crashes. */
export function failsCalls(schedules: Schedules): boolean {
  return !schedules.every(isCrashSchedule);
}

/** Each way to fail each of these points once. */
export function faultsAt(points: readonly Point[]): InjectedAt[] {
  const visits = new Map<string, { made: number; all: number }>();
  for (const { site } of points) (visits.get(site) ?? visits.set(site, { made: 0, all: 0 }).get(site)!).all++;
  const faults: InjectedAt[] = [];
  for (const point of points) {
    const { site, failures, nature } = point;
    const isDoubtful = nature === 'doubtful';
    const count = visits.get(site)!;
    const call = ++count.made;
    for (const { name } of failures) {
      faults.push({
        failing: [point],
        injection: { site, call, calls: count.all, failure: name, isDoubtful, schedule: 'once', second: undefined },
      });
    }
  }
  return faults;
}

/** It would blame every `Promise.all(keys.map(load))`, where a throw leaves the promises before it with no handler. */
function throwsBesideRejection({ injection, failing: [point] }: InjectedAt): boolean {
  if (injection.failure !== 'throw' || !point?.isBeforeHandling) return false;
  return point.failures.some(({ name }) => name === 'rejection');
}

/** The faults that go on from a first one. There are none where its error path has no points. */
export function followUps({ injection, failing, actual: { now } }: Trial, schedules: Schedules): InjectedAt[] {
  if (injection?.schedule !== 'once' || now.errorPath.length === 0) return [];
  const more: Injection[] = [];
  if (now.wouldPersist && schedules.includes('persistent')) more.push({ ...injection, schedule: 'persistent' });
  const seconds = schedules.includes('pair') ? faultsAt(now.errorPath) : [];
  if (seconds.length > MOST_PAIRS) seconds.splice(MOST_PAIRS / 2, seconds.length - MOST_PAIRS);
  for (const second of seconds) more.push({ ...injection, schedule: 'pair', second: second.injection });
  // What it looks for is there already if the first fault alone hangs the call or goes uncaught.
  if (schedules.includes('limited pair') && now.outcome && !now.sideFlaws.some(({ kind }) => kind === 'uncaught')) {
    const isAtAnEnd = ({ injection: { call, calls } }: InjectedAt): boolean => call === 1 || call === calls;
    // What a fault in another call leaves uncaught would be charged to this one.
    const isOwn = ({ failing: [point] }: InjectedAt): boolean =>
      (point!.flight ?? failing[0]?.flight) === failing[0]?.flight;
    const asked = faultsAt(now.errorPath).filter(
      (second) => isAtAnEnd(second) && isOwn(second) && !throwsBesideRejection(second),
    );
    for (const second of asked.slice(0, MOST_LIMITED_PAIRS))
      more.push({ ...injection, schedule: 'pair', second: second.injection, isLimited: true });
  }
  const allFailing = [...failing, ...now.errorPath];
  return more.map((next) => ({ injection: next, failing: allFailing }));
}
