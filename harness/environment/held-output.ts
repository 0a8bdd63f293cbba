import { Console } from 'node:console';
import type { Writable } from 'node:stream';
import type { Callable } from '../faults/failure.js';
import { currentEnvironment, type Environment } from './environment.js';
import { installRoutes, type Route } from './routes.js';

const METHODS = ['log', 'info', 'debug', 'warn', 'error', 'trace', 'dir', 'table'] as const;
const MOST_CHARACTERS = 4000;

function hold(environment: Environment, chunk: unknown): void {
  const text = typeof chunk === 'string' ? chunk : Buffer.from(chunk as Uint8Array).toString();
  environment.logged = (environment.logged + text).slice(-MOST_CHARACTERS);
  environment.simulation.seen.add('output');
}

function streamRoutes(stream: Writable): Route[] {
  // One that the user has replaced may be how the spec sees what is written.
  if (Reflect.get(stream, 'write') !== Reflect.get(Object.getPrototypeOf(stream) as object, 'write')) return [];
  const run: Route['run'] = (environment, args) => {
    hold(environment, args[0]);
    if (typeof args.at(-1) === 'function') process.nextTick(args.at(-1) as Callable);
    return true;
  };
  return [{ holder: stream, key: 'write', run }];
}

/** A test runner's console does not write to the streams of the process. */
function consoleRoutes(): Route[] {
  const stdout = { write: (chunk: string): void => hold(currentEnvironment()!, chunk) } as Writable;
  const held = new Console({ stdout, ignoreErrors: false, colorMode: false });
  const isOriginal = (key: string): boolean => String(Reflect.get(console, key)).includes('[native code]');
  return METHODS.filter(isOriginal).map((key) => ({
    holder: console,
    key,
    run: (_environment, args) => (held[key] as Callable)(...args),
  }));
}

/** A subject runs thousands of times, so what it logs goes to its environment, for the report of a witness. */
export function installHeldOutput(): (() => void)[] {
  const routes = [...streamRoutes(process.stdout), ...streamRoutes(process.stderr), ...consoleRoutes()];
  return installRoutes(routes, ({ simulation }) => !simulation.isVerbose);
}
