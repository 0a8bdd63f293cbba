import type { Violation } from '../../harness/base/result.js';
import { crashTables } from '../describe/crash.js';
import { type Content, markup } from '../describe/markup.js';
import { table } from './parts.js';

export function crashHtml({ crash }: Violation): Content {
  const tables = crashTables(crash).map(({ title, headings, rows, remark }) => {
    const body = rows.map(({ cells: [first, ...others], isMissing }) => {
      const lead = isMissing ? markup`<mark>${first}</mark>` : first;
      return markup`<tr><td>${lead}</td>${others.map((cell) => markup`<td>${cell}</td>`)}</tr>`;
    });
    return markup`<p class="caption">${title}</p>${rows.length > 0 && table('differences', headings, body)}${remark && markup`<p class="muted">${remark}</p>`}`;
  });
  return tables.length > 0 && markup`<h4>Disk</h4>${tables}`;
}
