import type { Report, Result, Violation } from '../harness/base/result.js';
import { byCause } from './describe/causes.js';
import { gapLines } from './describe/gaps.js';
import { type Markup, markup } from './describe/markup.js';
import { count, printable, printableLines } from './describe/printable.js';
import { replayText } from './describe/replay.js';
import { STANDING_WORDS, targetStanding } from './describe/standing.js';
import { shardName, shardText, summaryText } from './describe/summary.js';
import { effortText, openViolations, type OperationRow, operationRows } from './describe/target.js';
import { identityText, violationMessage } from './describe/violation.js';
import { type Block, joinBlocks, PLAIN } from './text/layout.js';
import { errorBlock, remarksBlock } from './text/target.js';
import { violationBlocks } from './text/violation.js';

interface Case {
  name: string;
  seconds?: number;
  problem?: { element: 'failure' | 'error' | 'skipped'; message: string; type?: string; body?: Block[] };
  output?: string;
}

interface Suite {
  name: string;
  file?: string;
  cases: Case[];
  output: string[];
}

/** JUnit XML: a suite for each target and a case for each operation. */
export function junitReport(report: Report): string {
  const suites = report.targets.map((result, index) => targetSuite(result, report, report.seconds?.[index] ?? 0));
  const isRed = ({ problem }: Case): boolean => problem !== undefined && problem.element !== 'skipped';
  const explained = report.status === 'passed' || suites.some(({ cases }) => cases.some(isRed));
  // Jenkins refuses a file without cases, and a run that failed must not look green.
  if (suites.every(({ cases }) => cases.length === 0) || !explained || report.shard) {
    suites.push(runSuite(report, explained));
  }
  const totals = counts(suites.flatMap((suite) => suite.cases));
  return markup`<?xml version="1.0" encoding="UTF-8"?>
<testsuites name="panic-check" ${totals}>
${withDistinctNames(suites).map(suiteXml)}</testsuites>
`.markup;
}

function targetSuite(result: Result, report: Report, seconds: number): Suite {
  const replay = [`replay: ${replayText(result, report.flags)}`];
  const rows = operationRows(result);
  // Operations run mixed in scenarios, so each gets a share of the target's time.
  const cases = rows.map(
    (row): Case => ({
      ...operationCase(result, row, replay),
      seconds: seconds * (result.faults > 0 ? row.faults / result.faults : 1 / rows.length),
    }),
  );
  const unlisted = openViolations(result).filter(({ operation }) => !Object.hasOwn(result.operations, operation));
  cases.push(
    ...unlisted.map((each) => ({ name: printable(each.operation), problem: failure(result, [each], replay) })),
  );
  // Readers show no heading but the counts, so a gap is a case that was skipped.
  for (const gap of result.gaps ?? []) {
    const lines = gapLines(gap);
    cases.push({ name: `(gap: ${gap.code})`, problem: { element: 'skipped', message: lines[0]!, body: [lines] } });
  }
  if (result.error) {
    const [message = ''] = printableLines(result.error.message);
    const body = [errorBlock(result.error), replay];
    cases.push({ name: '(check)', problem: { element: 'error', message, type: result.error.code, body } });
  }
  return {
    name: suiteName(printable(result.target), report),
    file: result.file && printable(result.file),
    cases,
    output: [
      ...(targetStanding(result, report) === 'gaps' ? [STANDING_WORDS.gaps] : []),
      effortText(result),
      ...remarksBlock(result, PLAIN),
    ],
  };
}

function operationCase(result: Result, row: OperationRow, replay: Block): Case {
  const { name, verdict, violations } = row;
  const output = `claims ${row.claimed}, observed ${row.grade}, ${count(row.faults, 'fault')}`;
  if (verdict === 'held') return { name, output };
  const open = violations.filter((violation) => !violation.accepted);
  if (verdict === 'violated') return { name, output, problem: failure(result, open, replay) };
  const message =
    verdict === 'accepted'
      ? `accepted by the baseline: ${violations.map(identityText).join('; ')}`
      : `not judged: ${result.error ? 'the check ended in an error' : row.remark}`;
  return { name, output, problem: { element: 'skipped', message } };
}

// Readers show one failure of a case, so it holds all the violations of the operation.
function failure(result: Result, violations: Violation[], replay: Block): Case['problem'] {
  return {
    element: 'failure',
    message: violations.map((violation) => violationMessage(violation).headline).join('; '),
    type: [...new Set(violations.map(({ kind }) => kind))].join(', '),
    body: [...violationBlocks(result, byCause(violations), PLAIN), replay],
  };
}

function runSuite(report: Report, explained: boolean): Suite {
  const message = [shardText(report), summaryText(report)].filter(Boolean).join(' ');
  const cases: Case[] = [{ name: '(run)', problem: { element: explained ? 'skipped' : 'error', message } }];
  return { name: suiteName('panic-check', report), cases, output: [message] };
}

// Were the names the same in every shard, a pass in one could hide a failure in another.
function suiteName(name: string, report: Report): string {
  return report.shard ? `${name} (${shardName(report)})` : name;
}

// GitLab keeps only one of the cases that share a class name and a name.
function withDistinctNames<T extends { name: string }>(items: T[]): T[] {
  const taken = new Set<string>();
  return items.map((item) => {
    let { name } = item;
    for (let copy = 2; taken.has(name); copy++) name = `${item.name} (${copy})`;
    taken.add(name);
    return { ...item, name };
  });
}

function counts(cases: Case[]): Markup {
  const total = (element: string): number => cases.filter(({ problem }) => problem?.element === element).length;
  return markup`tests="${cases.length}" failures="${total('failure')}" errors="${total('error')}" skipped="${total('skipped')}" ${time(cases)}`;
}

function time(cases: Case[]): Markup {
  return markup`time="${cases.reduce((sum, { seconds = 0 }) => sum + seconds, 0).toFixed(3)}"`;
}

function suiteXml(suite: Suite): Markup {
  const cases = withDistinctNames(suite.cases).map((each) => caseXml(each, suite));
  return markup`  <testsuite name="${suite.name}" ${counts(suite.cases)}>
${cases}    <system-out>${suite.output.join('\n')}</system-out>
  </testsuite>
`;
}

function caseXml(each: Case, suite: Suite): Markup {
  const { name, problem, output } = each;
  const file = suite.file && markup` file="${suite.file}"`;
  const children = [problem && problemXml(problem), output && markup`      <system-out>${output}</system-out>\n`];
  return markup`    <testcase classname="${suite.name}" name="${name}"${file} ${time([each])}>\n${children}    </testcase>\n`;
}

function problemXml({ element, message, type, body = [[message]] }: NonNullable<Case['problem']>): Markup {
  const attributes = markup`message="${message}"${type && markup` type="${type}"`}`;
  return markup`      <${element} ${attributes}>${joinBlocks(body).join('\n')}</${element}>\n`;
}
