import type { Violation, ViolationKind } from '../../harness/base/result.js';
import { firstOf, printable } from './printable.js';

export interface DetailOptions {
  /** Show every violation in full, and not only the clearest of each cause. Off by default. */
  verbose?: boolean;
}

/** A violation that is shown, and those that it stands for. */
export interface Shown {
  witness: Violation;
  others: Violation[];
}

// These leave a subject that still works.
const MILD = new Set<ViolationKind>(['changed', 'diverged', 'swallowed', 'escaped']);
const EASY_STEPS = 12;
const NAMES_SHOWN = 8;

/** Lower is clearer: easy to follow, then real damage, then by no fault or a single one, then short. */
function rank({ kind, steps, later, fault }: Violation): number[] {
  const length = steps.length + later.length;
  const faults = !fault ? 0 : fault.schedule === 'persistent' || fault.schedule === 'pair' ? 2 : 1;
  const mildness = MILD.has(kind) ? 2 : Number(kind === 'uncaught');
  return [Number(length > EASY_STEPS), mildness, faults, length];
}

function byClarity(a: Violation, b: Violation): number {
  const other = rank(b);
  return rank(a).reduce((order, value, index) => order || value - other[index]!, 0);
}

/** One for each cause. A violation from a report that knew no causes stands alone. */
export function byCause(violations: Violation[], { verbose }: DetailOptions = {}): Shown[] {
  const groups = new Map<unknown, Violation[]>();
  for (const [index, violation] of violations.entries()) {
    const key = verbose ? index : (violation.cause ?? index);
    groups.set(key, [...(groups.get(key) ?? []), violation]);
  }
  return [...groups.values()].map((group) => {
    const [witness] = group.toSorted(byClarity);
    return { witness: witness!, others: group.filter((each) => each !== witness) };
  });
}

/** Such as `also as lost; at hooks.leave; in back, skip`. Nothing if the witness stands alone. */
function othersText({ witness, others }: Shown): string | undefined {
  if (others.length === 0) return undefined;
  const lists = Object.entries({ as: 'kind', at: 'site', in: 'operation' } as const).flatMap(([word, field]) => {
    const names = [...new Set(others.map((each) => each[field]))].filter((name) => name !== witness[field]);
    return names.length > 0
      ? `${word} ${firstOf(names, NAMES_SHOWN, field, (name) => printable(name)).join(', ')}`
      : [];
  });
  return `also ${lists.join('; ')}`;
}

/** The cause, and where else it shows. */
export function causeLines(shown: Shown): string[] {
  const others = othersText(shown);
  return others ? [printable(shown.witness.cause!), `${others} (--verbose shows each)`] : [];
}
