import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { nextTurn } from '../base/real-time.js';
import { job, type Plan, type Task } from '../base/task.js';
import type { Injection } from '../faults/injector.js';
import { type Held, Ledger, NONE_HELD } from '../faults/ledger.js';
import type { Evidence } from '../judge/evidence.js';
import { Subject } from '../run/subject.js';
import { PlannedStep } from '../scenario/step.js';
import { type Attempt, TrialStep } from './trial-step.js';

// Trials that hold more than this of one resource are much alike.
const MOST_HELD_APART = 3;

let collect: (() => void) | undefined;

async function collectGarbage(): Promise<void> {
  // A new WeakRef keeps its object until the turn is over.
  await nextTurn();
  if (collect === undefined) {
    setFlagsFromString('--expose-gc');
    collect = runInNewContext('gc') as () => void;
    if (!('gc' in globalThis)) setFlagsFromString('--no-expose-gc');
  }
  collect();
}

/** What a step acquires and can never release. Only the collector knows all that can reach a function. */
export function* lostBy(
  { session, clean: { prefix } }: TrialStep,
  step: PlannedStep,
  injection?: Injection,
): Task<Held> {
  const subject = new Subject(session);
  try {
    yield* subject.build(prefix.random, prefix.steps, prefix.length);
    const { injector, value, faults } = subject;
    const lost = (injector.ledger ??= new Ledger()).watch();
    if (injection) injector.arm(injection);
    // The caller could release what its arguments, the result or the error hold.
    const withCaller = step.values();
    withCaller.push(yield* subject.call(step.random, () => step.runWith(value, withCaller, faults), 'none'));
    injector.disarm();
    subject.value = [value, withCaller];
    yield collectGarbage();
    subject.value = value;
    return lost();
  } finally {
    yield* subject.close();
  }
}

/** The site of a resource that the failed call has lost, and a clean call does not. */
export function* unreachableResource(
  { at, injection }: Attempt,
  { actual, ifSkipped, ifCompleted, excused }: Evidence,
): Plan<string | undefined> {
  const isKept = ([site, count]: [string, number]): boolean =>
    count > (ifSkipped.now.held.get(site) ?? 0) + (excused.get(site) ?? 0);
  const [kept] = [...actual.now.held].filter(isKept);
  if (!kept || !injection || !ifCompleted) return undefined;
  const { step, prefix } = at.clean;
  const { site, call, failure, schedule } = injection;
  const key = [step.operation.name, site, call, failure, schedule, kept[0], Math.min(kept[1], MOST_HELD_APART)].join();
  if (prefix.length >= (at.session.followed.get(key) ?? Infinity)) return undefined;
  const lost = yield* job(() => lostBy(at, step, injection));
  const usual = lost.size > 0 ? yield* job(() => lostBy(at, step)) : NONE_HELD;
  const [resource] = [...lost].find(([name, count]) => count > (usual.get(name) ?? 0) + (excused.get(name) ?? 0)) ?? [];
  at.session.followed.set(key, resource === undefined ? 0 : prefix.length);
  return resource;
}
