import { CheckError } from '../base/check-error.js';
import { now } from '../base/real-time.js';
import type { ResultError } from '../base/result.js';
import type { Plan } from '../base/task.js';
import { runPlan, Stopped } from '../run/driver.js';
import { Inconsistency } from '../run/inconsistency.js';
import { Cancelled, type Setup } from '../run/setup.js';
import { readableSteps } from '../scenario/stored-steps.js';
import { shrinkCleanFailure } from '../shrink/shrink-clean-failure.js';
import { parsePatterns } from '../state/ignore.js';
import { ignoreAdvice } from '../survey/ignore-advice.js';
import { CleanFailure } from '../trial/clean-failure.js';

const SHRINKING = { steps: 200_000, milliseconds: 5000 };

/** What ended a search, with its steps shrunk. Undefined for a search that was merely stopped. */
export async function explainError(setup: Setup, error: unknown): Promise<ResultError | undefined> {
  if (error instanceof Stopped || error instanceof Cancelled) return undefined;
  if (!(error instanceof CheckError)) throw error;
  const deadline = now() + SHRINKING.milliseconds;
  const shouldStop = (): boolean => setup.host.isAborted() || now() > deadline;
  if (!(error instanceof CleanFailure)) {
    const steps = error instanceof Inconsistency && !setup.description.observe && error.scenario;
    const advice = steps && (await runPlan(setup, () => ignoreAdvice(setup, steps), shouldStop).catch(() => undefined));
    setup.ignored = parsePatterns(setup.description.ignored);
    return { code: error.code, message: advice ? `${error.message}\n${advice}` : error.message };
  }
  const shrink = (): Plan<CleanFailure> => shrinkCleanFailure(setup, error, SHRINKING.steps);
  const { code, message, scenario } = await runPlan(setup, shrink, shouldStop).catch(() => error);
  return { code, message, steps: readableSteps(scenario.steps) };
}
