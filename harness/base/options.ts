import { mustBe, mustBeFunction, mustBeOneOf, mustHaveOnly } from './mistakes.js';
import type { CrashSchedule, Replay, Schedule, Settings } from './result.js';

/** Milliseconds, or a number with its unit: `'250ms'`, `'30s'`, `'5m'`, `'1h'`. */
export type Duration = number | `${number}${'ms' | 's' | 'm' | 'h'}`;

export interface Progress {
  target: string;
  scenarios: number;
  /** How many scenarios are planned; absent under `time`. */
  runs?: number;
  faults: number;
  violations: number;
}

export interface CheckOptions {
  /** Default: a random one, which the result gives. */
  seed?: number;
  /** The number of scenarios. */
  runs?: number;
  /** The greatest length of a scenario. */
  steps?: number;
  /** Search this long, with ever longer scenarios. */
  time?: Duration;
  /** How long one step may take before it counts as hung. */
  timeout?: Duration;
  /** Timers that a step starts are awaited when they are due within this. Default 100 ms. */
  settle?: Duration;
  /** `real` turns the virtual clock off. */
  clock?: 'virtual' | 'real';
  /** `real` turns off the seeding of the random functions of `crypto`. */
  ids?: 'seeded' | 'real';
  /** The date at which every subject starts. Default: the real one at which the check began. */
  now?: number | string | Date;
  /**
   * Default: `once` and `persistent`, and `pair` for uncaught errors, hangs and contamination alone.
   * With `.restart()`, also `kill` and `power-cut`.
   */
  schedules?: readonly Schedule[];
  /** Makes a gap an error. */
  strict?: boolean;
  /** Only these operations are failed; the others still build up the state. */
  operations?: readonly string[];
  /** Lets through what subjects log, and makes the report of `assert` show every violation. */
  verbose?: boolean;
  signal?: AbortSignal;
  onProgress?: (progress: Progress) => void;
}

/** What earlier runs have kept for one target. */
export interface Corpus {
  scenarios: Replay[];
  failures: Replay[];
}

/** The options that can be sent to another process. */
export type SearchOptions = Partial<Settings> & { seed: number; verbose?: boolean; corpus?: Corpus };

/** What a target may choose for itself. The options of a check, and the command's flags, win over it. */
export type Defaults = Pick<CheckOptions, (typeof DEFAULTS)[number]>;

export const DEFAULTS = ['runs', 'steps', 'timeout', 'settle', 'clock', 'ids', 'now', 'schedules', 'strict'] as const;

export const CRASH_SCHEDULES: readonly CrashSchedule[] = ['kill', 'power-cut'];
export const SCHEDULES: readonly Schedule[] = ['once', 'persistent', 'pair', ...CRASH_SCHEDULES];
export const CLOCKS = ['virtual', 'real'];
export const IDS = ['seeded', 'real'];
const OPTIONS = ['seed', ...DEFAULTS, 'time', 'operations', 'verbose', 'signal', 'onProgress'];
const UNITS: Record<string, number> = { ms: 1, s: 1000, m: 60_000, h: 3_600_000 };
// Node's timers and vm timeouts overflow a little beyond this.
const LONGEST_DURATION = 500 * 3_600_000;

export function isCrashSchedule(schedule: string): schedule is CrashSchedule {
  return CRASH_SCHEDULES.includes(schedule as CrashSchedule);
}

/** NaN when it is not a duration. */
export function milliseconds(duration: unknown): number {
  const match = typeof duration === 'string' ? /^(\d+(?:\.\d+)?)(ms|s|m|h)$/.exec(duration) : null;
  const value = match ? Number(match[1]) * UNITS[match[2]!]! : duration;
  return typeof value === 'number' && value >= 0 && value <= LONGEST_DURATION ? Math.ceil(value) : Number.NaN;
}

