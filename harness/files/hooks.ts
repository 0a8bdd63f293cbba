import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { type Call, CALL_NAMES, type CallName, type Form } from './call.js';

/** Takes over the calls that concern one subject's directories. */
export interface Interceptor {
  claims(name: CallName, form: Form, args: unknown[]): boolean;
  perform(call: Call): unknown;
}

type AnyFunction = (this: unknown, ...args: unknown[]) => unknown;

interface Hooks {
  live: Set<Interceptor>;
  /** The synchronous form of each call, as it was. */
  originals: Record<string, (AnyFunction & { native?: AnyFunction }) | undefined>;
}

// Kept on `fs` itself, which every copy of this package shares, even across the vm contexts of a test runner.
const HOOKS = Symbol.for('panic-check.file-hooks');

/** Routes `node:fs` calls under a directory of `faults.directory()` to its subject. Other calls pass through. */
export function installFileHooks(): void {
  if (HOOKS in fs) return;
  const hooks: Hooks = { live: new Set(), originals: {} };
  const { live, originals } = hooks;
  Object.defineProperty(fs, HOOKS, { value: hooks });
  for (const name of CALL_NAMES) {
    originals[name] = Reflect.get(fs, `${name}Sync`) as AnyFunction | undefined;
    // `openAsBlob` has done its work by the time that it returns its promise.
    hook(live, fs, name, { name, form: name === 'openAsBlob' ? 'sync' : 'callback' });
    hook(live, fs, `${name}Sync`, { name, form: 'sync' });
    hook(live, fs.promises, name, { name, form: 'promise', native: name === 'realpath' });
  }
  hook(live, fs.realpath, 'native', { name: 'realpath', form: 'callback', native: true });
  hook(live, fs.realpathSync, 'native', { name: 'realpath', form: 'sync', native: true });
  syncBuiltinESMExports();
}

function installed(): Hooks {
  installFileHooks();
  return Reflect.get(fs, HOOKS) as Hooks;
}

/** The interceptors that the hooks consult. Installs the hooks if nobody has. */
export function interceptors(): Set<Interceptor> {
  return installed().live;
}

/** Node's own synchronous form of a call. */
export function synchronousTwin({ name, native }: Call): AnyFunction | undefined {
  const twin = installed().originals[name];
  return native ? twin?.native : twin;
}

function hook(live: Set<Interceptor>, owner: object, key: string, kind: Pick<Call, 'name' | 'form' | 'native'>): void {
  const original = Reflect.get(owner, key) as AnyFunction | undefined;
  if (typeof original !== 'function') return;
  const hooked: AnyFunction = function (...args) {
    for (const interceptor of live) {
      if (!interceptor.claims(kind.name, kind.form, args)) continue;
      const call = withCallback({ ...kind, args, invoke: (actual) => Reflect.apply(original, this, actual) });
      if (call) return interceptor.perform(call);
    }
    return Reflect.apply(original, this, args);
  };
  // `util.promisify` reads hidden symbols of some of them.
  const { prototype: _prototype, ...properties } = Object.getOwnPropertyDescriptors(original);
  Reflect.set(owner, key, Object.defineProperties(hooked, properties));
}

/** Nothing when the callback is missing: Node has its own error for that. */
function withCallback(call: Call): Call | undefined {
  const { name, form, args } = call;
  if (form !== 'callback') return call;
  const last = args.findLastIndex((arg) => typeof arg === 'function');
  if (last >= 0) return { ...call, args: args.slice(0, last), callback: args[last] as AnyFunction };
  return name === 'close' ? { ...call, args: [args[0]], callback: throwIfFailed } : undefined;
}

function throwIfFailed(error: unknown): void {
  if (error) throw error;
}
