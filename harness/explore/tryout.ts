import { openSync, writeSync } from 'node:fs';
import * as fc from 'fast-check';
import { containerTarget } from '../../targets/ready-made/container-target.js';
import { CheckError } from '../base/check-error.js';
import { isThenable, job, type Plan, type Task } from '../base/task.js';
import { type AnyTarget, DESCRIPTION, type Description, type Operation } from '../describe/description.js';
import { target } from '../describe/target.js';
import { asJavaScript } from '../draft/code.js';
import { ARBITRARIES, type Draft, HELPERS } from '../draft/draft.js';
import type { Trouble } from '../draft/revise.js';
import { linksOf } from '../draft/target-text.js';
import type { Faults } from '../environment/faults.js';
import type { Point } from '../faults/injector.js';
import { runPlan } from '../run/driver.js';
import { Inconsistency } from '../run/inconsistency.js';
import { Setup } from '../run/setup.js';
import { endingText, Subject } from '../run/subject.js';
import type { Scenario } from '../scenario/step.js';
import { CleanFailure } from '../trial/clean-failure.js';
import { recordClean, runClean } from '../trial/clean-run.js';
import { isSpy, PROBES } from './probes.js';

/** How the calls of one operation went. */
export interface Seen {
  returned: number;
  errors: string[];
  sites: Set<string>;
  /** Those that were visited after a call had returned something that cannot be awaited. */
  lateSites: Set<string>;
  givesPromise: boolean;
  givesIterator: boolean;
  /** The call goes on in the member `promise` of what it gives. */
  givesHandle: boolean;
}

/** Something that rules a call out, whatever its arguments: it loops, or the guard refused it. */
export class Forbidden extends Error {
  readonly operation: string | undefined;

  constructor(reason: string, operation: string | undefined) {
    super(reason);
    this.operation = operation;
  }
}

/** The engine's own words for code that was handed the wrong kind of value. */
export const CRASH =
  /is not defined$|Cannot (read|set|destructure|convert|create|use 'in')|is not (a function|a constructor|iterable)|call stack|Invalid array length/;

export const HOST = { isAborted: () => false, stuckMs: 10 };
const SHARED = [
  ...Object.entries(ARBITRARIES).map(([name, text]) => `const ${name} = ${text};`),
  ...Object.values(HELPERS).map(asJavaScript),
];

let refused: Forbidden | undefined;
let running: string | undefined;
let callFile: number | undefined;

/** From now on the name of each method is written to this file before it is called, in case the process does not survive it. */
export function watchCalls(file: string): void {
  callFile = openSync(file, 'w');
}

function enter(operation: string | undefined): void {
  if (operation !== running && callFile !== undefined) writeSync(callFile, `${operation ?? ''}\n`, 0);
  running = operation;
}

export function noteRefusal(deed: string): void {
  refused ??= new Forbidden(`it ${deed}`, running);
}

export function throwIfRefused(): void {
  const refusal = refused;
  refused = undefined;
  if (refusal) throw refusal;
}

/** Runs the code that a spec would hold. */
export function evaluate(code: string, draft: Draft, exported: unknown): unknown {
  const scope = { fc, target, containerTarget, probes: PROBES, [draft.import.local]: exported };
  // oxlint-disable-next-line no-implied-eval
  const make = new Function(...Object.keys(scope), `${SHARED.join('')} return ${asJavaScript(code)};`);
  return make(...Object.values(scope));
}

export function descriptionOf(draft: Draft, exported: unknown): Description {
  const code = linksOf(draft).map((link) => link.code);
  return (evaluate(code.join(''), draft, exported) as AnyTarget)[DESCRIPTION];
}

/** Clean runs of a draft, with the clock and the limits of a check. */
export class Tryout {
  readonly operations: Operation[];
  readonly seen = new Map<string, Seen>();
  readonly #setup: Setup;
  #calls: { seen: Seen; points: readonly Point[]; during: number }[] = [];

