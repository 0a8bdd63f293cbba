import type { Report, Result } from '../harness/base/result.js';
import type { DetailOptions } from './describe/causes.js';
import { githubReport as github } from './github.js';
import { htmlReport as html } from './html.js';
import { jsonReport as json } from './json.js';
import { junitReport as junit } from './junit.js';
import { type MarkdownOptions, markdownReport as markdown } from './markdown.js';
import { toReport } from './report.js';
import { type SarifOptions, sarifReport as sarif } from './sarif.js';
import { type TextOptions, textReport as text } from './text.js';

export type { Report, Result, Violation } from '../harness/base/result.js';
export { regressionTest } from './regression-test.js';
export { type MarkdownOptions, type SarifOptions, type TextOptions, toReport };

/** A report, or what one or more calls of `check` gave. */
export type ReportInput = Report | Result | readonly Result[];

/** The report for a terminal or a log. */
export function textReport(input: ReportInput, options?: TextOptions): string {
  return text(asReport(input), options);
}

/** The report as data, with nothing elided. `panic-check/report.schema.json` describes it. */
export function jsonReport(input: ReportInput): string {
  return json(asReport(input));
}

/** JUnit XML, for GitLab and Jenkins. */
export function junitReport(input: ReportInput): string {
  return junit(asReport(input));
}

/** SARIF 2.1.0, for GitHub code scanning. */
export function sarifReport(input: ReportInput, options?: SarifOptions): string {
  return sarif(asReport(input), options);
}

/** Markdown for a job summary or a pull request. */
export function markdownReport(input: ReportInput, options?: MarkdownOptions): string {
  return markdown(asReport(input), options);
}

/** Annotations for GitHub Actions, to be printed in a step. */
export function githubReport(input: ReportInput, options?: DetailOptions): string {
  return github(asReport(input), options);
}

/** One self-contained HTML page. */
export function htmlReport(input: ReportInput, options?: DetailOptions): string {
  return html(asReport(input), options);
}

// Callers in JavaScript pass anything; a result that was not awaited is the likely slip.
function asReport(input: unknown): Report {
  const { formatVersion, targets } = Object(input) as Record<string, unknown>;
  if (formatVersion === undefined) {
    const results: unknown[] = Array.isArray(input) ? input : [input];
    if (results.every(isResult)) return toReport(results);
  } else if (formatVersion !== 1) {
    throw new TypeError(`This report has formatVersion ${JSON.stringify(formatVersion)}, not 1. Upgrade panic-check.`);
  } else if (Array.isArray(targets) && targets.every(isResult)) {
    return input as Report;
  }
  throw new TypeError('Expected a report, a result or an array of results, such as `await check(target)` gives.');
}

function isResult(value: unknown): value is Result {
  return ['target', 'status', 'operations', 'violations'].every((field) => field in Object(value));
}
