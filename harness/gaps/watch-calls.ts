import { createHook } from 'node:async_hooks';
import { isError } from '../base/realm.js';
import type { Gap } from '../base/result.js';
import type { Task } from '../base/task.js';
import { running, runningCall } from '../context/running.js';
import { statedWays } from '../faults/call-failures.js';
import type { Callable, CallOptions } from '../faults/failure.js';
import type { CallWatcher } from '../faults/injector.js';
import { beforeOnly, callbackStyle, unwrappedResult } from '../results/gap-messages.js';
import { Setup } from '../run/setup.js';
import { Subject } from '../run/subject.js';
import { isNative } from '../state/class-info.js';
import { sameValue } from '../state/compare.js';
import { standIns } from '../state/stand-ins.js';
import type { CleanStep } from '../trial/clean-run.js';
import { type StateReader, stateReaderAfter } from './state-reader.js';

const MOST_CALLS_A_SITE = 6;
// What is handed to one of these must stay the function that it is, or it could not be taken off again.
const TAKES_LISTENERS = /(^|\.)(on|once|off|(un)?subscribe|(add|remove|prepend)\w*Listener)$/;

/** What the calls of one clean step showed. */
export interface CallsSeen {
  readonly gaps: Gap[];
  /** During one of them the state was not as before the step, as when a lock is held. */
  readonly hasOtherState: boolean;
}

/** `done()` and `done(undefined)` tell nothing by themselves: a scheduler calls its task so too. */
function isNodeStyle(callback: Callable, args: unknown[]): boolean {
  if (args[0] === null || isError(args[0])) return true;
  return args[0] === undefined && callback.length > 0 && !isNative(callback);
}

class CallWatch {
  hasOtherState = false;
  readonly #subject: Subject;
  readonly #reader: StateReader;
  readonly #initial: ReturnType<StateReader>;
  readonly #visits = new Map<string, number>();
  readonly #gaps: Gap[] = [];
  /** The sites whose bodies changed the state, and those that answered through a callback. */
  readonly #changing = new Set<string>();
  readonly #answering = new Set<string>();
  /** The site of each body that is watched, by what marks the work that it schedules. */
  readonly #bodies = new Map<object | undefined, string>();

  constructor(subject: Subject, reader: StateReader) {
    this.#subject = subject;
    this.#reader = reader;
    this.#initial = this.#read();
    let finish: (() => void) | undefined;
    const hook = createHook({
      before: () =>
        void (finish = this.#bodies.has(runningCall())
          ? this.#watchState(this.#bodies.get(runningCall())!)
          : undefined),
      after: () => finish?.(),
    }).enable();
    subject.environment.undo.push(() => void hook.disable());
  }

  /** The subject's own code, in a callback, is no part of the body. */
  get gaps(): Gap[] {
    return [...this.#gaps, ...[...this.#changing].filter((site) => !this.#answering.has(site)).map(beforeOnly)];
  }

  call(...[{ site, options, args }, run]: Parameters<CallWatcher>): unknown {
    const { injector } = this.#subject;
    const visits = this.#visits.get(site) ?? 0;
    this.#visits.set(site, visits + 1);
    if (visits >= MOST_CALLS_A_SITE) return run(args);
    const during = this.#read();
    this.hasOtherState ||= Boolean(during && this.#initial && !sameValue(during.state, this.#initial.state));
    if (options.handedOutBy !== undefined) {
      const listed = injector.points!.length;
      const result = run(args);
      if (injector.points!.length === listed) this.#gaps.push(unwrappedResult(options.handedOutBy, site));
      return result;
    }
    if (options.madeBy === 'instrument') return run(args);
    const given = this.#withWatchedCallback(site, options, args);
    if (options.madeBy || options.when) return run(given);
    const [outer, finish] = [running.call, this.#watchState(site, during)];
    this.#bodies.set((running.call = {}), site);
    try {
      return run(given);
    } finally {
      running.call = outer;
      finish();
    }
  }

  #withWatchedCallback(site: string, options: CallOptions, args: unknown[]): unknown[] {
    const callback = args.at(-1);
    if (typeof callback !== 'function' || TAKES_LISTENERS.test(site)) return args;
    const apply = (_callback: unknown, self: unknown, answer: unknown[]): unknown => {
      if (isNodeStyle(callback as Callable, answer)) {
        this.#answering.add(site);
        if (!statedWays(options).includes('callback')) this.#gaps.push(callbackStyle(site));
      }
      return Reflect.apply(callback, self, answer);
    };
    const watched = new Proxy(callback, { apply });
    standIns.set(watched, callback);
    return args.with(-1, watched);
  }

  /** The function returned notes whether the state has changed since. */
  #watchState(site: string, before = this.#read()): () => void {
    return () => {
      const after = this.#read();
      if (before && after && !sameValue(before.state, after.state)) this.#changing.add(site);
    };
  }

  #read(): ReturnType<StateReader> {
    const { injector } = this.#subject;
    const { armed } = injector;
    injector.armed = false;
    const reading = this.#reader(this.#subject);
    injector.armed = armed;
    return reading;
  }
}

/** Runs a clean step once more, and looks at what its wrapped functions do. */
export function* watchCalls(setup: Setup, clean: CleanStep): Task<CallsSeen> {
  const { prefix, step } = clean;
  const reader = yield* stateReaderAfter(setup, clean);
  const subject = new Subject(setup);
  try {
    let watch: CallWatch;
    subject.injector.watcher = (call, run) => watch.call(call, run);
    yield* subject.build(prefix.random, prefix.steps, prefix.length);
    yield* subject.call(0, () => void (watch = new CallWatch(subject, reader)), 'none');
    subject.injector.arm();
    yield* subject.call(step.random, () => step.run(subject.value, subject.faults), 'low');
    return { gaps: watch!.gaps, hasOtherState: watch!.hasOtherState };
  } finally {
    yield* subject.close();
  }
}
