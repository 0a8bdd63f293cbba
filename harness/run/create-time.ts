const SLOW_CREATE_MS = 10;
const SLOW_CHECK_MS = 1000;
// A create that is quick this often is no longer timed, since that would slow the quickest checks.
const SAMPLE = 200;

export const SHARE_WHAT_IS_SLOW =
  'Build what is slow, such as a database, once outside of it, and only reset that in create. ' +
  'See panic-check/docs/databases.md.';

/** How much real time the subjects of a check take to create. It is told, and reads no clock itself. */
export class CreateTime {
  #count = 0;
  #total = 0;

  get isWanted(): boolean {
    return this.#count < SAMPLE || this.#isSlow;
  }

  get #isSlow(): boolean {
    return this.#total >= SLOW_CREATE_MS * (this.#count - 1);
  }

  add(milliseconds: number): void {
    // The first may load modules.
    if (this.#count++ > 0) this.#total += milliseconds;
  }

  /** With no figures, so that all workers give the same note. */
  notes(wholeCheckMs: number): string[] {
    if (!this.#isSlow || this.#total < Math.max(SLOW_CHECK_MS, wholeCheckMs / 2)) return [];
    return [`Most of the time of this check went into create, which runs again for every trial. ${SHARE_WHAT_IS_SLOW}`];
  }
}
