import { syncBuiltinESMExports } from 'node:module';
import { ownerHook } from '../context/running.js';
import type { Callable } from '../faults/failure.js';
import { restartShared } from '../time/shared-timers.js';
import { currentEnvironment } from './environment.js';
import { installHeldOutput } from './held-output.js';
import { installSeededRandom } from './seeded-random.js';
import { catchUncaught } from './uncaught.js';
import { installVirtualTime } from './virtual-time.js';

/** Runs `patch` for the first user, and what it gives for the last one who leaves. */
function counted(patch: () => (() => void)[]): () => () => void {
  let [users, undo]: [number, (() => void)[]] = [0, []];
  return () => {
    if (users++ === 0) undo = patch();
    return () => {
      if (--users === 0) for (const step of undo.toReversed()) step();
    };
  };
}

/** Called before a spec loads, this also reaches the modules that keep `setTimeout` or `Date.now` for themselves. */
export const routeBuiltIns = counted(() => {
  const undo = [...installVirtualTime(), ...installSeededRandom(), ...installHeldOutput()];
  syncBuiltinESMExports();
  return [syncBuiltinESMExports, ...undo];
});

/** Readies the process for subjects. It is as it was once every check has called the function returned. */
export const patchProcess = counted(() => {
  const noteListener = (event: string | symbol, listener: Callable): void =>
    currentEnvironment()?.noteListener(event, listener);
  process.on('newListener', noteListener);
  ownerHook.enable();
  return [
    () => restartShared(undefined),
    () => void process.off('newListener', noteListener),
    () => void ownerHook.disable(),
    routeBuiltIns(),
    catchUncaught(),
  ];
});
