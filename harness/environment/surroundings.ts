import { Random } from '../base/random.js';
import { activityHook, insideSubject, type Owner } from '../context/activity.js';
import { catchUncaught } from './uncaught.js';

/** What `Math.random` draws from inside a subject. Each call of the user's code seeds it anew. */
export const subjectRandom: Random = new Random(0);

type LateListener = (owner: Owner, error: unknown) => void;

const listeners = new Set<LateListener>();
let restore: (() => void) | undefined;

function patchProcess(): () => void {
  const original = Math.random;
  const seeded = (): number => (restore && insideSubject() ? subjectRandom.fraction() : original());
  Math.random = seeded;
  activityHook.enable();
  const restoreHandlers = catchUncaught((owner, error) => listeners.forEach((listener) => listener(owner, error)));
  return () => {
    restoreHandlers();
    activityHook.disable();
    if (Math.random === seeded) Math.random = original;
  };
}

/** Readies the process for subjects. It is as it was once every check has called the function returned. */
export function enterSurroundings(onLateError: LateListener): () => void {
  listeners.add(onLateError);
  restore ??= patchProcess();
  return () => {
    listeners.delete(onLateError);
    if (listeners.size > 0) return;
    restore?.();
    restore = undefined;
  };
}

let queue: Promise<unknown> = Promise.resolve();

/** Concurrent checks take turns, so that whatever happens can be charged to one subject. */
export function exclusively<T>(work: () => Promise<T>): Promise<T> {
  const done = queue.then(work);
  queue = done.catch(() => {});
  return done;
}
