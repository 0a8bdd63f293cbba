import type { Result, Violation } from '../../harness/base/result.js';
import type { DiffRow, Span } from '../describe/diff.js';
import { causeLines, type Shown } from '../describe/causes.js';
import { codeFrames, type Frame, type FrameLine } from '../describe/frames.js';
import { type Content, type Markup, markup } from '../describe/markup.js';
import { printable, printableLines } from '../describe/printable.js';
import { differenceTexts, type StatePair, statePairs } from '../describe/states.js';
import { timelineTable } from '../describe/timeline.js';
import {
  failedCallLines,
  loggedLines,
  locationText,
  trace,
  type TraceLine,
  violationMessage,
} from '../describe/violation.js';
import { hintFor, hintPage } from '../hints.js';
import { regressionTest } from '../regression-test.js';
import { crashHtml } from './crash.js';
import { listHtml, notesHtml, table } from './parts.js';

export function violationHtml(result: Result, cause: Shown, id: string): Markup {
  const violation = cause.witness;
  const logged = loggedLines(violation);
  const { verdict, reason, details } = violationMessage(violation);
  const { kind, outcome, stack } = violation;
  const calls = failedCallLines(violation);
  const pairs = statePairs(violation);
  const frames = codeFrames(violation);
  return markup`<article class="violation" id="${id}" tabindex="-1">
<header><h3><code>${printable(violation.operation)}</code> ${verdict} <span class="badge violated">${kind}</span></h3>
<p>${reason}</p>${details.length > 0 && markup`<pre>${details.join('\n')}</pre>`}</header>
<h4>Steps</h4>${stepsHtml(trace(violation))}
${timelineHtml(violation)}
${calls.length > 0 && markup`<p class="caption">Calls that were failed</p>${listHtml(calls)}`}
${logged.length > 0 && markup`<p class="caption">Logged</p><pre>${logged.join('\n')}</pre>`}
${outcome !== undefined && markup`<p class="outcome">The failed step <code>${printableLines(outcome).join('\n')}</code></p>`}
${crashHtml(violation)}${pairs.length > 0 && markup`<h4>State</h4>`}${pairs.map(pairHtml)}${differencesHtml(violation)}
${frames.length > 0 && markup`<h4>Source</h4>`}${frames.map(frameHtml)}
${cause.others.length > 0 && markup`<p class="note"><b>Cause</b> ${causeLines(cause).join('\n')}</p>`}
${notesHtml(violation.notes)}
<p class="fix"><b>Fix</b> ${hintFor(violation)} <span class="muted">See ${hintPage(violation)}</span></p>
${stack.length > 1 && markup`<details><summary>Stack</summary>${listHtml(stack.map(locationText))}</details>`}
<details><summary>Regression test, to save beside the spec</summary><pre class="copy">${regressionTest(result, violation)}</pre></details>
</article>
`;
}

export function stepsHtml(lines: TraceLine[]): Markup {
  let position = 1;
  const items = lines.map(({ text, steps, role, note }) => {
    const value = position;
    position += steps;
    return markup`<li class="${role}" value="${value}"><code>${text}</code>${note && markup` <span>← ${note}</span>`}</li>`;
  });
  return markup`<ol class="steps">${items}</ol>`;
}

function timelineHtml(violation: Violation): Content {
  const { headings, rows } = timelineTable(violation) ?? {};
  if (!headings || !rows) return false;
  const body = rows.map((row) =>
    Array.isArray(row)
      ? markup`<tr>${row.map((cell) => markup`<td>${cell}</td>`)}</tr>`
      : markup`<tr class="gap"><td colspan="${headings.length}">${row}</td></tr>`,
  );
  return markup`<h4>Order of events</h4><div class="scroll">${table('timeline', headings, body)}</div>`;
}

function pairHtml({ title, leftLabel, rightLabel, rows }: StatePair): Markup {
  const caption = title && markup`<p class="caption">${title}</p>`;
  return markup`${caption}${table('states', [leftLabel, rightLabel], rows.map(rowHtml))}`;
}

function rowHtml(row: DiffRow): Markup {
  if (row.kind === 'gap') return markup`<tr class="gap"><td colspan="2">${row.text}</td></tr>`;
  return markup`<tr class="${row.kind}">${sideHtml(row.left, 'del')}${sideHtml(row.right, 'ins')}</tr>`;
}

function sideHtml(spans: Span[] | undefined, tag: 'del' | 'ins'): Markup {
  if (!spans) return markup`<td></td>`;
  const content = spans.map(({ text, marked }) => (marked ? markup`<${tag}>${text}</${tag}>` : text));
  return markup`<td class="${tag}">${content}</td>`;
}

function differencesHtml(violation: Violation): Content {
  const rows = differenceTexts(violation).map(
    ({ path, expected, actual }) => markup`<tr><td>${path}</td><td>${expected}</td><td>${actual}</td></tr>`,
  );
  return rows.length > 0 && table('differences', ['differs at', 'expected', 'actual'], rows);
}

function frameHtml({ role, title, lines }: Frame): Markup {
  return markup`<figure class="frame ${role}"><figcaption>${title}</figcaption>${lines.map(lineHtml)}</figure>`;
}

function lineHtml({ number, text, caret }: FrameLine): Markup {
  if (caret === undefined) return markup`<div><span>${number}</span><code>${text}</code></div>`;
  const [token = ''] = /^([\p{L}\p{N}_$#.]+|.)/u.exec(text.slice(caret)) ?? [];
  const code = markup`${text.slice(0, caret)}<mark>${token}</mark>${text.slice(caret + token.length)}`;
  return markup`<div class="here"><span>${number}</span><code>${code}</code></div>`;
}
