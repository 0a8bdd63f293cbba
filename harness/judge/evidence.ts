// What a trial records. The judge sees nothing else.

import type { GapCode, ViolationKind } from '../base/result.js';
import type { DrawCounts } from '../environment/draws.js';
import type { Timing } from '../environment/ending.js';
import { Overlap } from '../environment/overlap.js';
import type { Injection, Point } from '../faults/injector.js';
import { type Held, NONE_HELD } from '../faults/ledger.js';
import type { Image } from '../files/image.js';
import type { PlannedStep } from '../scenario/step.js';
import type { Snapshot } from '../state/snapshot.js';

export type Outcome =
  | { readonly how: 'returned'; readonly value: Snapshot }
  /** `text` is there when the error's own text may name a temporary path. */
  | { readonly how: 'threw'; readonly error: unknown; readonly text?: string }
  /** Its `when` was false. */
  | { readonly how: 'skipped' };

/** Something that is wrong, and how to show it. */
export interface Finding {
  readonly kind: ViolationKind;
  readonly message: string;
  /** The steps after the failed one that it takes to see it. */
  readonly later: readonly PlannedStep[];
  /** For a flaw: the part of the message that stays the same while its steps shrink. */
  readonly about?: string;
  /** What was thrown, where that is the finding. */
  readonly error?: unknown;
  /** From a rule that knows better than its kind does how to mend the subject, and how to mend the spec. */
  readonly hint?: string;
  readonly cure?: string;
  /** Where a leftover was started. */
  readonly stack?: string | undefined;
  /** Where it is reported, if not where the fault was. */
  readonly site?: string;
  /** Makes it a gap and no violation. */
  readonly gap?: GapCode;
  /** Set on a hang that is only a long wait. */
  readonly isWait?: true;
  /** Other kinds by which a baseline may know its trial. */
  readonly knownAs?: ViolationKind[];
  readonly comparison?: { readonly of: string; readonly expected: Snapshot; readonly actual: Snapshot };
}

/** An invariant that gave neither `true` nor `false`. */
export interface VagueAnswer {
  readonly invariant: string;
  /** A falsy value as it is written, and any other by its type: `a string`. */
  readonly answer: string;
}

/** What became of steps that overlapped. */
export interface OverlapRecord {
  /** A call that never settled has no outcome. */
  readonly calls: readonly { outcome: Outcome | undefined; hasFailed: boolean; startedAt: number; settledAt: number }[];
  readonly events: Overlap['events'];
  readonly widths: readonly number[];
  /** The points that they passed, if none was failed. */
  readonly points: readonly Point[];
}

export interface Leftover {
  /** Such as `a timer of 30 s`. */
  readonly what: string;
  readonly isTimer: boolean;
  /** What goes wrong once it has run. */
  readonly harm?: string;
  /** Where it was started. Only the final replay takes this. */
  readonly stack: string | undefined;
}

/** All that was seen of one sequence of steps, over as many subjects as it took. */
export class Observation {
  /** Of the step under trial. Absent if there was none, or it hung. */
  outcome: Outcome | undefined = undefined;
  /** The sites of its faults, and the points that it passed after the first. */
  failedSites: readonly string[] | undefined = undefined;
  errorPath: readonly Point[] = NOTHING;
  wouldPersist = false;
  /** If it returned the injected error, or a value that holds it: the keys of that value under which it does. */
  returnedFault: readonly string[] | undefined = undefined;
  overlap: OverlapRecord | undefined = undefined;
  /** The site of an abort signal on which it left a listener. */
  listenedSignal: string | undefined = undefined;
  /** How it left one of its arguments changed, if it failed. */
  changedArgument: Finding['comparison'] = undefined;
  /** On the subject's clock, from the step's start: when it settled, and when the work that it left was done too. */
  settledAfter = 0;
  took = 0;
  drawn = NO_DRAWS;
  /** The timers and listeners that it started before any fault, and left. */
  leftovers: readonly Leftover[] = NOTHING;
  /** How many points the timer passed that this run was to try. */
  leftoverPoints = 0;
  /** The text of what a timer threw once the subject was done with. */
  lateError: string | undefined = undefined;
  readonly laterSteps: readonly PlannedStep[];
  /** These end with the first step that throws; the rest is then read from just before that one. */
  readonly later: Outcome[] = [];
  /** For each of them that had to be waited for. */
  readonly timings: (Timing | undefined)[] = [];
  /** The text of that throw. */
  laterError: string | undefined = undefined;
  hasState = false;
  state: Snapshot = undefined;
  elements: Snapshot[] | undefined = undefined;
  /** What a failed step left on the disk of a target that can be restarted, and when. */
  left: { disk: Image & { key: string }; time: number } | undefined = undefined;
  poisoned = false;
  held: Held = NONE_HELD;
  heldAfterTeardown: Held = NONE_HELD;
  /** What is wrong whatever other runs do. Nothing more is read once there is a flaw. */
  flaw: Finding | undefined = undefined;
  /** The flaws after which reading goes on: an uncaught error, and those that the target tolerates. */
  sideFlaws: readonly Finding[] = NOTHING;
  vagueAnswers: readonly VagueAnswer[] = NOTHING;

  constructor(laterSteps: readonly PlannedStep[]) {
    this.laterSteps = laterSteps;
  }
}

const NOTHING: readonly never[] = [];
const NO_DRAWS: DrawCounts = { numbers: 0, ids: 0 };

/** A subject just after a step, and after each of some sequences of later steps. */
export interface RunRecord {
  readonly now: Observation;
  readonly futures: readonly Observation[];
}

/** The templates of what each operation has thrown in clean runs, by its name. */
export type KnownThrows = ReadonlyMap<string, readonly string[]>;

export interface Evidence {
  readonly step: PlannedStep;
  /** Absent when the step failed, or poisoned its subject, by itself. */
  readonly injection: Injection | undefined;
  readonly actual: RunRecord;
  /** Had the call never been made. */
  readonly ifSkipped: RunRecord;
  /** Had it succeeded. Absent when it never does. */
  readonly ifCompleted: RunRecord | undefined;
  /** How many resources of each site could not be released, because the release was what failed. */
  readonly excused: Held;
  readonly knownThrows: KnownThrows;
  /** What invariants have given, other than `true`, in other clean runs than these. */
  readonly usualAnswers: readonly VagueAnswer[];
  /** The site of a resource that the failed step acquired, and that nothing can release any more. */
  readonly unreachable?: string | undefined;
  /** Of the failed step's leftovers, the first that a clean call does not leave and that has no work to do. */
  readonly leaked: Leftover | undefined;
  /** How much longer than in clean runs a later step may wait. */
  readonly longestWait: number;
  /** Present when the step left its subject poisoned. */
  readonly whilePoisoned?: { readonly refusals: readonly Observation[]; readonly recovered: RunRecord | undefined };
}

export function observationsOf({ now, futures }: RunRecord): Observation[] {
  return [now, ...futures];
}
