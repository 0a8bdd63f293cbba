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

const keyOf = (attempt: Attempt, { kind, gap, site }: Finding): string =>
  `${attempt.at.clean.step.operation.name}\0${site ?? siteOf(attempt)}\0${kind}\0${gap}`;

const stepsIn = ({ at: { clean } }: Attempt): number => clean.prefix.length + clean.step.parts.length;

/** The trial with the fewest steps for each operation, site and kind of violation. */
export class Witnesses {
  readonly #shortest = new Map<string, Candidate>();

  /** One that a baseline could know by no other kind comes before any that it could. */
  isBest(attempt: Attempt, finding: Finding): boolean {
    const best = this.#shortest.get(keyOf(attempt, finding));
    if (best === undefined) return true;
    const order = Number('knownAs' in finding) - Number('knownAs' in best.finding);
    return (order || stepsIn(attempt) - best.found.steps) < 0;
  }

  offer(attempt: Attempt | Trial, finding: Finding, scenario: number): void {
    if (!this.isBest(attempt, finding)) return;
    const found = { scenario, steps: stepsIn(attempt) };
    this.#shortest.set(keyOf(attempt, finding), { attempt, finding, found });
  }

  violations(): Violation[] {
    return [...this.#shortest.values()].map(({ attempt, finding, found }) =>
      describeViolation(attempt, finding, found),
    );
  }
}
