import type { FileSites, Result } from '../../harness/base/result.js';
import { coverageText, coveredFiles, siteText, UNREACHED } from '../describe/coverage.js';
import { count, firstOf, printable } from '../describe/printable.js';
import { type Block, labelled, type Paint } from './layout.js';

const TOUCHED_SHOWN = 10;
const FEW_UNTOUCHED = 2;
const UNREACHED_SHOWN = 5;

/** Which sites were tested, and which were not. */
export function coverageBlock(result: Result, paint: Paint): Block {
  const { touched, untouched } = coveredFiles(result);
  const shown = [...touched.slice(0, TOUCHED_SHOWN), ...(untouched.length <= FEW_UNTOUCHED ? untouched : [])];
  const rest = [...touched, ...untouched].filter((file) => !shown.includes(file));
  const lines = shown.flatMap((file) => labelled('sites', fileLines(file), paint));
  const advice = result.sites?.some(({ unreached }) => unreached.length > 0)
    ? labelled('note', [UNREACHED], paint)
    : [];
  if (rest.length === 0) return [...lines, ...advice];
  const files = count(rest.length, shown.length > 0 ? 'more file' : 'file');
  const total = `${files}: ${coverageText(rest)}; the HTML and JSON reports list them`;
  return [...lines, ...labelled('sites', [total], paint), ...advice];
}

function fileLines(file: FileSites): string[] {
  const unreached = firstOf(file.unreached, UNREACHED_SHOWN, 'site', (site) => `never reached ${siteText(site)}`);
  return [`${printable(file.file)}: ${coverageText([file])}`, ...unreached];
}
