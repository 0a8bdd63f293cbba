import type { Context } from 'node:vm';
import { createContext, Script } from 'node:vm';
import { stackSettings } from '../source/stack-settings.js';

let sandbox: { script: Script; context: Context } | undefined;

/**
 * Runs `work`, and stops it if it takes longer than `limit` milliseconds. False if it was stopped.
 * A stop skips `finally` blocks. Each use starts a thread, so callers run as much as they can under one.
 */
export function finishesWithin(limit: number, work: () => void): boolean {
  sandbox ??= { script: new Script('work()'), context: createContext({ work }) };
  const { stackTraceLimit, prepareStackTrace } = stackSettings;
  let isFinished = false;
  sandbox.context.work = (): void => {
    work();
    isFinished = true;
  };
  try {
    sandbox.script.runInContext(sandbox.context, { timeout: Math.ceil(limit), displayErrors: false });
  } catch (error) {
    if ((error as { code?: unknown } | undefined)?.code !== 'ERR_SCRIPT_EXECUTION_TIMEOUT') throw error;
    // The harness changes these two for a moment, and may have been stopped in between.
    Object.assign(stackSettings, { stackTraceLimit, prepareStackTrace });
  } finally {
    sandbox.context.work = undefined;
  }
  return isFinished;
}
