// What a check yields. All of it is JSON-safe, and it is all that the reports know of the engine.

export type Guarantee = 'strong' | 'atomic' | 'basic' | 'nothrow' | 'poison';

/** The guarantees that an operation is graded on, whatever it claims. */
export type Level = Exclude<Guarantee, 'nothrow'>;

/** The first level that no trial contradicted. */
export type Grade = Level | 'none' | 'untested';

export type CrashSchedule = 'kill' | 'power-cut';

export type Schedule = 'once' | 'persistent' | 'pair' | CrashSchedule;

export type Status = 'passed' | 'violated' | 'error';

export type ViolationKind =
  | 'changed'
  | 'diverged'
  | 'invariant'
  | 'lost'
  | 'broken'
  | 'hang'
  | 'leak'
  | 'swallowed'
  | 'escaped'
  | 'uncaught'
  | 'contaminated'
  | 'poison';

export type GapCode =
  | 'unreached-site'
  | 'unreached-operation'
  | 'unseen-state'
  | 'constant-state'
  | 'unclear-invariant'
  | 'before-only'
  | 'callback-style'
  | 'unwrapped-result'
  | 'unread-result'
  | 'changed-argument'
  | 'ruled-out'
  | 'unconfirmed'
  | 'not-serial';

export type Json = null | boolean | number | string | Json[] | { [key: string]: Json };

export interface Step {
  operation: string;
  /** For reading. A value that JSON cannot hold (`10n`, `NaN`, a Map) stands as `{ $text: '10n' }`. */
  args: Json[];
}

export interface SourceLocation {
  /** Relative to the working directory, with forward slashes. */
  file: string;
  /** Lines and columns count from 1. */
  line: number;
  column: number;
  function?: string;
  /** The lines around it. Absent when the file could not be read. */
  source?: { firstLine: number; lines: string[] };
}

export interface Fault {
  schedule: Schedule;
  /** How the point failed: `throw`, `rejection`, `ENOSPC`, `short write` and so on. */
  failure: string;
  /**
   * Which visit to the site failed, from 1, and how many visits the step makes in a clean run.
   * For a crash they count the moments before, between and after the step's changes to the disk.
   */
  call: number;
  calls: number;
  /** Where it was injected, if that is not the violation's site. */
  site?: string;
  /** Under `pair`: the site on the error path that failed as well. */
  secondSite?: string;
  secondFailure?: string;
}

export interface FailedCall {
  site: string;
  /** As text, such as `"ROLLBACK"`. */
  args: string[];
}

/** One thing that a call of `node:fs` did to the disk, or was about to. */
export interface DiskChange {
  /** The step that made the call, from 1. */
  step: number;
  /** Such as `fs.rename`. */
  call: string;
  /** Such as `rename "a.tmp" to "a"`. */
  change: string;
  fate: 'kept' | 'torn' | 'lost' | 'not made';
  /** How much of a torn write is on the disk. */
  bytes?: number;
}

/** The step that a program lacks. `reports/hints.ts` words each. */
export type CrashCure = 'sync-first' | 'sync-file' | 'sync-directory' | 'replace' | 'cut-record' | 'recover';

/** What a crash left. */
export interface CrashedDisk {
  /** Whether the call of the last step had returned. */
  hadReturned: boolean;
  /** In order, from the first step that is not wholly on the disk. */
  changes: DiskChange[];
  /** As `restart` found them. The path of a directory ends in a slash; `content` is a description. */
  files: { path: string; content: string }[];
  /** How many are left out of those two lists. */
  moreChanges: number;
  moreFiles: number;
  cure: CrashCure;
}

export interface Difference {
  /** Where in the state, such as `.items[2]` or `.#count`; empty for the whole value. */
  path: string;
  expected: string;
  actual: string;
}

/** A write that the failed operation made and did not undo. */
export interface Write {
  /** Its source text, such as `this.#count++`. */
  code: string;
  location: SourceLocation;
}

/** An argument as devalue text or, where it cannot be stored, the way to generate it again. */
export type StoredArgument = { value: string } | { seed: number; bias: number; shrinks: number[] };

export interface StoredStep {
  operation: string;
  args: StoredArgument[];
  /** Seeds `Math.random` for this step. */
  random: number;
}

/** All that is needed to run a violation again. Never elided. */
export interface Replay {
  /** Seeds `Math.random` while the subject is built. */
  random: number;
  steps: StoredStep[];
  later: StoredStep[];
  schedule: Schedule;
  /** It was found by the `pair` that is tried by default, which looks only for uncaught errors, hangs and contamination. */
  limited?: true;
  /** The last `calls` steps overlap, at most `limit` at once. `choices` says which event comes at each turn. */
  overlap?: { calls: number; limit: number; choices: number[] };
  /** The date at which the subject starts, in milliseconds since 1970. Present if subjects read the date. */
  now?: number;
  /** The site is an automatic one. Without instrumentation the steps would pass, so they are then refused. */
  instrumented?: true;
}

