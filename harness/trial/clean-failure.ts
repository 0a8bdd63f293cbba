import type { Finding } from '../judge/evidence.js';
import { Inconsistency } from '../run/inconsistency.js';
import type { PlannedStep, Scenario } from '../scenario/step.js';

/** Something is wrong after steps into which no fault was injected. */
export class CleanFailure extends Inconsistency {
  override scenario: Scenario;
  /** Stays the same while the steps shrink. */
  readonly identity: string;

  constructor(target: string, random: number, steps: readonly PlannedStep[], flaw: Omit<Finding, 'later'>) {
    const cure =
      flaw.cure ??
      (flaw.kind === 'hang'
        ? 'Mend the subject or the spec; if it is only slow, raise the option "timeout".'
        : 'Faults can be judged only against clean runs that are sound. Mend the subject, or the spec if it asks too much.');
    super('clean-run', `Target "${target}" fails with no fault injected: ${flaw.message}\n${cure}`);
    this.detail = flaw.message;
    this.scenario = { random, steps, later: [] };
    this.identity = `${flaw.kind} ${flaw.about}`;
  }
}
