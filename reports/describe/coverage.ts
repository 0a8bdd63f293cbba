import type { FileSites, Result, SiteLocation } from '../../harness/base/result.js';
import { count, number, printable } from './printable.js';

export const UNREACHED =
  'A site that was never reached is not tested. Add an operation or an argument that leads to it.';

/** A pattern may instrument hundreds of files that belong to other targets, so those with no fault are set apart. */
export function coveredFiles({ sites = [] }: Result): { touched: FileSites[]; untouched: FileSites[] } {
  return {
    touched: sites.filter(({ failed }) => failed.length > 0),
    untouched: sites.filter(({ failed }) => failed.length === 0),
  };
}

/** The totals of some files. */
export function coverageText(files: FileSites[]): string {
  const total = (size: (file: FileSites) => number): number => files.reduce((sum, file) => sum + size(file), 0);
  const failed = total((file) => file.failed.length);
  const unreached = total((file) => file.unreached.length);
  const exemptions = total((file) => file.exemptions);
  const parts = [`faults injected at ${number(failed)} of ${count(failed + unreached, 'site')}`];
  if (unreached > 0) parts.push(`${number(unreached)} never reached`);
  if (exemptions > 0) parts.push(count(exemptions, 'exemption'));
  return parts.join(', ');
}

export function siteText({ line, column, code }: SiteLocation): string {
  return `${line}:${column} ${printable(code, 80)}`;
}
