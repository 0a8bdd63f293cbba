import { expect } from 'vitest';
import type { Report } from '../../harness/base/result.js';
import type { Outcome } from './project.js';

export function expectExit({ code, output }: Outcome, expected: number): void {
  expect(code, output).toBe(expected);
}

/** Exit 2 with one message, and no stack trace of ours. */
export function expectRefusal(outcome: Outcome, message: string | RegExp): void {
  expectExit(outcome, 2);
  expect(outcome.output).toMatch(message);
  expect(outcome.output).not.toMatch(/panic-check\/dist|node:internal/);
}

export function reportIn({ stdout, stderr }: Outcome): Report {
  expect(stdout, stderr).not.toBe('');
  return JSON.parse(stdout);
}

export function statusesIn(outcome: Outcome): Record<string, string> {
  return Object.fromEntries(reportIn(outcome).targets.map(({ target, status }) => [target, status]));
}
