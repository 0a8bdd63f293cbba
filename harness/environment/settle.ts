import { isMainThread } from 'node:worker_threads';
import { nextTurn, now, sleep } from '../base/real-time.js';
import { activity, liveTimers, type Owner, type Timer } from '../context/activity.js';
import { duration, type Ending } from './ending.js';
import type { HangPolicy, Risk } from './hang-policy.js';

const POLL_MS = 5;
// A chain of immediates that is longer than this is taken to go on for good.
const MOST_TURNS = 200;
// Standard streams, and the channel to a test runner, are open in every process.
const ALWAYS_OPEN = new Set(['PipeWrap', 'TTYWrap', ...(isMainThread ? [] : ['MessagePort'])]);

/** Timers that were not due in time. They are not waited for again. */
const background = new WeakSet<Timer>();

const isImmediate = (timer: Timer): boolean => timer._idleTimeout === undefined;

/** Until one of the subject's timers or requests has had its turn, and what that set off has run. */
async function progress(timers: Timer[]): Promise<void> {
  if (!timers.some(isImmediate)) {
    activity.waits++;
    await sleep(POLL_MS, (wake) => (activity.onProgress = wake));
  }
  activity.onProgress = undefined;
  await nextTurn();
}

function isAnythingElseActive(): boolean {
  return process.getActiveResourcesInfo().some((resource) => !ALWAYS_OPEN.has(resource));
}

function timerClause(): string {
  const delays = liveTimers().flatMap((timer) => (timer._repeat === null ? timer._idleTimeout! : []));
  if (delays.length === 0) return '';
  return ` (a timer of ${duration(Math.min(...delays))} is running: if it only waits for that, shorten it or raise "timeout")`;
}

async function endingOf(promise: Promise<unknown>, owner: Owner, hangs: HangPolicy, risk: Risk): Promise<Ending> {
  let ending: Ending | undefined;
  const end = (reached: Ending): void => {
    ending = reached;
    activity.onProgress?.();
  };
  promise.then(
    (value) => end({ how: 'returned', value }),
    (error: unknown) => end({ how: 'threw', error }),
  );
  await nextTurn();
  if (ending) return ending;

  const started = now();
  let quietSince: number | undefined;
  for (;;) {
    const timers = liveTimers();
    const isIdle = timers.length === 0 && activity.requests.size === 0 && !activity.hasHandles;
    const isQuiet = isIdle && !isAnythingElseActive();
    quietSince = isQuiet ? (quietSince ?? now()) : undefined;
    if (isQuiet && now() - quietSince! > hangs.forPromise('nothing', risk, owner.hasFailed)) {
      return { how: 'hung', why: 'never settles: nothing is left that could settle its promise' };
    }
    const limit = hangs.forPromise(activity.requests.size > 0 ? 'the disk' : 'something open', isIdle ? risk : 'high');
    const isLate = now() - started >= limit;
    await (isQuiet && risk === 'known' ? nextTurn() : progress(timers));
    if (ending && isQuiet) hangs.noteHiddenWaker();
    if (ending) return ending;
    if (isLate)
      return {
        how: 'hung',
        why: `has not settled after ${duration(hangs.forPromise('something open'))}${timerClause()}`,
      };
  }
}

/** Gives clean-up its turn: immediates, file system calls, and timers that are due within `settle`. */
async function drain(hangs: HangPolicy, settleMs: number): Promise<void> {
  // Counted in the timers' own delays, not by the clock, so that a busy machine waits for the same ones.
  let budget = settleMs;
  let turns = 0;
  const deadline = now() + settleMs + hangs.forPromise('something open');
  while (now() < deadline) {
    const fresh = liveTimers().filter((timer) => !background.has(timer));
    const isDue = (timer: Timer): boolean =>
      timer.hasRef() && (isImmediate(timer) ? turns++ < MOST_TURNS : !timer._repeat && timer._idleTimeout! <= budget);
    const due = fresh.filter((timer) => isDue(timer) || !background.add(timer));
    if (due.length === 0 && activity.requests.size === 0) return;
    budget -= due.reduce((longest, timer) => Math.max(longest, timer._idleTimeout ?? 0), 0);
    do await progress(due.filter((timer) => !timer._destroyed));
    while (due.some((timer) => !timer._destroyed) && now() < deadline);
  }
  activity.requests.clear();
}

/** Waits for a call's promise, if it returned one, and for the work that the call left behind. */
export async function settle(
  started: Ending,
  owner: Owner,
  hangs: HangPolicy,
  risk: Risk,
  settleMs: number,
): Promise<Ending> {
  const promise = started.how === 'returned' && started.value instanceof Promise ? started.value : undefined;
  const ending = promise ? await endingOf(promise, owner, hangs, risk) : await nextTurn().then(() => started);
  if (ending.how === 'hung') hangs.noteHang();
  else if (activity.timers.size + activity.requests.size > 0) await drain(hangs, settleMs);
  activity.deferred = false;
  return ending;
}
