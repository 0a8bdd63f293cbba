import type { Violation } from '../base/result.js';
import type { Finding } from '../judge/evidence.js';
import { describeViolation } from '../shrink/describe-violation.js';
import type { Trial } from '../trial/trial.js';
import { type Attempt, siteOf } from '../trial/trial-step.js';

interface Candidate {
  attempt: Attempt | Trial;
  finding: Finding;
  found: Violation['found'];
}

const keyOf = (attempt: Attempt, { kind }: Finding): string =>
  `${attempt.at.clean.step.operation.name}\0${siteOf(attempt)}\0${kind}`;

/** The trial with the fewest steps for each operation, site and kind of violation. */
export class Witnesses {
  readonly #shortest = new Map<string, Candidate>();

  isShortest(attempt: Attempt, finding: Finding): boolean {
    return attempt.at.clean.prefix.length + 1 < (this.#shortest.get(keyOf(attempt, finding))?.found.steps ?? Infinity);
  }

  offer(attempt: Attempt | Trial, finding: Finding, scenario: number): void {
    if (!this.isShortest(attempt, finding)) return;
    const found = { scenario, steps: attempt.at.clean.prefix.length + 1 };
    this.#shortest.set(keyOf(attempt, finding), { attempt, finding, found });
  }

  violations(): Violation[] {
    return [...this.#shortest.values()].map(({ attempt, finding, found }) =>
      describeViolation(attempt, finding, found),
    );
  }
}
