import type { Gap, Report, Result, ResultError, Violation } from '../../harness/base/result.js';
import { byCause, type DetailOptions } from '../describe/causes.js';
import { gapLines, gapPage, toleratedLines } from '../describe/gaps.js';
import { type Markup, markup } from '../describe/markup.js';
import { number, printable, printableLines } from '../describe/printable.js';
import { replayText } from '../describe/replay.js';
import { errorHeading, targetStanding } from '../describe/standing.js';
import { stepLines } from '../describe/steps.js';
import {
  acceptedViolations,
  effortText,
  type OperationRow,
  openViolations,
  operationRows,
} from '../describe/target.js';
import { identityText } from '../describe/violation.js';
import { coverageHtml } from './coverage.js';
import { badge, listHtml, notesHtml, table, violationId } from './parts.js';
import { pointMapHtml } from './point-map.js';
import { stepsHtml, violationHtml } from './violation.js';

export function targetHtml(result: Result, report: Report, id: string, options: DetailOptions): Markup {
  const rows = operationRows(result);
  const accepted = acceptedViolations(result);
  const tolerated = toleratedLines(result);
  const causes = byCause(openViolations(result), options);
  const violations = causes.map((cause, index) => violationHtml(result, cause, violationId(id, index)));
  const link = (violation: Violation): string =>
    `#${violationId(
      id,
      causes.findIndex(({ witness, others }) => [witness, ...others].includes(violation)),
    )}`;
  const replay = markup`<p class="caption">Replay</p><pre class="copy">${replayText(result, report.flags)}</pre>`;
  return markup`<section class="target" id="${id}" tabindex="-1">
<h2>${printable(result.target)} ${badge(targetStanding(result, report))}</h2>
<p class="muted">${result.file && markup`<code>${printable(result.file)}</code> · `}${effortText(result)}</p>
${result.error && errorHtml(result.error)}
${rows.length > 0 && gradeTable(rows, link)}
${result.gaps?.map(gapHtml)}
${notesHtml(result.notes)}
${tolerated.length > 0 && markup`<p class="caption">Tolerated</p>${listHtml(tolerated)}`}
${accepted.length > 0 && markup`<p class="caption">Accepted by the baseline</p>${listHtml(accepted.map(identityText))}`}
${result.status !== 'passed' && replay}
${pointMapHtml(rows, link)}
${coverageHtml(result)}
${violations}</section>
`;
}

function gradeTable(rows: OperationRow[], link: (violation: Violation) => string): Markup {
  const body = rows.map(({ name, verdict, claimed, grade, faults, remark, violations }) => {
    const first = violations.find((violation) => !violation.accepted);
    const found = first ? markup`<a href="${link(first)}">${remark}</a>` : remark;
    return markup`<tr><th scope="row"><code>${name}</code></th><td>${badge(verdict)}</td><td>${claimed}</td>
<td>${grade}</td><td>${number(faults)}</td><td>${found}</td></tr>`;
  });
  const headings = ['Operation', 'Verdict', 'Claims', 'Observed', 'Faults', 'Remarks'];
  return markup`<div class="scroll">${table('grades', headings, body)}</div>`;
}

function gapHtml(gap: Gap): Markup {
  return markup`<p class="note"><b>Gap: ${gap.code}</b> ${gapLines(gap).join('\n')} <span class="muted">See ${gapPage(gap.code)}</span></p>`;
}

function errorHtml(error: ResultError): Markup {
  const { message, steps = [] } = error;
  const lines = stepLines(steps).map((line) => ({ ...line, role: 'setup' as const }));
  return markup`<div class="problem"><h3>It ${errorHeading(error)}</h3><p>${printableLines(message).join('\n')}</p>
${lines.length > 0 && stepsHtml(lines)}</div>`;
}