/** NaN when it is not a date. */
export function dateOf(date: unknown): number {
  const isDate =
    typeof date === 'string' ? /^\d{4}-\d\d-\d\d/.test(date) : typeof date === 'number' || date instanceof Date;
  return isDate ? new Date(date as number).getTime() : Number.NaN;
}

export function optionMistakes(options: CheckOptions): string[] {
  const unknown = mustHaveOnly('check', OPTIONS, options);
  if (unknown.length > 0) return unknown;
  const {
    seed,
    runs,
    steps,
    time,
    timeout,
    settle,
    clock,
    ids,
    now,
    schedules,
    strict,
    operations,
    verbose,
    signal,
    onProgress,
  } = options;
  const ifGiven = (name: string, value: unknown, holds: boolean, wanted: string): string[] =>
    mustBe(value === undefined || holds, `The option "${name}"`, wanted, value);
  const isCount = (value: unknown): boolean => Number.isSafeInteger(value) && (value as number) > 0;
  const isList = (value: unknown): boolean => Array.isArray(value) && value.length > 0;
  const aDuration = "milliseconds or a duration such as '30s'";
  return [
    ...ifGiven('seed', seed, Number.isSafeInteger(seed), 'a whole number'),
    ...ifGiven('runs', runs, isCount(runs), 'a whole number above 0'),
    ...ifGiven('steps', steps, isCount(steps), 'a whole number above 0'),
    ...ifGiven('time', time, milliseconds(time) > 0, `${aDuration}, above 0`),
    ...ifGiven('timeout', timeout, milliseconds(timeout) > 0, `${aDuration}, above 0`),
    ...ifGiven('settle', settle, milliseconds(settle) >= 0, aDuration),
    ...ifGiven('clock', clock, CLOCKS.includes(clock!), CLOCKS.join(' or ')),
    ...ifGiven('ids', ids, IDS.includes(ids!), IDS.join(' or ')),
    ...ifGiven('now', now, !Number.isNaN(dateOf(now)), "a Date, milliseconds or a text such as '2030-01-31T12:00Z'"),
    ...ifGiven('schedules', schedules, isList(schedules), `an array of ${SCHEDULES.join(', ')}`),
    ...(isList(schedules) ? schedules!.flatMap((schedule) => mustBeOneOf('A schedule', SCHEDULES, schedule)) : []),
    ...ifGiven('strict', strict, typeof strict === 'boolean', 'true or false'),
    ...ifGiven('operations', operations, isList(operations), 'an array of names'),
    ...ifGiven('verbose', verbose, typeof verbose === 'boolean', 'true or false'),
    ...ifGiven('signal', signal, typeof signal?.aborted === 'boolean', 'an AbortSignal'),
    ...(onProgress === undefined ? [] : mustBeFunction('The option "onProgress"', onProgress)),
  ];
}

export function defaultsMistakes(defaults: Defaults): string[] {
  const unknown = mustHaveOnly('.defaults()', DEFAULTS, defaults);
  return unknown.length > 0 ? unknown : optionMistakes(defaults);
}

export function withDefaults(defaults: Defaults, options: SearchOptions): SearchOptions {
  return { ...searchOptions({ ...defaults, seed: options.seed }), ...options };
}

export function searchOptions(options: CheckOptions): SearchOptions {
  const { seed = Math.floor(Math.random() * 1e9), runs, steps, clock, ids, schedules, strict, operations } = options;
  const settled = {
    schedules: schedules && SCHEDULES.filter((schedule) => schedules.includes(schedule)),
    strict,
    runs,
    steps,
    time: milliseconds(options.time),
    timeout: milliseconds(options.timeout),
    settle: milliseconds(options.settle),
    clock,
    ids,
    now: dateOf(options.now),
    operations: operations && [...operations],
    verbose: options.verbose,
  };
  return {
    seed,
    ...Object.fromEntries(Object.entries(settled).filter(([, value]) => value !== undefined && !Number.isNaN(value))),
  };
}
