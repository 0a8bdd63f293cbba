import { isRecord, mustBe, quote } from './base/mistakes.js';
import { type CheckOptions, optionMistakes, SCHEDULES, searchOptions } from './base/options.js';
import type { Replay, Result } from './base/result.js';
import { runtimeMistakes } from './base/runtime.js';
import { Coordinator } from './coordinate/coordinator.js';
import { type GivenTarget, DESCRIPTION, isTarget } from './describe/description.js';
import { blankResult } from './results/blank-result.js';
import { amend } from './results/conclude.js';
import { unfit } from './results/unfit.js';
import { InProcessSearcher } from './searchers/in-process-searcher.js';

async function run(target: GivenTarget, options: CheckOptions, replays?: Replay[]): Promise<Result> {
  const wrong = [...runtimeMistakes(), ...optionMistakes(options)];
  const settled = searchOptions(wrong.length > 0 ? {} : options);
  if (!isTarget(target)) {
    const message = `Only a target can be checked, as made by target(name, create), not ${quote(target)}.`;
    return amend(blankResult('(no target)', settled), [], { code: 'usage', message });
  }
  const refusal = unfit(target[DESCRIPTION], settled, [...wrong, ...(replays ?? []).flatMap(replayMistakes)]);
  if (refusal) return refusal;
  const { signal, onProgress } = options;
  const coordinator = new Coordinator({ replays, signal, onProgress });
  await coordinator.join(
    new InProcessSearcher(target[DESCRIPTION], settled, { isAborted: () => signal?.aborted === true }),
  );
  return coordinator.result();
}

function replayMistakes(stored: Replay): string[] {
  const isStep = (step: unknown): boolean => isRecord(step) && Array.isArray(step.args) && step.args.every(isRecord);
  const areSteps = (steps: unknown): boolean => Array.isArray(steps) && steps.every(isStep);
  const isWhole =
    isRecord(stored) &&
    areSteps(stored.steps) &&
    stored.steps.length > 0 &&
    areSteps(stored.later) &&
    SCHEDULES.includes(stored.schedule) &&
    (stored.overlap === undefined ||
      (stored.overlap.calls >= 1 && stored.overlap.limit >= 1 && Array.isArray(stored.overlap.choices)));
  return mustBe(isWhole, 'What is to be replayed', 'the field "replay" of a violation', stored);
}

/** Searches a target for violations. It resolves whatever the status is, and prints nothing. */
export function check(target: GivenTarget, options: CheckOptions = {}): Promise<Result> {
  return run(target, options);
}

/** Runs the stored steps of a violation against today's code, and fails the last of them at every point. */
export function replay(
  target: GivenTarget,
  stored: Replay,
  options: Pick<CheckOptions, 'timeout' | 'settle' | 'clock' | 'ids' | 'now' | 'verbose' | 'signal'> = {},
): Promise<Result> {
  return run(target, { seed: 0, now: stored?.now, ...options }, [stored]);
}

async function mustPass(result: Result, verbose: boolean | undefined): Promise<void> {
  if (result.status === 'passed') return;
  const [{ toReport }, { textReport }] = await Promise.all([
    import('../reports/report.js'),
    import('../reports/text.js'),
  ]);
  // Not enumerable, or test runners would print all of it below the report.
  throw Object.defineProperty(new Error(textReport(toReport([result]), { verbose })), 'result', { value: result });
}

/** As `check`, but unless the target passes it rejects, with the report as its message and the result as `result`. */
export async function assert(target: GivenTarget, options?: CheckOptions): Promise<void> {
  return mustPass(await check(target, options), options?.verbose);
}

/** As `replay`, but it rejects for as long as the stored steps show a violation. */
export async function assertFixed(...args: Parameters<typeof replay>): Promise<void> {
  return mustPass(await replay(...args), args[2]?.verbose);
}
