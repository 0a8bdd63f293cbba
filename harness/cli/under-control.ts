import { constants } from 'node:os';
import { toReport } from '../../reports/report.js';
import type { Report, Result } from '../base/result.js';
import type { Control } from '../supervise/request.js';
import { ProgressLine } from './progress.js';
import { pathInRepository } from './repository.js';
import type { Terminal } from './terminal.js';

// SIGTERM is how CI systems end a job that ran out of time.
export const SIGNALS = ['SIGINT', 'SIGTERM'] as const;
// npm passes Ctrl-C on to a child that the terminal has signalled already, so one press can arrive twice.
const ECHO_MS = 250;

/** Runs a search with progress on the terminal, and gives its report. Ctrl-C aborts it; a second one ends the process. */
export async function underControl(
  terminal: Terminal,
  search: (control: Control) => Promise<Result[]>,
): Promise<Report> {
  const seconds = new Map<string, number>();
  const progress = new ProgressLine(terminal);
  const controller = new AbortController();
  let abortedAt = 0;
  const interrupt = (signal: (typeof SIGNALS)[number]): void => {
    progress.clear();
    if (!controller.signal.aborted) {
      abortedAt = performance.now();
      terminal.stderr.write('\nStopping, to report what was found. Press Ctrl-C again to quit at once.\n');
      controller.abort();
    } else if (performance.now() - abortedAt > ECHO_MS) {
      terminal.exit(128 + constants.signals[signal]);
    }
  };
  for (const signal of SIGNALS) terminal.signals.on(signal, interrupt);
  try {
    const results = await search({
      signal: controller.signal,
      onProgress: (reached) => progress.show(reached),
      onWorked: (target, more) => seconds.set(target, (seconds.get(target) ?? 0) + more),
    });
    return {
      ...toReport(results),
      directory: pathInRepository(process.cwd()),
      seconds: results.map(({ target }) => Number((seconds.get(target) ?? 0).toFixed(3))),
    };
  } finally {
    progress.clear();
    // After an interruption they stay, or its echo could kill the process before the report is out.
    if (!controller.signal.aborted) for (const signal of SIGNALS) terminal.signals.off(signal, interrupt);
  }
}
