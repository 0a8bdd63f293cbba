// The test that one would write without panic-check. fast-check and Jazzer.js both feed it.
import { deepStrictEqual, ok } from 'node:assert';
import fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import type { Subject, World } from './subject.js';

/** The number of an operation, and its key. */
export type Step = [number, number];

/** Some steps, and then one in which a call fails. */
export interface Case {
  steps: Step[];
  failing: Step;
  /** How many fallible calls succeed first. */
  countdown: number;
  /** Made after the failing step, or with it where calls overlap. */
  other: Step;
}

class Injected extends Error {}

function start(subject: Subject<unknown>, directory = '') {
  const operations = Object.values(subject.operations);
  const fault = { countdown: -1 };
  const pass = (): void => {
    if (fault.countdown-- === 0) throw new Injected();
  };
  const world: World = {
    directory: () => directory,
    fallible: (_site, fn) =>
      (isAsync(subject)
        ? async (...args: never[]) => (pass(), fn(...args))
        : (...args: never[]) => (pass(), fn(...args))) as typeof fn,
  };
  const state = subject.create(world);
  const run = ([operation, key]: Step): unknown => operations[operation % operations.length]!(state, key);
  return { fault, run, read: (): unknown => subject.read(state) };
}

export const isAsync = ({ kind }: Subject<unknown>): boolean => kind === 'async' || kind === 'overlapping';

function failCall(subject: Subject<unknown>, { steps, failing, countdown }: Case): void {
  const { fault, run, read } = start(subject);
  steps.forEach(run);
  const before = read();
  try {
    fault.countdown = countdown;
    run(failing);
  } catch {
    deepStrictEqual(read(), before);
  }
}

/** Every call settles, and the state is that of the calls which succeeded. */
async function failAsyncCall(subject: Subject<unknown>, { steps, failing, countdown, other }: Case): Promise<void> {
  const [actual, model] = [start(subject), start(subject)];
  for (const step of steps) await Promise.all([actual.run(step), model.run(step)]);
  async function runAll(group: Step[]): Promise<PromiseSettledResult<unknown>[]> {
    const outcomes = await Promise.race([Promise.allSettled(group.map(actual.run)), nextTurn()]);
    ok(outcomes, 'A call never settles.');
    for (const [index, step] of group.entries()) if (outcomes[index]!.status === 'fulfilled') await model.run(step);
    deepStrictEqual(actual.read(), model.read());
    return outcomes;
  }
  actual.fault.countdown = countdown;
  await runAll(subject.kind === 'overlapping' ? [failing, other] : [failing]);
  actual.fault.countdown = -1;
  for (const step of [failing, other]) deepStrictEqual((await runAll([step]))[0]!.status, 'fulfilled');
}

/** From one call on, nothing reaches the disk. A power cut would take a model of the disk, which few would write. */
function kill(subject: Subject<unknown>, { steps, failing, countdown }: Case): void {
  const directory = fs.mkdtempSync(join(tmpdir(), 'peers-'));
  const originals = { openSync: fs.openSync, writeSync: fs.writeSync, renameSync: fs.renameSync };
  try {
    const { run, read } = start(subject, directory);
    steps.forEach(run);
    const before = read();
    for (const [name, original] of Object.entries(originals)) {
      Reflect.set(fs, name, (...args: unknown[]): unknown => {
        if (countdown-- <= 0) throw new Injected();
        return Reflect.apply(original, fs, args);
      });
    }
    try {
      run(failing);
    } catch {
      // The process is dead.
    }
    Object.assign(fs, originals);
    const found = subject.read(subject.restart!(directory));
    run(failing);
    ok(isDeepStrictEqual(found, before) || isDeepStrictEqual(found, read()), 'Neither the old state nor the new.');
  } finally {
    Object.assign(fs, originals);
    fs.rmSync(directory, { recursive: true });
  }
}

/** Throws or rejects if the subject is broken. */
export function play(subject: Subject<unknown>, tried: Case): void | Promise<void> {
  return (isAsync(subject) ? failAsyncCall : subject.restart ? kill : failCall)(subject, tried);
}
