import type { Report, Result } from '../harness/base/result.js';
import { byCause, type DetailOptions } from './describe/causes.js';
import { count } from './describe/printable.js';
import { MARKS, reportStanding, STANDING_WORDS } from './describe/standing.js';
import {
  baselineEntryText,
  NO_LONGER_SEEN,
  shardText,
  skippedTexts,
  summaryText,
  worstFirst,
} from './describe/summary.js';
import { openViolations } from './describe/target.js';
import { targetSection, violationSection } from './markdown/sections.js';
import { code, collapsed, fence, paragraphs } from './markdown/syntax.js';
import { regressionTest } from './regression-test.js';

export interface MarkdownOptions extends DetailOptions {
  /** The greatest size in bytes, at least 1,000. The default, 65,000, fits a comment on a GitHub pull request. */
  maxBytes?: number;
}

interface Part {
  /** When there is not room for all, the kinds are taken in the order of `PRIORITY`. */
  kind: (typeof PRIORITY)[number];
  text: string;
  /** It makes no sense without this one. */
  parent?: Part;
}

const PRIORITY = [
  'failed target',
  'violation',
  'passed target',
  'baseline notice',
  'list of skipped exports',
  'regression test',
] as const;
const LEAST_BYTES = 1000;
// Enough for the sentence that counts what was left out.
const NOTICE_BYTES = 300;

/** GitHub-flavoured Markdown for a job summary or a pull request. */
export function markdownReport(report: Report, { maxBytes = 65_000, verbose }: MarkdownOptions = {}): string {
  if (!(maxBytes >= LEAST_BYTES)) {
    throw new RangeError(`maxBytes is ${maxBytes}, too little for a report. Pass ${LEAST_BYTES} or more.`);
  }
  const partial = shardText(report);
  const standing = reportStanding(report);
  const title = `## ${MARKS[standing]} panic-check${standing === 'gaps' ? `: ${STANDING_WORDS.gaps}` : ''}`;
  const head = paragraphs([title, partial && `> **${partial}**`, summaryText(report)]);
  const parts = [
    ...worstFirst(report).flatMap((result) => targetParts(result, report, { verbose })),
    ...baselineParts(report),
    ...skippedParts(report),
  ];
  const kept = partsThatFit(parts, maxBytes - size(head) - NOTICE_BYTES);
  const notice = leftOutNotice(parts.filter((part) => !kept.has(part)));
  return `${paragraphs([head, notice, ...parts.filter((part) => kept.has(part)).map(({ text }) => text)])}\n`;
}

function targetParts(result: Result, report: Report, options: DetailOptions): Part[] {
  const kind = result.status === 'passed' ? 'passed target' : 'failed target';
  const target: Part = { kind, text: targetSection(result, report) };
  const findings = byCause(openViolations(result), options).flatMap((cause): Part[] => {
    const finding: Part = { kind: 'violation', text: violationSection(result, cause), parent: target };
    const test = fence('ts', [regressionTest(result, cause.witness).trimEnd()]);
    const text = collapsed('Regression test, to save beside the spec', test);
    return [finding, { kind: 'regression test', text, parent: finding }];
  });
  return [target, ...findings];
}

function baselineParts({ noLongerSeen = [] }: Report): Part[] {
  if (noLongerSeen.length === 0) return [];
  const list = noLongerSeen.map((entry) => `- ${code(baselineEntryText(entry))}`).join('\n');
  return [{ kind: 'baseline notice', text: paragraphs(['### Baseline', `${NO_LONGER_SEEN}:`, list]) }];
}

function skippedParts(report: Report): Part[] {
  const list = skippedTexts(report).map((text) => `- ${code(text)}`);
  return list.length === 0 ? [] : [{ kind: 'list of skipped exports', text: collapsed('Skipped', list.join('\n')) }];
}

function partsThatFit(parts: Part[], bytes: number): Set<Part> {
  const kept = new Set<Part>();
  let room = bytes;
  for (const part of PRIORITY.flatMap((kind) => parts.filter((each) => each.kind === kind))) {
    if (size(part.text) > room || (part.parent && !kept.has(part.parent))) continue;
    kept.add(part);
    room -= size(part.text);
  }
  return kept;
}

function leftOutNotice(parts: Part[]): string {
  const totals = PRIORITY.flatMap((kind) => {
    const total = parts.filter((part) => part.kind === kind).length;
    return total > 0 ? [count(total, kind)] : [];
  });
  return totals.length === 0 ? '' : `> Left out for size: ${totals.join(', ')}. The HTML report has everything.`;
}

function size(paragraph: string): number {
  return Buffer.byteLength(`${paragraph}\n\n`);
}
