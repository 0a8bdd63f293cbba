import { CheckError } from '../base/check-error.js';

/** A run with no fault went wrong. The spec may be at fault, or an earlier fault may have damaged a module. */
export class Inconsistency extends CheckError {
  /** What was seen, as a clause. */
  detail: string = this.message;

  static between(target: string, detail: string): Inconsistency {
    const error = new Inconsistency(
      'nondeterministic',
      `Target "${target}" is not deterministic: two runs of the same steps differ: ${detail}.\n` +
        'Subjects are rebuilt by replay, so each must behave the same. Build everything inside create, and leave ' +
        'counters, and whatever else comes from outside, out of the state with .ignore() or .observe().',
    );
    error.detail = detail;
    return error;
  }
}
