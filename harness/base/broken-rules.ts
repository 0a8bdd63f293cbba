import type { ViolationKind } from './result.js';

// Registered, because a spec may load another copy of this package than the one that runs it.
const RULES: unique symbol = Symbol.for('panic-check.broken-rules');

/** A rule of a ready-made target that a subject has broken, in the words of its field. */
export interface BrokenRule {
  readonly kind: ViolationKind;
  /** Names the rule. */
  readonly about: string;
  readonly message: string;
  /** How to mend the subject. */
  readonly hint: string;
  /** How to mend the spec, which is the likelier culprit when no fault was injected. */
  readonly cure?: string;
}

/** Thrown by an invariant or a teardown, to have each of these reported as it stands. */
export class BrokenRules extends Error {
  readonly [RULES]: readonly BrokenRule[];

  constructor(rules: readonly BrokenRule[]) {
    super(rules.map(({ message }) => message).join('; '));
    this[RULES] = rules;
  }
}

export function brokenRulesIn(error: unknown): readonly BrokenRule[] | undefined {
  return (error as Partial<BrokenRules> | null | undefined)?.[RULES];
}
