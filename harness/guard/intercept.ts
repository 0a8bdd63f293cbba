import { isHarnessFrame } from '../source/stack.js';

/** Says what a call would do that is not allowed, such as `starts a process`. */
export type Objection = (args: unknown[]) => string | false | undefined;

/** Puts a guard before some functions of an object. Those that this release of Node lacks are passed over. */
export type Intercept = (owner: object, names: string[], objection: Objection) => void;

// The loader compiles TypeScript in a process of its own, and keeps a cache.
const LOADER = /node_modules[\\/]tsx[\\/]/;
const NOT_A_CALLER = /\bnode:(?!internal\/modules)|<anonymous>\)|node_modules[\\/]esbuild[\\/]/;

function isCalledByLoader(): boolean {
  const { stackTraceLimit } = Error;
  Error.stackTraceLimit = 30;
  const frames = String(new Error().stack).split('\n').slice(1);
  Error.stackTraceLimit = stackTraceLimit;
  return LOADER.test(frames.find((frame) => !NOT_A_CALLER.test(frame) && !isHarnessFrame(frame)) ?? '');
}

export function interceptor(onRefusal: (deed: string) => void): Intercept {
  return (owner, names, objection) => {
    const vet = (args: unknown[]): void => {
      const deed = objection(args);
      if (!deed || isCalledByLoader()) return;
      onRefusal(deed);
      throw new Error(`panic-check refused a call that ${deed}.`);
    };
    for (const name of names) {
      const original: unknown = Reflect.get(owner, name);
      if (typeof original !== 'function') continue;
      const guarded = new Proxy(original, {
        apply: (callee, self, args): unknown => (vet(args), Reflect.apply(callee, self, args)),
        construct: (callee, args, subclass): object => (vet(args), Reflect.construct(callee, args, subclass)),
      });
      Reflect.set(owner, name, guarded);
    }
  };
}
