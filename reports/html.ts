import type { Report, Result } from '../harness/base/result.js';
import type { DetailOptions } from './describe/causes.js';
import { type Content, type Markup, markup } from './describe/markup.js';
import { number, printable } from './describe/printable.js';
import { reportStanding, STANDING_WORDS, targetStanding } from './describe/standing.js';
import {
  baselineEntryText,
  NO_LONGER_SEEN,
  shardName,
  shardText,
  skippedTexts,
  summaryText,
  worstFirst,
} from './describe/summary.js';
import { openViolations } from './describe/target.js';
import { badge, listHtml, table } from './html/parts.js';
import { STYLE } from './html/style.js';
import { targetHtml } from './html/target.js';

/** One page that needs no script and no other file. */
export function htmlReport(report: Report, options: DetailOptions = {}): string {
  const targets = worstFirst(report);
  return markup`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>panic-check: ${STANDING_WORDS[reportStanding(report)]}${report.shard && ` (${shardName(report)})`}</title>
<style>${STYLE}</style>
</head>
<body>
<header><h1>panic-check ${badge(reportStanding(report))}</h1><p>${summaryText(report)}</p>
${report.shard && markup`<p class="note"><b>${shardText(report)}</b></p>`}</header>
${targets.length > 1 && contents(targets, report)}
<main>
${noLongerSeenHtml(report)}${skippedHtml(report)}
${targets.map((result, index) => targetHtml(result, report, targetId(index), options))}</main>
</body>
</html>
`.markup;
}

function targetId(index: number): string {
  return `target-${index + 1}`;
}

function contents(targets: Result[], report: Report): Markup {
  const rows = targets.map(
    (result, index) => markup`<tr><th scope="row"><a href="#${targetId(index)}">${printable(result.target)}</a></th>
<td>${badge(targetStanding(result, report))}</td><td>${number(openViolations(result).length)}</td><td>${number(result.faults)}</td></tr>`,
  );
  const headings = ['Target', 'Status', 'Violations', 'Faults'];
  return markup`<nav class="scroll" aria-label="Targets">${table('targets', headings, rows)}</nav>`;
}

function noLongerSeenHtml({ noLongerSeen = [] }: Report): Content {
  const entries = noLongerSeen.map(baselineEntryText);
  return entries.length > 0 && markup`<p class="caption">${NO_LONGER_SEEN}</p>${listHtml(entries)}`;
}

function skippedHtml(report: Report): Content {
  const entries = skippedTexts(report);
  return entries.length > 0 && markup`<p class="caption">Skipped</p>${listHtml(entries)}`;
}
