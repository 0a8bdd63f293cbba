import { CheckError } from '../base/check-error.js';
import type { Scenario } from '../scenario/step.js';

/** A run with no fault went wrong. The spec may be at fault, or an earlier fault may have damaged a module. */
export class Inconsistency extends CheckError {
  /** What was seen, as a clause. */
  detail: string = this.message;

  /** Steps that show it. */
  scenario: Scenario | undefined = undefined;

  static between(target: string, detail: string, scenario?: Scenario): Inconsistency {
    const error = new Inconsistency(
      'nondeterministic',
      `Target "${target}" is not deterministic: two runs of the same steps differ: ${detail}.\n` +
        'Subjects are rebuilt by replay, so each must behave the same. Build everything inside create, and leave ' +
        'counters, and whatever else comes from outside, out of the state and out of what operations return.',
    );
    error.scenario = scenario;
    error.detail = detail;
    return error;
  }
}
