/** A worker ends with this code at a refusal, so that its parent traces the step, as it does for any exit. */
export const REFUSED_EXIT_CODE = 97;
