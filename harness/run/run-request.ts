import { OWN_THROW } from '../base/sites.js';
import type { SkippedDraws } from '../environment/draws.js';
import type { Risk } from '../environment/hang-policy.js';
import type { Injection } from '../faults/injector.js';
import type { PlannedStep } from '../scenario/step.js';

/** Where a step stands: after the first `length` of some steps that have run clean. */
export interface Prefix {
  /** Seeds `Math.random` while the subject is built. */
  readonly random: number;
  readonly steps: readonly PlannedStep[];
  readonly length: number;
}

export interface Alignment {
  readonly before: number;
  readonly total: number;
  /** So that two runs also agree on their ids, where one made a second attempt. */
  readonly skipped?: SkippedDraws | undefined;
}

/** What to do to a fresh subject before it is read. */
export interface RunRequest {
  readonly prefix: Prefix;
  /** The step under trial. */
  readonly step?: PlannedStep | undefined;
  /** Default: low. */
  readonly risk?: Risk;
  readonly injection?: Injection | undefined;
  /** What comes between that and the later steps: the poison is mended, or they are expected to refuse. */
  readonly between?: 'recover' | 'refusal' | undefined;
  /** A pause before the step, and how long pause and step take at least: so that two runs agree on the time. */
  readonly alignment?: Alignment | undefined;
  /** From the step on, the subject always reads the same time. */
  readonly isClockStill?: boolean;
  /** After the step, the clock goes to this one of the timers that it left, which is run or else cleared. */
  readonly leftover?: { readonly index: number; readonly runs: boolean };
  readonly later: readonly PlannedStep[];
}

export function stepsOf({ steps, length }: Prefix): PlannedStep[] {
  return steps.slice(0, length);
}

/** The sites at which a step is failed. */
export function sitesOf(injection: Injection | undefined): string[] {
  return injection ? [injection.site, ...(injection.second ? [injection.second.site] : [])] : [OWN_THROW];
}