export interface Timeline {
  /** How many steps overlap, and which of them was failed, from 0. */
  calls: number;
  failed: number;
  /** In order, such as `starts` or `save rejects`. One that belongs to no call, as a timer, has no `call`. */
  events: { call?: number; text: string }[];
}

export interface Violation {
  operation: string;
  kind: ViolationKind;
  /** `(own throw)` when the operation threw by itself; `(no fault)` when nothing failed at all. */
  site: string;
  /** Violations that one fix is likely to mend share it. Absent in a report of a release that knew no causes. */
  cause?: string;
  /** One clause, such as `invariant "drains in order" fails`. May span lines when it quotes a user's error. */
  message: string;
  /** The guarantee that was broken: the operation's claim, or its `unless` for this site. */
  claimed: Guarantee;
  /** The shrunk scenario. The last step is the one that failed. */
  steps: Step[];
  /** Steps after the failure that expose the damage. */
  later: Step[];
  /** Present if the last steps overlap. */
  timeline?: Timeline;
  /** Absent when nothing was injected. */
  fault?: Fault;
  /** The calls that were failed, in order, up to 100. Absent when nothing was injected, or the steps could not be run again. */
  failures?: FailedCall[];
  /** How the failed step ended: `threw Error: …`, `returned 3`, `never finished`. */
  outcome?: string;
  /** Where the failure was raised, innermost first; the first frame is the call that threw. */
  stack: SourceLocation[];
  /** The state before the failed step and after it, as text that may span lines. */
  before?: string;
  after?: string;
  /** For `diverged` and `swallowed`: what a run without the fault gives, and what this one gave. */
  comparison?: { of: string; expected: string; actual: string };
  /** The first few places where `comparison`, or else `before` and `after`, differ. */
  differences: Difference[];
  /** What the failed step left changed, without indexes and amounts, such as `.items[*] added`. Causes are told by it. */
  damage?: string[];
  /** The last lines that the subject had logged when the failed step was over. */
  logged?: string[];
  /** At the sites `(kill)` and `(power-cut)`. */
  crash?: CrashedDisk;
  /** With instrumented code only. */
  writes?: Write[];
  /** Caveats, such as that shrinking ran out of time. */
  notes: string[];
  replay: Replay;
  /** Where the search met it, before shrinking. Merging keeps the one with the fewest steps, then the earliest. */
  found: { scenario: number; steps: number };
  /** How to mend it, where the rule that it breaks says more than its kind. */
  hint?: string;
  /** Other kinds by which a baseline may know the same trial. */
  knownAs?: ViolationKind[];
  /** Set by the command when the baseline accepts it. It then does not make the target `violated`. */
  accepted?: boolean;
}

/** Something that a check could not see, though the run showed that it matters. */
export interface Gap {
  code: GapCode;
  /** What was left out, and the line that closes the gap. */
  message: string;
  operation?: string;
  site?: string;
  /** Where one trial shows it: its shrunk steps, of which the last was failed, and those after it. */
  steps?: Step[];
  later?: Step[];
}

/** One call of `.tolerate()`. */
export interface Tolerated {
  what: ViolationKind | GapCode | 'wait';
  /** With none, it holds at all sites. */
  sites: string[];
  /** How many trials or gaps it accepted. */
  count: number;
}

/** What part of a search has seen. Only all the parts together tell which gaps there are. */
export interface Undecided {
  gaps: Gap[];
  /** The sites that the spec made, and those that steps came to. */
  wrapped: string[];
  reached: string[];
  /** The names of variables that steps changed, and that no reader sees. */
  hidden: string[];
  /** Whether a step changed the state that is compared. */
  stateChanged: boolean;
}

/** The trials at one visit to one site, over all the steps of an operation. */
export interface PointResult {
  site: string;
  /** Which visit to the site within a step, from 1. Visits from the 32nd on are counted together, as 32. */
  call: number;
  faults: number;
  /** How many of those faults broke the claim. */
  violations: number;
  observed: Grade;
  contradicted: Level[];
}

