import type { Report, Result, Status } from '../harness/base/result.js';

/** The report of some results. With no results its status is `error`, since nothing was checked. */
export function toReport(results: readonly Result[]): Report {
  const has = (status: Status): boolean => results.some((result) => result.status === status);
  const status = results.length === 0 || has('error') ? 'error' : has('violated') ? 'violated' : 'passed';
  return { formatVersion: 1, status, targets: [...results] };
}
