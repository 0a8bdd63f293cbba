import type { PointResult, Violation } from '../../harness/base/result.js';
import { type Content, type Markup, markup } from '../describe/markup.js';
import { count, number, printable } from '../describe/printable.js';
import { MARKS } from '../describe/standing.js';
import { gradeText, type OperationRow } from '../describe/target.js';

// A result counts the visits from this one on together.
const LAST_CALL = 32;
const MOST_POINTS_OPEN = 200;

/** For each operation, a row for each site and a tile for each visit to it. */
export function pointMapHtml(rows: OperationRow[], link: (violation: Violation) => string): Content {
  const points = rows.reduce((sum, row) => sum + row.points.length, 0);
  if (points === 0) return false;
  return markup`<details class="map"${points <= MOST_POINTS_OPEN && markup` open`}><summary>Fault points</summary>
<p class="muted">A tile is one call of a site within a step. It counts the faults there:
${MARKS.held} all kept the claim, ${MARKS.violated} some broke it, ${MARKS.accepted} the baseline accepts that.</p>
${rows.filter((row) => row.points.length > 0).map((row) => operationMap(row, link))}</details>`;
}

function operationMap({ name, points, violations }: OperationRow, link: (violation: Violation) => string): Markup {
  const sites = [...new Set(points.map(({ site }) => site))].map((site) => {
    const found = violations.filter((violation) => violation.site === site);
    const open = found.find((violation) => !violation.accepted);
    const tiles = points
      .filter((point) => point.site === site)
      .sort((a, b) => a.call - b.call)
      .map((point) => tile(point, found.length > 0 && !open ? 'accepted' : 'violated'));
    const label = markup`<code>${printable(site)}</code>`;
    return markup`<dt>${open ? markup`<a href="${link(open)}">${label}</a>` : label}</dt><dd><ul>${tiles}</ul></dd>`;
  });
  return markup`<div class="operation"><h3><code>${name}</code></h3><dl>${sites}</dl></div>`;
}

function tile({ call, faults, violations, observed }: PointResult, broken: 'violated' | 'accepted'): Markup {
  const verdict = violations > 0 ? broken : 'held';
  const name = `call ${call}${call === LAST_CALL ? '+' : ''}`;
  const tally = violations > 0 && violations < faults ? `${number(violations)} of ${number(faults)}` : number(faults);
  const title = `${name}: ${number(violations)} of ${count(faults, 'fault')} broke the claim; observed ${gradeText(observed)}`;
  return markup`<li class="tile ${verdict}" title="${title}"><small>${name}</small> <b>${MARKS[verdict]} ${tally}</b> <small>${gradeText(observed)}</small></li>`;
}
