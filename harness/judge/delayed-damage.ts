import { duration } from '../base/duration.js';
import type { Timing } from '../environment/ending.js';
import { found } from './damage.js';
import type { Evidence, Finding } from './evidence.js';

/** A later step that waits far longer than in both clean runs, as for a lock that only its lease releases. */
export function longWait({ actual, ifSkipped, ifCompleted, longestWait }: Evidence): Finding | undefined {
  // With no clean call, nothing tells a lease from a turn that the call rightly used up.
  for (const [index, { timings, laterSteps }] of ifCompleted ? actual.futures.entries() : []) {
    const clean = [ifSkipped.futures[index]!, ifCompleted!.futures[index]!];
    for (const [step, timing] of timings.entries()) {
      if (!timing || clean.some(({ later }) => (later[step]?.how ?? 'skipped') === 'skipped')) continue;
      const most = (field: keyof Timing): number => Math.max(...clean.map((run) => run.timings[step]?.[field] ?? 0));
      // A call that fails at once leaves more of a throttle's interval to wait out, but the next ends no later.
      if (timing.waited - most('waited') <= longestWait || timing.settledAt - most('settledAt') <= longestWait)
        continue;
      const message =
        `a later ${laterSteps[step]!.text} waits ${duration(timing.waited)}, against ${duration(most('waited'))} without the failure: ` +
        "something is held until a timer frees it. If that is a cool-down, add .tolerate('wait')";
      return { kind: 'hang', isWait: true, message, later: laterSteps.slice(0, step + 1) };
    }
  }
  return undefined;
}

/** How `basic` is broken in ways that only the passing of time shows. */
export function delayedDamage(evidence: Evidence): Finding[] {
  const { actual, ifSkipped, ifCompleted, leaked, unreachable } = evidence;
  const { lateError, listenedSignal: site } = actual.now;
  const isStrange = lateError !== undefined && !ifSkipped.now.lateError && !ifCompleted?.now.lateError;
  return found(
    site !== undefined && { kind: 'leak', site, message: 'it leaves a listener on its abort signal', later: [] },
    leaked && {
      kind: 'leak',
      message: `it leaves ${leaked.what} behind, which a clean call does not${leaked.harm ? `; once that has run, ${leaked.harm}` : ''}`,
      later: [],
      stack: leaked.stack,
    },
    unreachable !== undefined && {
      kind: 'leak',
      message: `"${unreachable}" stays acquired, and nothing can reach the function that releases it`,
      later: [],
    },
    isStrange && { kind: 'uncaught', message: `a timer later leaves an error uncaught: ${lateError}`, later: [] },
    longWait(evidence),
  );
}
