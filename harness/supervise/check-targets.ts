import type { SearchOptions } from '../base/options.js';
import type { Result } from '../base/result.js';
import { Coordinator, type Instructions } from '../coordinate/coordinator.js';
import { toFlags } from '../instrument/selection/flags.js';
import { blankResult } from '../results/blank-result.js';
import { amend } from '../results/conclude.js';
import type { Listed } from './protocol.js';
import { RemoteSearcher } from './remote-searcher.js';
import type { WorkerPool } from './worker-pool.js';
import { WorkerProcess } from './worker-process.js';

export interface Assignment {
  target: Listed;
  options: SearchOptions;
  instructions: Instructions;
}

/** Checks some targets, `workers` at a time. A worker with no target of its own left helps with another's. */
export async function checkTargets(pool: WorkerPool, assignments: Assignment[], workers: number): Promise<Result[]> {
  const coordinated = assignments.map((assignment) => ({
    ...assignment,
    coordinator: new Coordinator(assignment.instructions),
  }));
  let started = 0;
  const work = async (): Promise<void> => {
    while (!pool.signal?.aborted) {
      const next =
        started < coordinated.length
          ? coordinated[started++]
          : coordinated.find(({ coordinator }) => coordinator.hasWork);
      if (next === undefined) return;
      const joined = next.coordinator.join(new RemoteSearcher(pool, next.target, next.options));
      if (started < coordinated.length) WorkerProcess.startAhead();
      await joined;
    }
  };
  await Promise.all(Array.from({ length: workers }, work));

  return coordinated.map(({ target, options, coordinator }, index) => {
    const message = `The run was stopped before it came to "${target.name}".`;
    const result =
      index < started
        ? coordinator.result()
        : amend(blankResult(target.name, options), [], { code: 'interrupted', message });
    const instrument = pool.instrumentFor(target.name);
    const flags = instrument && (instrument.patterns.length > 0 ? toFlags(instrument) : []);
    return { ...result, file: target.file, export: target.export, ...(flags && { flags }) };
  });
}
