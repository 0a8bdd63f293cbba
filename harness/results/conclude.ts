import { count } from '../../reports/describe/printable.js';
import type { Result, ResultError, Status } from '../base/result.js';

export function statusOf({ error, violations }: Result): Status {
  if (error) return 'error';
  return violations.some(({ accepted }) => !accepted) ? 'violated' : 'passed';
}

/** The result with more notes, and with an error unless it has one already. */
export function amend(result: Result, notes: readonly string[], error?: ResultError): Result {
  const amended = {
    ...result,
    notes: [...new Set([...result.notes, ...notes])],
    ...(error && !result.error && { error }),
  };
  return { ...amended, status: statusOf(amended) };
}

export function judgedFailures({ faults, operations }: Result): number {
  return Object.values(operations).reduce((sum, { ownThrows }) => sum + ownThrows, faults);
}

export const POINTS_CURE =
  "Pass a callback that can fail, such as faults.wrap('compare', compare), or run with --instrument.";

/** Draws the conclusions that take the whole search: above all, that one which tested nothing has not passed. */
export function conclude(result: Result): Result {
  const { target, scenarios, steps, settings, faults, violations, error } = result;
  // A search that was cut short says nothing about what it did not come to.
  if (error || violations.some(({ kind }) => kind === 'contaminated')) return amend(result, []);
  const chosen = Object.entries(result.operations).filter(([name]) => settings.operations?.includes(name) ?? true);

  const [thrower, stats] = chosen.find(([, { alwaysThrew }]) => alwaysThrew !== undefined) ?? [];
  if (stats) {
    const message =
      `Operation "${thrower}" of target "${target}" threw in every clean run (${count(stats.calls, 'call')}): ` +
      `${stats.alwaysThrew}\nSo nothing is known of how it works. Mend the operation or its arguments, or say with ` +
      'the option "when" in which states it applies.';
    return amend(result, [], { code: 'always-throws', message });
  }
  if (judgedFailures(result) === 0 && violations.length === 0) {
    const where = settings.operations ? ` of ${settings.operations.map((name) => `"${name}"`).join(' or ')}` : '';
    const message =
      `Target "${target}" reached no fault point${where} in ${count(scenarios, 'scenario')} ` +
      `(${count(steps, 'step')}), so nothing was checked.\n${POINTS_CURE}`;
    return amend(result, [], { code: 'no-fault-point', message });
  }
  const idle = chosen.filter(([, { calls }]) => calls === 0).map(([name]) => `"${name}"`);
  return amend(result, [
    ...(faults === 0 ? ["No fault point was reached. Only the operations' own throws were judged."] : []),
    ...(idle.length > 0
      ? [`No scenario ran ${idle.join(', ')}: "when" ruled it out, or there were too few steps.`]
      : []),
  ]);
}