  private constructor(draft: Draft, exported: unknown) {
    const description = descriptionOf(draft, exported);
    this.operations = description.operations.map((operation) => this.#watched(operation));
    this.#setup = new Setup({ ...description, operations: this.operations }, { now: Date.UTC(2030, 0, 1) }, HOST);
  }

  static async of<T>(draft: Draft, exported: unknown, use: (tryout: Tryout) => Plan<T>): Promise<T> {
    const tryout = new Tryout(draft, exported);
    enter(undefined);
    try {
      return await runPlan(tryout.#setup, () => use(tryout));
    } finally {
      tryout.#setup.close();
      throwIfRefused();
    }
  }

  /** What `look` makes of a fresh subject, or else why there is none. */
  *inspect<T>(look: (subject: never, faults: Faults) => T): Plan<{ value: T } | { failure: string }> {
    const setup = this.#setup;
    const outcome = yield* job(function* (): Task<{ value: T } | { failure: string }> {
      const subject = new Subject(setup);
      try {
        const built = yield* subject.adopt(0, () => setup.description.create(subject.faults), 'high');
        const ending =
          built.how === 'returned'
            ? yield* subject.call(0, () => [look(built.value as never, subject.faults)], 'high')
            : built;
        return ending.how === 'returned' ? { value: (ending.value as [T])[0] } : { failure: endingText(ending) };
      } finally {
        yield* subject.close();
      }
    });
    if (setup.hangs.hasLooped) throw new Forbidden('it loops', undefined);
    return outcome;
  }

  /** Runs some steps. With `isRead`, the observer and the invariant have their say at the end. */
  *run(scenario: Scenario, isRead = false): Plan<Trouble | undefined> {
    const trouble = yield* job(() => this.#troubleIn(scenario, isRead));
    for (const { seen, points, during } of this.#calls.splice(0)) {
      for (const [index, { site }] of points.entries()) {
        seen.sites.add(site);
        if (index >= during) seen.lateSites.add(site);
      }
    }
    throwIfRefused();
    if (this.#setup.hangs.hasLooped) throw new Forbidden('it loops', running);
    return trouble;
  }

  *#troubleIn(scenario: Scenario, isRead: boolean): Task<Trouble | undefined> {
    const namesIn = (steps: Scenario['steps']): string[] => steps.map((step) => step.operation.name);
    try {
      const { steps, whole } = yield* runClean(this.#setup, scenario);
      for (const { step, error } of steps) {
        const seen = this.seen.get(step.operation.name)!;
        if (error === undefined) seen.returned++;
        else seen.errors.push(error);
      }
      const crash = steps.find(({ error }) => CRASH.test(error ?? ''));
      if (crash) {
        const operations = namesIn([...crash.prefix.steps.slice(0, crash.prefix.length), crash.step]);
        return { operations, what: `${crash.step.text} throws ${crash.error}` };
      }
      if (isRead) yield* recordClean(this.#setup, { prefix: whole, later: [] });
      return undefined;
    } catch (error) {
      if (!(error instanceof CheckError)) throw error;
      const { steps } = error instanceof CleanFailure ? error.scenario : scenario;
      return { operations: namesIn(steps), what: error instanceof Inconsistency ? error.detail : error.message };
    }
  }

  #watched(operation: Operation): Operation {
    const seen: Seen = {
      returned: 0,
      errors: [],
      sites: new Set(),
      lateSites: new Set(),
      givesPromise: false,
      givesIterator: false,
      givesHandle: false,
    };
    this.seen.set(operation.name, seen);
    const run = (...args: unknown[]): unknown => {
      enter(operation.name);
      const points = Subject.alive?.injector.points ?? [];
      const call = { seen, points, during: Infinity };
      this.#calls.push(call);
      const result: unknown = Reflect.apply(operation.run, undefined, args);
      // To await it here would look as if the subject had.
      if (isSpy(result)) return undefined;
      if (isThenable(result)) seen.givesPromise = true;
      else call.during = points.length;
      seen.givesIterator ||= result !== args[0] && Symbol.iterator in Object(result) && 'next' in Object(result);
      seen.givesHandle ||= result !== args[0] && !isThenable(result) && isThenable(Object(result).promise);
      return result;
    };
    return { ...operation, run };
  }
}
