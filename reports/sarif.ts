import { createHash } from 'node:crypto';
import type { Report, Result, Violation, ViolationKind } from '../harness/base/result.js';
import { gapLines, toleratedLines } from './describe/gaps.js';
import { printable, printableLines } from './describe/printable.js';
import { STANDING_WORDS } from './describe/standing.js';
import { shardName, shardText } from './describe/summary.js';
import { VERDICTS } from './describe/violation.js';
import { HINTS, hintPage } from './hints.js';
import { jsonText } from './json.js';
import { primaryLocation, specLocation } from './describe/repository.js';
import { physicalLocation } from './sarif/locations.js';
import { alertText, literal, relatedPlaces } from './sarif/message.js';
import { errorBlock } from './text/target.js';

export interface SarifOptions {
  /** The working directory of the check, relative to the root of the repository. Default: what the report says, else the root. */
  directory?: string;
}

/** SARIF 2.1.0: a rule for each kind of violation that was seen, and a result for each violation. */
export function sarifReport(report: Report, { directory = report.directory ?? '.' }: SarifOptions = {}): string {
  const partial = shardText(report);
  const kinds = [...new Set(report.targets.flatMap((result) => result.violations.map(({ kind }) => kind)))].sort();
  const run = {
    tool: { driver: { name: 'panic-check', rules: kinds.map(rule) } },
    // Code scanning closes each alert of a category that an upload lacks, so a shard takes a category of its own.
    automationDetails: partial && { id: `panic-check/${shardName(report)}/`, description: { text: partial } },
    invocations: [
      {
        executionSuccessful: report.status !== 'error',
        toolExecutionNotifications: [
          ...(partial ? [{ level: 'warning', message: { text: partial } }] : []),
          ...report.targets.flatMap((result) => notifications(result, directory)),
        ],
      },
    ],
    originalUriBaseIds: { '%SRCROOT%': { description: { text: 'The root of the repository.' } } },
    columnKind: 'utf16CodeUnits',
    results: report.targets.flatMap((result) =>
      result.violations.map((violation) => ({
        ruleId: violation.kind,
        ruleIndex: kinds.indexOf(violation.kind),
        message: { text: alertText(result, violation, report) },
        ...finding(result, violation, directory),
      })),
    ),
  };
  const log = { $schema: 'https://json.schemastore.org/sarif-2.1.0.json', version: '2.1.0', runs: [run] };
  return `${jsonText(log)}\n`;
}

function rule(kind: ViolationKind): object {
  return {
    id: kind,
    shortDescription: { text: `After a fault, the subject ${VERDICTS[kind]}` },
    fullDescription: { text: `An operation broke its exception-safety guarantee: the subject ${VERDICTS[kind]}.` },
    help: { text: `${HINTS[kind]} See ${hintPage({ kind })}.` },
    defaultConfiguration: { level: 'error' },
    properties: { tags: ['reliability', 'exception-safety'], precision: 'very-high', 'problem.severity': 'error' },
  };
}

function finding(result: Result, violation: Violation, directory: string): object {
  return {
    // Code scanning ignores suppressions, so the level is what keeps an accepted violation from failing a check.
    level: violation.accepted ? 'note' : 'error',
    locations: [{ physicalLocation: physicalLocation(directory, primaryLocation(directory, result, violation)) }],
    relatedLocations: relatedPlaces(violation).map(({ label, location }, index) => ({
      id: index + 1,
      message: { text: literal(label) },
      physicalLocation: physicalLocation(directory, location),
    })),
    partialFingerprints: { 'panicCheckIdentity/v1': fingerprint(result, violation) },
    suppressions: violation.accepted ? [{ kind: 'external', justification: 'Accepted by the baseline.' }] : [],
  };
}

/** Of the identity alone, so that it outlives a new seed or an edit, and two violations on one line stay two. */
function fingerprint({ target }: Result, { operation, kind, site }: Violation): string {
  const identity = JSON.stringify([target, operation, kind, site]);
  return createHash('sha256').update(identity).digest('hex').slice(0, 16);
}

function notifications(result: Result, directory: string): object[] {
  const notify = (level: string, lines: string[]): object => ({
    level,
    message: { text: literal(`${printable(result.target)}: ${lines.join('\n')}`) },
    locations: [{ physicalLocation: physicalLocation(directory, specLocation(result)) }],
  });
  const heading = result.status === 'passed' ? STANDING_WORDS.gaps : 'has a gap';
  const notes = [
    ...(result.gaps ?? []).map((gap) => notify('warning', [`${heading}: ${gap.code}`, ...gapLines(gap)])),
    ...toleratedLines(result).map((line) => notify('note', [`tolerated: ${line}`])),
    ...result.notes.map((note) => notify('note', printableLines(note))),
  ];
  return result.error ? [notify('error', errorBlock(result.error)), ...notes] : notes;
}
