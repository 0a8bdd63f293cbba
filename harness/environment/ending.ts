/** How one call of the user's code ended. */
export type Ending = (
  | { readonly how: 'returned'; readonly value: unknown }
  | { readonly how: 'threw'; readonly error: unknown }
  /** `why` completes a sentence about the call: "never settles". */
  | { readonly how: 'hung'; readonly why: string }
) & {
  /** If it was not over at once: how long it waited, and when it settled, on the subject's clock. */
  timing?: Timing;
};

export interface Timing {
  readonly waited: number;
  readonly settledAt: number;
}