export interface OperationResult {
  claimed: Guarantee;
  observed: Grade;
  /** Faults injected and judged. */
  faults: number;
  /** Throws that the operation raised by itself and that were judged. */
  ownThrows: number;
  /** Its steps in clean runs, and how many of them returned. */
  calls: number;
  returned: number;
  /** What it threw, for as long as no call has been seen to return. Never set for an operation marked `whilePoisoned`. */
  alwaysThrew?: string;
  /** The levels that some trial contradicted. `poison` is among them whenever the target has no `.poison()`. */
  contradicted: Level[];
  points: PointResult[];
}

/** The automatic sites of one instrumented file. */
export interface FileSites {
  file: string;
  failed: SiteLocation[];
  /** Sites that no fault was injected at. */
  unreached: SiteLocation[];
  /** How many `// panic-check: nothrow` comments it has. */
  exemptions: number;
}

export interface SiteLocation {
  line: number;
  column: number;
  code: string;
}

export type ErrorCode =
  | 'usage'
  | 'no-fault-point'
  | 'clean-run'
  | 'always-throws'
  | 'nondeterministic'
  | 'limit'
  | 'interrupted'
  | 'crashed'
  | 'gaps';

export interface ResultError {
  code: ErrorCode;
  /** The cause and the cure. May span lines. */
  message: string;
  /** The clean steps that show it, shrunk. */
  steps?: Step[];
  /** The scenario that met it. Merging keeps the earliest. */
  scenario?: number;
}

/** The options that were in force, defaults filled in. Durations are in milliseconds. */
export interface Settings {
  runs: number;
  steps: number;
  schedules: Schedule[];
  /** These are present only when the user set them. */
  schedulesGiven?: true;
  strict?: boolean;
  time?: number;
  timeout?: number;
  settle?: number;
  clock?: 'virtual' | 'real';
  ids?: 'seeded' | 'real';
  /** In milliseconds since 1970. */
  now?: number;
  operations?: string[];
  /** The folder of `--corpus`. */
  corpusFolder?: string;
}

export interface Result {
  target: string;
  status: Status;
  seed: number;
  /** Faults injected and judged in the search. Shrinking is not counted. */
  faults: number;
  /** Clean scenarios that were run, and their steps. */
  scenarios: number;
  steps: number;
  /** Ways to fail that were left out, by sampling or because their site had caused a hang. 0 means that every point of every step was failed. */
  skipped: number;
  /** Under `.overlap()`: how many orders of events were tried, and how many more were seen to be possible. */
  orders?: { tried: number; left: number };
  /** Present if steps were crashed. The disks that were tried count among `faults`, the others among `skipped`. */
  disks?: { tried: number; leftOut: number };
  /** Keyed by users' names, so mind `__proto__` and `constructor`: read it with `Object.entries`. */
  operations: Record<string, OperationResult>;
  violations: Violation[];
  /** Empty in a shard, and absent in a report of a release that knew no gaps. */
  gaps?: Gap[];
  /** Present if the target calls `.tolerate()`. */
  tolerated?: Tolerated[];
  /** In a shard only. */
  undecided?: Undecided;
  /** How the check went, where that bears on its verdict. */
  notes: string[];
  settings: Settings;
  /** With instrumented code only. */
  sites?: FileSites[];
  error?: ResultError;
  /** Set by the command: the spec file, relative to the working directory, and the name of the export. */
  file?: string;
  /** Such as `default`, `queue` or, for a target in an exported array, `queues[1]`. */
  export?: string;
  /** Set by `scan`, in place of those two: the file or package as it was named, and the export. */
  scanned?: { module: string; export: string };
  /** Set by the command: those of the report's `flags` that this target needs. */
  flags?: string[];
  /** Set when stored steps were run, not a search. */
  replayed?: true;
}

export interface BaselineEntry {
  target: string;
  operation: string;
  kind: ViolationKind;
  site: string;
}

/** An export of which `scan` made no target. */
export interface SkippedExport {
  module: string;
  export: string;
  reason: string;
}

/** One run of the command. The JSON report is exactly this. */
export interface Report {
  formatVersion: 1;
  /** `error` wins over `violated`, which wins over `passed`. */
  status: Status;
  targets: Result[];
  /** Flags that a replay needs again, such as `['--instrument', 'tinyqueue']`. */
  flags?: string[];
  /** Set by the command: where it ran, relative to the root of the repository. */
  directory?: string;
  /** How long each target took. Only the JSON of a shard holds it, so that otherwise a seed gives one file. */
  seconds?: number[];
  /** `index` counts from 1. */
  shard?: { index: number; count: number };
  /** With a baseline: its entries that this run covered and did not see. */
  noLongerSeen?: BaselineEntry[];
  /** Set by `scan`. The methods that it skipped are in the `notes` of their targets. */
  skipped?: SkippedExport[];
}
