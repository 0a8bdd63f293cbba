import { type Command, InvalidArgumentError, Option } from 'commander';
import { CLOCKS, dateOf, IDS, milliseconds, SCHEDULES, type SearchOptions } from '../base/options.js';
import type { Report, Schedule } from '../base/result.js';
import { type InstrumentRequest, SITES } from '../instrument/selection/flags.js';
import { FORMATS, type Reporter } from './reporters.js';

export interface TargetFlags {
  target?: string[];
}

export interface ExportFlags {
  export?: string[];
}

export interface SearchFlags extends Partial<Omit<SearchOptions, 'operations' | 'corpus'>> {
  corpus?: string;
  operation?: string[];
  instrument?: string[];
  sites?: InstrumentRequest['sites'];
  workers?: number;
  shard?: Report['shard'];
}

export interface ReportFlags {
  reporter?: Reporter[];
  regressionTests?: boolean;
  verbose?: boolean;
}

export interface BaselineFlags {
  baseline?: string;
  updateBaseline?: boolean;
}

export interface CheckFlags extends SearchFlags, TargetFlags, ReportFlags, BaselineFlags {
  config?: string;
  watch?: boolean;
}

// Each worker is a process; a slip of the finger must not exhaust the machine.
const MOST_WORKERS = 256;

export function addTargetFlag(command: Command): void {
  command.option('--target <name>', 'only this target; repeatable', repeated(text));
}

export function addExportFlag(command: Command): void {
  command.option('--export <name>', 'only this export; repeatable', repeated(text));
}

export function addOutFlag(command: Command): void {
  command.option('--out <file>', 'the spec to write (default: NAME.panic.ts)', text);
}

export function addSearchFlags(command: Command): void {
  command
    .option('--operation <name>', 'fail only this operation; repeatable', repeated(text))
    .option('--seed <number>', 'the same seed gives the same result (default: random)', seed)
    .option('--runs <count>', 'how many scenarios for each target', count)
    .option('--steps <count>', 'the greatest length of a scenario', count)
    .option('--time <duration>', 'search each target this long, with ever longer scenarios', searchTime)
    .option('--timeout <duration>', 'how long one step may take before it counts as hung', positiveDuration)
    .option('--settle <duration>', 'await the timers of a step that are due within this', duration)
    .addOption(new Option('--clock <which>', 'what timers and dates follow (default: virtual)').choices(CLOCKS))
    .addOption(new Option('--ids <which>', 'what the random functions of crypto give (default: seeded)').choices(IDS))
    .option('--now <date>', 'the date at which subjects start (default: the real one)', date)
    .option(
      '--schedules <list>',
      `any of ${SCHEDULES.join(',')} (default: once,persistent and a limited pair; the last two with .restart())`,
      schedules,
    )
    .option('--corpus <folder>', 'start from the scenarios that earlier runs kept here, and keep more', text)
    .option('--strict', 'make a gap an error')
    .option('--instrument <package|glob>', 'put fault points into this code; repeatable', repeated(text))
    .addOption(new Option('--sites <which>', 'what --instrument fails (default: foreign)').choices(SITES))
    .option('--workers <count>', 'how many processes search at once (default: 1)', workers)
    .option('--shard <I/N>', 'run part I of N, for merge to join', shard);
}

export function addReportFlags(command: Command): void {
  command
    .option('--reporter <format[=file]>', `${FORMATS.join(', ')}; repeatable (default: text)`, repeated(reporter))
    .option('--regression-tests', 'add a test to paste for each violation to the text report')
    .option('--verbose', 'show every violation of a cause, and let through what subjects log');
}

export function addBaselineFlags(command: Command): void {
  command
    .option('--baseline <file>', 'accept the violations that this file lists', text)
    .option('--update-baseline', 'write the violations of this run to the baseline');
}

export function addConfigFlag(command: Command): void {
  command.option(
    '--config <file>',
    'take options from this file (default: panic-check.config.ts, if there is one)',
    text,
  );
}

export function addWatchFlag(command: Command): void {
  command.option('--watch', 'check again whatever a change touches');
}

function repeated<Value>(parse: (word: string) => Value): (word: string, earlier?: Value[]) => Value[] {
  return (word, earlier = []) => [...earlier, parse(word)];
}

function need(holds: boolean, wanted: string): asserts holds {
  if (!holds) throw new InvalidArgumentError(`It must be ${wanted}.`);
}

/** `Number` alone would take '', '0x10' and '1e3'. */
function wholeNumber(word = ''): number {
  return /^-?\d+$/.test(word) && Number.isSafeInteger(Number(word)) ? Number(word) : Number.NaN;
}

function text(word: string): string {
  need(word !== '', 'given, and not empty');
  return word;
}

function seed(word: string): number {
  need(!Number.isNaN(wholeNumber(word)), 'a whole number of at most 15 digits');
  // Adding 0 turns -0, which JSON cannot hold, into 0.
  return wholeNumber(word) + 0;
}

function count(word: string): number {
  need(wholeNumber(word) > 0, 'a whole number above 0');
  return wholeNumber(word);
}

function workers(word: string): number {
  need(count(word) <= MOST_WORKERS, `at most ${MOST_WORKERS}`);
  return count(word);
}

function duration(word: string): number {
  const value = milliseconds(/^\d+$/.test(word) ? Number(word) : word);
  need(value >= 0, 'a duration such as 250ms, 30s or 5m');
  return value;
}

function date(word: string): number {
  const value = dateOf(/^-?\d+$/.test(word) ? Number(word) : word);
  need(!Number.isNaN(value), 'a date such as 2030-01-31T12:00Z, or milliseconds since 1970');
  return value;
}

function positiveDuration(word: string): number {
  need(duration(word) > 0, 'above 0');
  return duration(word);
}

// Whoever types `--time 30` means seconds or minutes, and would get a pass after 30 ms.
function searchTime(word: string): number {
  need(!/^\d+$/.test(word), `a duration with its unit, such as ${word}s or ${word}m`);
  return positiveDuration(word);
}

function schedules(word: string, earlier: Schedule[] = []): Schedule[] {
  const names = word.split(',').map((name) => name.trim()) as Schedule[];
  const areKnown = names.every((name) => SCHEDULES.includes(name));
  need(areKnown, `some of ${SCHEDULES.join(', ')}, joined by commas`);
  return [...earlier, ...names];
}

function shard(word: string): Report['shard'] {
  const parts = word.split('/');
  const [index, total] = [wholeNumber(parts[0]), wholeNumber(parts[1])];
  need(parts.length === 2 && index >= 1 && index <= total, 'I/N with I from 1 to N, such as 2/4');
  return { index, count: total };
}

function reporter(word: string): Reporter {
  const [name, ...rest] = word.split('=');
  const format = FORMATS.find((known) => known === name);
  need(format !== undefined, `one of ${FORMATS.join(', ')}, with =FILE to write to a file`);
  const file = rest.join('=');
  if (rest.length === 0 || file === '-' || file === '/dev/stdout') return { format };
  need(file !== '', `${format} or ${format}=FILE`);
  return { format, file };
}
