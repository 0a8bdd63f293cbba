import type { Violation } from '../base/result.js';
import { fatalViolation, readTrace } from './fatal.js';
import type { TargetWorker } from './target-worker.js';
import { WorkerEnded, WorkerProcess } from './worker-process.js';

// Each simpler witness costs a new process.
const MOST_PROCESSES = 12;

/** Brings about a violation that damages or ends its process, and gives it as it showed. */
export async function reproduce(
  worker: TargetWorker,
  violation: Violation,
  how: 'as it is' | 'simpler',
): Promise<Violation | undefined> {
  const traceFile = worker.pool.traceFile();
  try {
    const answer = worker.ask('reproduce', violation, how, traceFile);
    WorkerProcess.startAhead();
    return await answer;
  } catch (error) {
    const fatal = error instanceof WorkerEnded ? fatalViolation(readTrace(traceFile), error) : undefined;
    const isSame = fatal?.kind === violation.kind && fatal.site === violation.site;
    return isSame ? { ...fatal, found: violation.found } : undefined;
  } finally {
    worker.dismiss();
  }
}

export async function shrinkInFreshProcesses(
  worker: TargetWorker,
  violation: Violation,
  time: number,
): Promise<Violation> {
  const deadline = performance.now() + time;
  // For the place of the throw, which the search does not take.
  let best = violation.stack.length > 0 ? violation : await reproduce(worker, violation, 'as it is');
  if (best === undefined)
    return { ...violation, notes: ['These steps alone do not do it: it takes the faults before them too.'] };
  for (let used = 0; used < MOST_PROCESSES && performance.now() < deadline; used++) {
    const simpler = await reproduce(worker, best, 'simpler');
    if (simpler === undefined) break;
    best = simpler;
  }
  return best;
}
