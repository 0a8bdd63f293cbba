import type { Json, Step } from '../../harness/base/result.js';
import { count, printable } from './printable.js';

export interface StepLine {
  text: string;
  /** How many steps the line stands for. */
  steps: number;
}

const ARGUMENT_WIDTH = 80;
// A scenario this short is read step by step.
const UNFOLDED_STEPS = 20;
const SHORTEST_FOLD = 6;
const HEAD_LINES = 20;
const TAIL_LINES = 30;

export function stepText(step: Step): string {
  const args = step.args.map((value) => printable(valueText(value), ARGUMENT_WIDTH));
  return `${printable(step.operation)}(${args.join(', ')})`;
}

/** One line for each step. In a long scenario a run of one operation takes one line, and the middle may be left out. */
export function stepLines(steps: readonly Step[]): StepLine[] {
  if (steps.length <= UNFOLDED_STEPS) return steps.map(singleLine);
  const lines = runsOf(steps).flatMap((run) => (run.length < SHORTEST_FOLD ? run.map(singleLine) : [foldedLine(run)]));
  if (lines.length <= HEAD_LINES + TAIL_LINES + 1) return lines;
  const hidden = lines.slice(HEAD_LINES, -TAIL_LINES).reduce((sum, line) => sum + line.steps, 0);
  const gap = { text: `… ${count(hidden, 'more step')}`, steps: hidden };
  return [...lines.slice(0, HEAD_LINES), gap, ...lines.slice(-TAIL_LINES)];
}

function singleLine(step: Step): StepLine {
  return { text: stepText(step), steps: 1 };
}

function foldedLine(run: Step[]): StepLine {
  if (new Set(run.map(({ args }) => JSON.stringify(args))).size === 1) {
    return { text: `${stepText(run[0]!)}  (${count(run.length, 'time')})`, steps: run.length };
  }
  const ends = [...run.slice(0, 1), ...run.slice(-1)].map(stepText);
  return { text: `${ends.join(' … ')}  (${count(run.length, 'step')}, ${trendOf(run)})`, steps: run.length };
}

/** What a reader needs to write the run as a loop. Only the first argument, which is usually the key, is followed. */
function trendOf(run: Step[]): string {
  const keys = run.map(({ args }) => args[0]);
  if (!keys.every((key) => typeof key === 'number')) return 'arguments vary';
  const gaps = keys.slice(1).map((key, index) => key - keys[index]!);
  const subject = run[0]!.args.length > 1 ? 'first argument ' : '';
  const stride = new Set(gaps).size === 1 ? ` by ${Math.abs(gaps[0]!)}` : '';
  if (gaps.every((gap) => gap > 0)) return `${subject}ascending${stride}`;
  if (gaps.every((gap) => gap < 0)) return `${subject}descending${stride}`;
  return 'arguments vary';
}

function runsOf(steps: readonly Step[]): Step[][] {
  const runs: Step[][] = [];
  for (const step of steps) {
    const run = runs.at(-1);
    if (run?.[0]?.operation === step.operation) run.push(step);
    else runs.push([step]);
  }
  return runs;
}

function valueText(value: Json): string {
  if (value === null || typeof value !== 'object') return JSON.stringify(value);
  if (Array.isArray(value)) return `[${value.map(valueText).join(', ')}]`;
  const entries = Object.entries(value);
  if (entries.length === 0) return '{}';
  if (entries.length === 1 && typeof value.$text === 'string') return value.$text;
  return `{ ${entries.map(([key, item]) => `${keyText(key)}: ${valueText(item)}`).join(', ')} }`;
}

function keyText(key: string): string {
  return /^[A-Za-z_$][\w$]*$/.test(key) ? key : JSON.stringify(key);
}
