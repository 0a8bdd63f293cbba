import { closeSync, openSync, writeSync } from 'node:fs';
import type { FailedCall, Violation } from '../base/result.js';
import { claimAt } from '../describe/description.js';
import type { RunRequest } from '../run/run-request.js';
import { describeRequest } from '../shrink/describe-violation.js';
import { logFaults } from '../shrink/fault-log.js';
import { currentStack, framesOf } from '../source/stack.js';
import type { Trace } from '../supervise/protocol.js';
import type { Session } from '../trial/trial-step.js';
import { doubtfulAims } from '../trial/trial.js';

/** Keeps on disk what is about to run, so that the parent can name it if this process does not survive it. */
export class Tracer {
  readonly #session: Session;
  readonly #descriptor: number;
  #trace: Trace | undefined;
  readonly #stacks = new Map<string, Violation['stack']>();
  /** Where the last fault was thrown. */
  stack: Violation['stack'] = [];
  failures: FailedCall[] = [];

  constructor(session: Session, file: string, scenario: () => number | undefined) {
    this.#session = session;
    this.#descriptor = openSync(file, 'w');
    session.trace = (request) => this.#write((this.#trace = { ...this.#describe(request), scenario: scenario() }));
    session.watch = (subject) => {
      const failures = logFaults(subject, () => {
        this.failures = failures;
        this.#noteStack(currentStack());
      });
      return () => {};
    };
  }

  stop(): void {
    this.#session.trace = this.#session.watch = undefined;
    closeSync(this.#descriptor);
  }

  #describe(request: RunRequest): Trace {
    const { step, injection } = request;
    if (!injection) return describeRequest(request);
    const isDoubtful = doubtfulAims(this.#session.description, injection).length > 0;
    const claimed = claimAt(this.#session.description, step!.operation, injection.site, injection.second?.site);
    return {
      ...describeRequest(request),
      operation: step!.operation.name,
      site: injection.site,
      claimed,
      ...(isDoubtful && { gap: 'unconfirmed' }),
    };
  }

  #noteStack(text: string): void {
    // Each new one costs a read of its source files.
    this.stack = this.#stacks.get(text) ?? this.#stacks.set(text, framesOf(text)).get(text)!;
    this.#write({ ...this.#trace!, stack: this.stack, failures: this.failures });
  }

  /** Over the last one. The reader takes the first line. */
  #write(trace: Trace): void {
    writeSync(this.#descriptor, `${JSON.stringify(trace)}\n`, 0);
  }
}
