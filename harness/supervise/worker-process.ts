import type { ChildProcess } from 'node:child_process';
import { fork } from 'node:child_process';
import { CheckError } from '../base/check-error.js';
import type { FromWorker, Services, ToWorker } from './protocol.js';

/** A worker ended, or was ended, before it answered. */
export class WorkerEnded extends Error {
  /** `message` completes a sentence about the code that was running. */
  readonly kind: 'hang' | 'broken';

  constructor(kind: WorkerEnded['kind'], message: string) {
    super(message);
    this.kind = kind;
  }
}

// Time for its own handlers of `exit`.
const EXIT_MS = 1000;
// Time to stop between two trials and confirm what was found, within two seconds in all.
const ABORT_MS = 1200;

function endedBy(code: number | null, signal: string | null): WorkerEnded {
  // V8 aborts when the heap is full; the system kills a process when the machine's memory is.
  if (signal === 'SIGABRT' || signal === 'SIGTRAP' || signal === 'SIGKILL' || code === 134) {
    return new WorkerEnded('hang', 'runs out of memory, or aborts the process');
  }
  return new WorkerEnded(
    'broken',
    signal ? `ends the process with ${signal}` : `ends the process, with exit code ${code}`,
  );
}

/** A child process that runs specs. Unlike a thread, it can run out of memory or exit without harm to the command. */
export class WorkerProcess {
  readonly #child: ChildProcess;
  #pending: { resolve(answer: unknown): void; reject(error: Error): void; silence: number } | undefined;
  #watchdog: NodeJS.Timeout | undefined;
  #failure: Error | undefined;
  #isAborted = false;

  static #ahead: WorkerProcess | undefined;

  /** Starts one that will soon be needed, so that nobody has to wait for it. */
  static startAhead(): void {
    WorkerProcess.#ahead ??= new WorkerProcess();
  }

  static take(): WorkerProcess {
    const worker = WorkerProcess.#ahead ?? new WorkerProcess();
    WorkerProcess.#ahead = undefined;
    return worker;
  }

  static dropUnused(): void {
    WorkerProcess.#ahead?.kill();
    WorkerProcess.#ahead = undefined;
  }

  private constructor() {
    this.#child = fork(new URL('../worker/main.js', import.meta.url), [], {
      // What a subject logs goes to standard error, where it cannot get into a report.
      stdio: ['ignore', 2, 2, 'ipc'],
      // Out of reach of the terminal's Ctrl-C.
      detached: process.platform !== 'win32',
    });
    this.#child.on('message', (message: FromWorker) => this.#receive(message));
    this.#child.on('error', (error) => this.#child.pid === undefined && this.#fail(error));
    this.#child.on('close', (code, signal) => this.#fail(endedBy(code, signal)));
  }

  /** Rejects with WorkerEnded if the worker ends, or shows no sign of life for `silence` milliseconds. */
  ask<Service extends keyof Services>(
    silence: number,
    service: Service,
    ...args: Parameters<Services[Service]>
  ): Promise<Awaited<ReturnType<Services[Service]>>> {
    return new Promise((resolve, reject) => {
      if (this.#failure) return reject(this.#failure);
      this.#pending = { resolve: resolve as (answer: unknown) => void, reject, silence };
      this.#watch(0);
      this.#send({ service, args });
    });
  }

  abort(): void {
    this.#isAborted = true;
    this.#send({ abort: true });
    setTimeout(() => this.kill(), ABORT_MS).unref();
  }

  dismiss(): void {
    this.#fail(new WorkerEnded('broken', 'was dismissed'));
    if (this.#child.connected) this.#child.disconnect();
    if (this.#isAborted) this.#endGroup();
    setTimeout(() => this.kill(), EXIT_MS).unref();
  }

  kill(): void {
    this.#child.kill('SIGKILL');
    if (this.#isAborted) this.#endGroup();
  }

  /** The terminal's Ctrl-C does not reach the processes that a subject has started either. */
  #endGroup(): void {
    try {
      if (process.platform !== 'win32') process.kill(-this.#child.pid!, 'SIGTERM');
    } catch {
      // There were none.
    }
  }

  #send(message: ToWorker): void {
    if (this.#child.connected) this.#child.send(message, () => {});
  }

  #receive(message: FromWorker): void {
    if ('busy' in message) return this.#watch(message.busy);
    if ('refusal' in message) return this.#fail(new CheckError(message.refusal.code, message.refusal.message));
    if ('answer' in message) this.#settle()?.resolve(message.answer ?? undefined);
  }

  #watch(extra: number): void {
    clearTimeout(this.#watchdog);
    if (this.#pending === undefined || this.#pending.silence === Number.POSITIVE_INFINITY) return;
    const watchdog = setTimeout(() => {
      // If this process was the one that was held up, word from the worker is waiting to be read.
      setImmediate(() => {
        if (this.#watchdog !== watchdog || this.#pending === undefined) return;
        this.#fail(new WorkerEnded('hang', 'loops, or blocks beyond the timeout'));
        this.kill();
      });
    }, this.#pending.silence + extra);
    this.#watchdog = watchdog;
  }

  #settle(): { resolve(answer: unknown): void; reject(error: Error): void } | undefined {
    const pending = this.#pending;
    this.#pending = undefined;
    clearTimeout(this.#watchdog);
    return pending;
  }

  #fail(error: Error): void {
    this.#failure ??= error;
    this.#settle()?.reject(this.#failure);
  }
}
