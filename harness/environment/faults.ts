import { CheckError } from '../base/check-error.js';
import { mustBe, mustBeFunction, mustBeName, mustBeOneOf, mustHaveOnly } from '../base/mistakes.js';
import { WAYS } from '../faults/call-failures.js';
import { Collaborator } from '../faults/collaborators.js';
import type { Callable, MethodsOptions, WrapOptions } from '../faults/failure.js';
import type { Injector } from '../faults/injector.js';
import { fallibleIterable } from '../faults/iterables.js';
import { wrap } from '../faults/wrap.js';
import { HARNESS_OBJECT, harnessOwn } from '../state/stand-ins.js';
import type { Environment } from './environment.js';
import { isFake } from './routes.js';
import { advance } from './settle.js';

/** Makes places where a fault can be injected. It belongs to one subject. */
export interface Faults {
  /** `fn`, but it can fail, by default before its body. Keeps `this`, `name` and `length`. */
  wrap<Fn extends (...args: never[]) => unknown>(this: void, site: string, fn: Fn, options?: WrapOptions): Fn;
  /** A bare fault point, for the middle or the end of a callback. */
  point(this: void, site: string): void;
  /** Every method of `object` can fail, as `site.method`. */
  methods<Methods extends object>(this: void, site: string, object: Methods, options?: MethodsOptions): Methods;
  /** Each step of the iteration can fail. */
  iterable<Item>(this: void, site: string, iterable: Iterable<Item>, options?: WrapOptions): Iterable<Item>;
  iterable<Item>(this: void, site: string, iterable: AsyncIterable<Item>, options?: WrapOptions): AsyncIterable<Item>;
  /** An AbortSignal for this call. Its fault is the abort: before the call, at each point, and whenever the call waits. */
  signal(this: void, site?: string): AbortSignal;
  /** Records a resource and returns the function that releases it. */
  acquire(this: void, site: string): () => void;
  /** Moves the subject's clock, and runs the timers that fall due. In an async operation, await it. */
  advance(this: void, milliseconds: number): Promise<void>;
  /** The path of a fresh temporary directory. Calls of `node:fs` under it can fail, and its tree is part of the state. */
  directory(this: void): string;
}

// Registered, because a spec may load another copy of this package than the one that runs it.
const ENVIRONMENT: unique symbol = Symbol.for('panic-check.environment');

/** For the ready-made targets, whose rules depend on what has failed and on the kind of clock. */
export function environmentOf(faults: Faults): Environment {
  return Reflect.get(faults, ENVIRONMENT) as Environment;
}

const UNDER_FAKE_TIME =
  'faults.advance() cannot move fake timers or a fake date, so nothing would expire.\n' +
  'Turn them off, as with vi.useRealTimers(), or advance them in the operation, as with vi.advanceTimersByTime().';

// Made here, so that a step which only moves the clock starts nothing that has to be waited for.
const DONE = Promise.resolve();

function optionMistakes(call: string, options: MethodsOptions | undefined): string[] {
  if (options === undefined) return [];
  const unknown = mustHaveOnly(
    call,
    ['as', 'when', 'error', ...(call === 'faults.methods()' ? ['deep'] : [])],
    options,
  );
  if (unknown.length > 0) return unknown;
  const { as = 'throw', when = 'before', error, deep = false } = options;
  return [
    ...(Array.isArray(as) && as.length > 0 ? as : [as]).flatMap((way) => mustBeOneOf(`"as" of ${call}`, WAYS, way)),
    ...mustBeOneOf(`"when" of ${call}`, ['before', 'after', 'both'], when),
    ...(error === undefined ? [] : mustBeFunction(`"error" of ${call}`, error)),
    ...mustBe(typeof deep === 'boolean', `"deep" of ${call}`, 'true or false', deep),
  ];
}

/** `wanted` says what the second argument should have been, when it is not. */
function validate(
  injector: Injector,
  call: string,
  site: unknown,
  wanted?: string | false,
  value?: unknown,
  options?: WrapOptions,
): void {
  if (typeof site === 'string' && site !== '' && !wanted && options === undefined) return;
  const mistakes = [
    ...mustBeName(`The first argument of ${call}, the name of the site,`, site),
    ...mustBe(!wanted, `The second argument of ${call}`, wanted || '', value),
    ...optionMistakes(call, options),
  ];
  if (mistakes.length > 0) injector.refuse(new CheckError('usage', mistakes.join('\n')));
}

export function createFaults(environment: Environment): Faults {
  const { injector } = environment;
  const faults = {
    wrap(site: string, fn: Callable, options?: WrapOptions): Callable {
      validate(injector, 'faults.wrap()', site, typeof fn !== 'function' && 'a function', fn, options);
      injector.wrapped?.add(site);
      return wrap(injector, site, fn, options);
    },
    point(site: string): void {
      validate(injector, 'faults.point()', site);
      injector.point(site);
    },
    methods(site: string, object: object, options?: MethodsOptions): object {
      validate(injector, 'faults.methods()', site, Object(object) !== object && 'an object', object, options);
      injector.wrapped?.add(site);
      return new Collaborator(injector, site, object, options).view;
    },
    iterable(site: string, iterable: unknown, options?: WrapOptions): object {
      const source: object = Object(iterable);
      const iterates = Symbol.iterator in source || Symbol.asyncIterator in source;
      validate(injector, 'faults.iterable()', site, !iterates && 'iterable', iterable, options);
      injector.wrapped?.add(site);
      return fallibleIterable(injector, site, source, options);
    },
    signal(site = 'signal'): AbortSignal {
      validate(injector, 'faults.signal()', site);
      return injector.signal(site);
    },
    acquire(site: string): () => void {
      validate(injector, 'faults.acquire()', site);
      return injector.acquire(site);
    },
    advance(milliseconds: number): Promise<void> {
      const [mistake] = mustBe(
        Number.isFinite(milliseconds) && milliseconds >= 0,
        'The argument of faults.advance()',
        'a number of milliseconds, 0 or more',
        milliseconds,
      );
      if (mistake) injector.refuse(new CheckError('usage', mistake));
      if (isFake(Date) || isFake(setTimeout)) injector.refuse(new CheckError('usage', UNDER_FAKE_TIME));
      return advance(environment, milliseconds) ?? DONE;
    },
    directory: (): string => environment.directory(),
    [HARNESS_OBJECT]: true,
    [ENVIRONMENT]: environment,
  };
  // A spec may take them out of it.
  for (const method of Object.values(faults)) if (typeof method === 'function') harnessOwn(method);
  return faults as unknown as Faults;
}
