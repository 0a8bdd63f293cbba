import { readFileSync } from 'node:fs';
import type { Result, Violation } from '../base/result.js';
import { FATAL } from '../base/fatal.js';
import { amend } from '../results/conclude.js';
import { graded, LAST_CALL_APART, LEVELS } from '../results/grade.js';
import type { Trace } from './protocol.js';
import type { WorkerEnded } from './worker-process.js';

export function readTrace(file: string): Trace | undefined {
  try {
    return JSON.parse(readFileSync(file, 'utf8').split('\n', 1)[0]!) as Trace;
  } catch {
    return undefined;
  }
}

/** The violation that a worker died of. Undefined if it died in a run that had no fault. */
export function fatalViolation(trace: Trace | undefined, ended: WorkerEnded): Violation | undefined {
  if (!trace?.fault) return undefined;
  const { scenario = 0, operation, site, claimed, stack = [], ...request } = trace;
  return {
    operation: operation!,
    kind: ended.kind,
    site: site!,
    message: `after the failure the subject ${ended.message}`,
    claimed: claimed!,
    ...request,
    stack,
    differences: [],
    notes: [FATAL],
    found: { scenario, steps: request.steps.length },
  };
}

/** What is known of a piece of the search that its worker did not survive. */
export function resultOfFatal(blank: Result, trace: Trace | undefined, ended: WorkerEnded): Result {
  const violation = fatalViolation(trace, ended);
  if (violation === undefined) {
    const message =
      `Target "${blank.target}" ${ended.message}, with no fault injected.\n` +
      (ended.kind === 'hang'
        ? 'Mend the subject or the spec; if it is only slow, raise --timeout.'
        : 'Mend the subject or the spec.');
    return amend(blank, [], {
      code: 'crashed',
      message,
      ...(trace && { steps: [...trace.steps, ...trace.later], scenario: trace.scenario }),
    });
  }
  const { operation, site, fault } = violation;
  const figures = { faults: 1, ...graded(1, LEVELS) };
  const point = { site, call: Math.min(fault!.call, LAST_CALL_APART), violations: 1, ...figures };
  const operations = Object.entries(blank.operations).map(([name, result]) => [
    name,
    name === operation ? { ...result, ...figures, calls: 1, returned: 1, points: [point] } : result,
  ]);
  return amend({ ...blank, faults: 1, operations: Object.fromEntries(operations), violations: [violation] }, []);
}
