import { addAbortListener } from 'node:events';
import { performance } from 'node:perf_hooks';
import timers from 'node:timers';
import promises from 'node:timers/promises';
import type { TimerOptions } from 'node:timers';
import { now } from '../base/real-time.js';
import type { Callable } from '../faults/failure.js';
import { Timeout } from '../time/timer.js';
import { currentEnvironment, type Environment } from './environment.js';
import { installRoutes, isFake, replace, type Route } from './routes.js';

/** After whatever a module has read so far, and yet the same in nearly every process. */
const roundUp = (milliseconds: number, unit: number): number => Math.ceil(milliseconds / unit) * unit;

/** Node's own function words the error for an aborted signal. */
function delay(environment: Environment, [milliseconds, value, options]: unknown[], original: Callable): unknown {
  const { signal, ref = true } = Object(options) as TimerOptions;
  if (signal?.aborted) return original(milliseconds, value, options);
  return new Promise((resolve) => {
    const finish = (outcome: unknown): void => {
      timer.close();
      listening?.[Symbol.dispose]();
      resolve(outcome);
    };
    const timer = environment.startTimer([finish, milliseconds, value], false);
    const listening = signal && addAbortListener(signal, () => finish(original(milliseconds, value, options)));
    if (!ref) timer.unref();
  });
}

async function* repeat(environment: Environment, [milliseconds, value, options]: unknown[]): AsyncGenerator {
  const period = Math.max(1, Math.trunc(Number(milliseconds)) || 1);
  for (let due = environment.clock.elapsed + period; ; due += period) {
    // A module's loop goes on in later subjects, whose clocks start again.
    const elapsed = (currentEnvironment() ?? environment).clock.elapsed;
    due = Math.min(due, elapsed + period);
    if (due > elapsed || (options as TimerOptions | undefined)?.signal?.aborted)
      await promises.setTimeout(due - elapsed, value, options as TimerOptions);
    yield value;
  }
}

function timeoutSignal(environment: Environment, [milliseconds]: unknown[], original: Callable): unknown {
  if (!Number.isInteger(milliseconds) || (milliseconds as number) < 0) return original(milliseconds);
  const controller = new AbortController();
  const abort = (): void =>
    controller.abort(new DOMException('The operation was aborted due to timeout', 'TimeoutError'));
  environment.startTimer([abort, milliseconds], false).unref();
  return controller.signal;
}

function timerRoutes(holder: object): Route[] {
  const start =
    (repeats: boolean): Route['run'] =>
    (environment, args, original) =>
      typeof args[0] === 'function' ? environment.startTimer(args, repeats) : original(...args);
  // Node's own closes a virtual timer, but does not know one by its number.
  const clear: Route['run'] = ({ clock }, [timer], original) => {
    const found = typeof timer === 'object' ? timer : clock.timers.find((other) => Number(other) === Number(timer));
    return found instanceof Timeout ? void found.close() : original(timer);
  };
  return [
    { holder, key: 'setTimeout', run: start(false) },
    { holder, key: 'setInterval', run: start(true) },
    { holder, key: 'clearTimeout', run: clear },
    { holder, key: 'clearInterval', run: clear },
  ];
}

function clockRoutes(): Route[] {
  const uptimeStart = roundUp(now(), 3_600_000);
  const hrtimeStart = roundUp(process.hrtime()[0] * 1000 + 1000, 1e10);
  const uptime = (environment: Environment): number => uptimeStart + environment.readClock();
  const hrtime: Route['run'] = (environment, [earlier]) => {
    const [seconds, nanoseconds] = (earlier ?? [0, 0]) as [number, number];
    const milliseconds = hrtimeStart + environment.readClock() - seconds * 1000;
    const rest = (milliseconds % 1000) * 1e6 - nanoseconds;
    return [Math.floor(milliseconds / 1000) + Math.floor(rest / 1e9), (rest + 1e9) % 1e9];
  };
  const block: Route['run'] = ({ clock }, args, original) => {
    const outcome = original(...args);
    if (outcome === 'timed-out') clock.moveTo(clock.elapsed + Math.ceil(Number(args[3])));
    return outcome;
  };
  return [
    { holder: Date, key: 'now', run: (environment) => environment.readDate() },
    { holder: Object.getPrototypeOf(performance) as object, key: 'now', run: uptime },
    { holder: process, key: 'uptime', run: (environment) => uptime(environment) / 1000 },
    {
      holder: process.hrtime,
      key: 'bigint',
      run: (environment) => BigInt(hrtimeStart + environment.readClock()) * 1_000_000n,
    },
    { holder: process, key: 'hrtime', run: hrtime },
    { holder: Atomics, key: 'wait', run: block },
  ];
}

/** A proxy, so that dates keep their class. Code that compares `constructor` with `Date` finds the proxy in both. */
function replaceDate(): (() => void)[] {
  if (isFake(Date)) return [];
  const VirtualDate: DateConstructor = new Proxy(Date, {
    construct: (real, args, newTarget) =>
      Reflect.construct(
        real,
        args.length === 0 && currentEnvironment()?.isVirtual ? [real.now()] : args,
        newTarget === VirtualDate ? real : newTarget,
      ),
    apply: () => new VirtualDate().toString(),
  });
  return [replace(Date.prototype, 'constructor', VirtualDate), replace(globalThis, 'Date', VirtualDate)];
}

/** Puts timers and all the ways to read the time on the subject's clock. Gives the functions that undo it. */
export function installVirtualTime(): (() => void)[] {
  const wait: Route['run'] = (_environment, [milliseconds, options]) =>
    promises.setTimeout(milliseconds as number, undefined, options as TimerOptions);
  const routes: Route[] = [
    ...timerRoutes(globalThis),
    ...timerRoutes(timers),
    // Fake timers replace these too, with functions that do not show it.
    ...(isFake(timers.setTimeout)
      ? []
      : [
          { holder: promises, key: 'setTimeout', run: delay },
          { holder: promises, key: 'setInterval', run: repeat },
          { holder: Object.getPrototypeOf(promises.scheduler) as object, key: 'wait', run: wait },
        ]),
    { holder: AbortSignal, key: 'timeout', run: timeoutSignal },
    ...clockRoutes(),
  ];
  return [...installRoutes(routes, ({ isVirtual }) => isVirtual), ...replaceDate()];
}
