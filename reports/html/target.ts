import type { Gap, Report, Result, ResultError } from '../../harness/base/result.js';
import { gapLines, gapPage, toleratedLines } from '../describe/gaps.js';
import { type Markup, markup } from '../describe/markup.js';
import { number, printable, printableLines } from '../describe/printable.js';
import { replayText } from '../describe/replay.js';
import { targetStanding } from '../describe/standing.js';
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

export function targetHtml(result: Result, report: Report, id: string): Markup {
  const rows = operationRows(result);
  const accepted = acceptedViolations(result);
  const tolerated = toleratedLines(result);
  const violations = openViolations(result).map((violation) =>
    violationHtml(result, violation, violationId(id, result.violations.indexOf(violation))),
  );
  const replay = markup`<p class="caption">Replay</p><pre class="copy">${replayText(result, report.flags)}</pre>`;
  return markup`<section class="target" id="${id}" tabindex="-1">
<h2>${printable(result.target)} ${badge(targetStanding(result, report))}</h2>
<p class="muted">${result.file && markup`<code>${printable(result.file)}</code> · `}${effortText(result)}</p>
${result.error && errorHtml(result.error)}
${rows.length > 0 && gradeTable(result, rows, id)}
${result.gaps?.map(gapHtml)}
${notesHtml(result.notes)}
${tolerated.length > 0 && markup`<p class="caption">Tolerated</p>${listHtml(tolerated)}`}
${accepted.length > 0 && markup`<p class="caption">Accepted by the baseline</p>${listHtml(accepted.map(identityText))}`}
${result.status !== 'passed' && replay}
${pointMapHtml(result, rows, id)}
${coverageHtml(result)}
${violations}</section>
`;
}

function gradeTable(result: Result, rows: OperationRow[], id: string): Markup {
  const body = rows.map(({ name, verdict, claimed, observed, faults, remark, violations }) => {
    const first = violations.find((violation) => !violation.accepted);
    const found = first
      ? markup`<a href="#${violationId(id, result.violations.indexOf(first))}">${remark}</a>`
      : remark;
    return markup`<tr><th scope="row"><code>${name}</code></th><td>${badge(verdict)}</td><td>${claimed}</td>
<td>${observed}</td><td>${number(faults)}</td><td>${found}</td></tr>`;
  });
  const headings = ['Operation', 'Verdict', 'Claims', 'Observed', 'Faults', 'Remarks'];
  return markup`<div class="scroll">${table('grades', headings, body)}</div>`;
}

function gapHtml(gap: Gap): Markup {
  return markup`<p class="note"><b>Gap: ${gap.code}</b> ${gapLines(gap).join('\n')} <span class="muted">See ${gapPage(gap.code)}</span></p>`;
}

function errorHtml({ message, steps = [] }: ResultError): Markup {
  const lines = stepLines(steps).map((line) => ({ ...line, role: 'setup' as const }));
  return markup`<div class="problem"><h3>Could not be judged</h3><p>${printableLines(message).join('\n')}</p>
${lines.length > 0 && stepsHtml(lines)}</div>`;
}
