import { count } from '../../reports/describe/printable.js';
import { costsProcess } from '../base/fatal.js';
import type { Result, ResultError, Status } from '../base/result.js';
import { toleranceText } from './gap-messages.js';
import { decideGaps } from './gaps.js';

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

export function pointsCure({ sites }: Result): string {
  const other = sites ? 'instrument the code that calls one' : 'run with --instrument';
  return `Pass a callback that can fail, such as faults.wrap('compare', compare), or ${other}.`;
}

/** Draws the conclusions that take the whole search: above all, that one which tested nothing has not passed. */
export function conclude(searched: Result): Result {
  // A search that was cut short says nothing about what it did not come to.
  const isWhole = !searched.error && !searched.violations.some(costsProcess);
  const result = decideGaps(searched, isWhole);
  if (!isWhole) return amend(result, []);
  const { target, scenarios, steps, settings, faults, violations, gaps = [], tolerated = [] } = result;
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
      `(${count(steps, 'step')}), so nothing was checked.\n${pointsCure(result)}`;
    return amend(result, [], { code: 'no-fault-point', message });
  }
  const notes = [
    ...(faults === 0 ? ["No fault point was reached. Only the operations' own throws were judged."] : []),
    ...tolerated
      .filter((each) => each.count === 0)
      .map((each) => `${toleranceText(each)} matched nothing. Mend its sites, or take it out.`),
  ];
  if (!settings.strict || gaps.length === 0) return amend(result, notes);
  const message =
    `Target "${target}" has ${count(gaps.length, 'gap')}, and the check is strict.\n` +
    `Close each as it says, or accept it, as with ${toleranceText({ what: gaps[0]!.code, sites: [] })}.`;
  return amend(result, notes, { code: 'gaps', message });
}
