import type { FileSites, Result, SiteLocation } from '../../harness/base/result.js';
import { coverageText, coveredFiles, siteText, UNREACHED } from '../describe/coverage.js';
import { type Content, type Markup, markup } from '../describe/markup.js';
import { count, printable } from '../describe/printable.js';
import { listHtml } from './parts.js';

/** Every site of every instrumented file. */
export function coverageHtml(result: Result): Content {
  const { touched, untouched } = coveredFiles(result);
  const summary = `Sites in ${count(untouched.length, touched.length > 0 ? 'more file' : 'file')}`;
  return [
    touched.map(fileHtml),
    result.sites?.some(({ unreached }) => unreached.length > 0) && markup`<p class="muted">${UNREACHED}</p>`,
    untouched.length > 0 &&
      markup`<details><summary>${summary}: ${coverageText(untouched)}</summary>${untouched.map(fileHtml)}</details>`,
  ];
}

function fileHtml(file: FileSites): Markup {
  const group = (title: string, list: SiteLocation[]): Content =>
    list.length > 0 && markup`<p class="caption">${title}</p>${listHtml(list.map(siteText))}`;
  return markup`<details><summary>Sites in <code>${printable(file.file)}</code>: ${coverageText([file])}</summary>
${group('Never reached', file.unreached)}${group('Faults injected', file.failed)}</details>`;
}
