import { executionAsyncResource } from 'node:async_hooks';
import { isMainThread } from 'node:worker_threads';
import { nodeProcess } from '../base/realm.js';
import { nextTurn, sleep } from '../base/real-time.js';
import { running } from '../context/running.js';
import type { Clock } from '../time/clock.js';
import { realTimer, type Timer } from '../time/timer.js';

const REQUESTS = new Set(['FSREQCALLBACK', 'FSREQPROMISE', 'FILEHANDLECLOSEREQ']);
// A request that one of these makes has no callback. Node answers it with a turn of the reader itself.
const READERS = new Set(['BlobReader', 'FileHandle', 'FileHandleCloseReq']);
// Work of the thread pool, such as a hash. Node neither lists it as active, nor tells whether it is synchronous.
const JOB = /^(?!HTTP).*REQUEST$|^ZLIB$/;
// Neither a server that only listens nor a timer is going to answer a request.
const NO_INPUT = new Set(['TCPServerWrap', 'Timeout', 'Immediate']);
// Node keeps the requests of a reader for later use, and lists them even then.
const ALWAYS_LISTED = new Set(['TTYWrap', 'FileHandleReadWrap']);
const POLL_MS = 5;

/** What is active in the process, apart from its standard streams and its channel to a parent. */
export function activeResources(): string[] {
  const usual = isMainThread ? 'PipeWrap' : 'MessagePort';
  const isPipe = (stream: { isTTY?: boolean }): boolean => !stream.isTTY && 'ref' in stream;
  const { stdin, stdout, stderr, channel } = nodeProcess;
  let usualLeft = isMainThread ? [stdin, stdout, stderr].filter(isPipe).length + (channel ? 1 : 0) : 1;
  return nodeProcess
    .getActiveResourcesInfo()
    .filter((name) => !ALWAYS_LISTED.has(name) && (name !== usual || usualLeft-- <= 0));
}

function isIdleTimer(resource: object): boolean {
  return resource.constructor?.name === 'Timeout' && !(resource as NodeJS.Timeout).hasRef();
}

/** What one subject has started that takes real time. */
export class PendingWork {
  /** It has opened a socket, a process or the like, which may call back at any time. */
  hasHandles = false;
  hasJobs = false;
  /** Called when code of the subject gets a turn. */
  onTurn: (() => void) | undefined = undefined;
  readonly #clock: Clock;
  readonly #onTimer: (timer: Timer) => void;
  #callbackRequests: Map<number, object> | undefined;
  #files: Set<number> | undefined;
  #work:
    | { requests: Set<number>; immediates: Map<number, { _destroyed: boolean }>; timers: Map<number, Timer> }
    | undefined;

  constructor(clock: Clock, onTimer: (timer: Timer) => void) {
    this.#clock = clock;
    this.#onTimer = onTimer;
  }

  /** File system calls in flight. */
  get requests(): Set<number> {
    return (this.#work ??= { requests: new Set(), immediates: new Map(), timers: new Map() }).requests;
  }

  get hasImmediates(): boolean {
    // Nothing public tells whether one was cleared.
    for (const [id, { _destroyed }] of this.#work?.immediates ?? []) if (_destroyed) this.#work!.immediates.delete(id);
    return Boolean(this.#work?.immediates.size);
  }

  get isBusy(): boolean {
    return this.#work !== undefined && (this.#work.requests.size > 0 || this.hasImmediates);
  }

  /** Those of Node's own timers that are still to fire. */
  get timers(): Timer[] {
    return [...(this.#work?.timers.values() ?? [])].filter(({ isPending }) => isPending);
  }

  /** Whether anything is open, for this subject or for the whole process, that may be about to answer it. */
  get mayGetInput(): boolean {
    if (this.hasJobs || this.timers.some((timer) => timer.repeats && timer.hasRef())) return true;
    return activeResources().some((name) => !NO_INPUT.has(name));
  }

  hasFile(id: number): boolean {
    return this.#files?.has(id) === true;
  }

  add(id: number, type: string, resource: object): void {
    running.deferred = true;
    const { requests } = this;
    if (type === 'FSREQCALLBACK') (this.#callbackRequests ??= new Map()).set(id, resource);
    if (REQUESTS.has(type)) requests.add(id);
    else if (type === 'FILEHANDLE') (this.#files ??= new Set()).add(id);
    else if (type === 'Immediate') this.#work!.immediates.set(id, resource as { _destroyed: boolean });
    else if (type === 'Timeout')
      this.#onTimer(this.#work!.timers.set(id, realTimer(resource, this.#clock.elapsed)).get(id)!);
    else if (JOB.test(type)) this.hasJobs = true;
    else this.hasHandles = true;
  }

  noteTurn(id: number): void {
    // Node's own housekeeping is no input. What such a timer settles takes a turn of its own.
    if (this.onTurn && !isIdleTimer(executionAsyncResource())) this.onTurn();
    if (this.#work === undefined) return;
    this.#work.requests.delete(id);
    this.#callbackRequests?.delete(id);
    if (this.#callbackRequests?.size && READERS.has(executionAsyncResource().constructor?.name)) this.#endReads();
    // A real timer takes the clock along, so that the time which the subject reads agrees with how long it slept.
    const timer = this.#work.timers.get(id);
    if (timer?.hasRef() && !timer.repeats) this.#clock.moveTo(timer.due);
  }

  /** Waits a moment of real time. True if code of the subject ran meanwhile. */
  async progress(most = POLL_MS): Promise<boolean> {
    let [hasRun, wake] = [false, (): void => {}];
    this.onTurn = () => {
      hasRun = true;
      wake();
    };
    if (!this.hasImmediates && most > 0) await sleep(Math.min(most, POLL_MS), (end) => (wake = end));
    await nextTurn();
    this.onTurn = undefined;
    return hasRun;
  }

  #endReads(): void {
    for (const [id, request] of this.#callbackRequests!) {
      if ('oncomplete' in request) continue;
      this.#callbackRequests!.delete(id);
      this.requests.delete(id);
    }
  }
}
