import type { Violation } from '../../harness/base/result.js';
import { type DiffRow, diffRows } from './diff.js';
import { printable } from './printable.js';

export interface StatePair {
  /** What is compared, where the labels do not say it. */
  title?: string;
  leftLabel: string;
  rightLabel: string;
  /** The two texts are equal. The values may still differ in a part that was elided. */
  same: boolean;
  rows: DiffRow[];
}

export interface DifferenceText {
  path: string;
  expected: string;
  actual: string;
}

const VALUE_WIDTH = 80;

/** The state around the failed step, then the comparison with a run that had no fault. */
export function statePairs({ before, after, comparison, crash, hint }: Violation): StatePair[] {
  const pairs: StatePair[] = [];
  // Beside nothing, a state would read as wholly deleted.
  // A rule with a hint of its own has said what is wrong, and a state that has not changed adds nothing.
  if (before !== undefined && after !== undefined && !((crash || hint) && before === after)) {
    pairs.push({ leftLabel: 'before', rightLabel: 'after', ...compared(before, after) });
  }
  if (comparison) {
    pairs.push({
      title: printable(comparison.of),
      leftLabel: 'without the fault',
      rightLabel: 'with the fault',
      ...compared(comparison.expected, comparison.actual),
    });
  }
  return pairs;
}

function compared(left: string, right: string): Pick<StatePair, 'same' | 'rows'> {
  return { same: left === right, rows: diffRows(left, right) };
}

export function differenceTexts({ differences, comparison, before, after }: Violation): DifferenceText[] {
  const whole = comparison ?? { expected: before, actual: after };
  return differences
    .filter(({ path, expected, actual }) => path !== '' || expected !== whole.expected || actual !== whole.actual)
    .map(({ path, expected, actual }) => ({
      path: printable(path || '(the whole value)', VALUE_WIDTH),
      expected: printable(expected, VALUE_WIDTH),
      actual: printable(actual, VALUE_WIDTH),
    }));
}
