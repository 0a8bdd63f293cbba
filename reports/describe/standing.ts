import type { Report, Result, ResultError, Status } from '../../harness/base/result.js';

/** A status as it is shown. A shard cannot conclude a pass: it is `partial`, or `idle` if it got no scenario. */
export type Standing = Status | 'bug' | 'gaps' | 'partial' | 'idle';

/** Of an operation. `unjudged`: nothing failed in it, or the check ended in an error. */
export type Verdict = 'held' | 'violated' | 'accepted' | 'unjudged';

export const MARKS: Record<Standing | Verdict, string> = {
  passed: '✓',
  gaps: '?',
  partial: '…',
  idle: '-',
  violated: '✗',
  error: '!',
  bug: '!',
  held: '✓',
  accepted: '~',
  unjudged: '-',
};

export const STANDING_WORDS: Record<Standing, string> = {
  passed: 'passed',
  gaps: 'passed with gaps',
  partial: 'passed so far',
  idle: 'left to other shards',
  violated: 'violated',
  bug: 'failed with no fault',
  error: 'not judged',
};

/** Whether some steps go wrong by themselves. No fault could be judged then, but that is the lesser news. */
export function isBug({ code, steps }: ResultError): boolean {
  return (code === 'clean-run' || code === 'crashed') && steps !== undefined && steps.length > 0;
}

export function errorHeading(error: ResultError): string {
  return isBug(error) ? 'has a bug that needs no fault' : 'could not be judged';
}

export function reportStanding({ status, shard, targets }: Report): Standing {
  const errors = targets.flatMap(({ error }) => error ?? []);
  if (errors.length > 0 && errors.every(isBug)) return 'bug';
  if (status !== 'passed') return status;
  return shard ? 'partial' : targets.some(({ gaps }) => gaps?.length) ? 'gaps' : status;
}

export function targetStanding({ status, scenarios, gaps, error }: Result, { shard }: Report): Standing {
  if (error && isBug(error)) return 'bug';
  if (status !== 'passed') return status;
  if (shard) return scenarios === 0 ? 'idle' : 'partial';
  return gaps?.length ? 'gaps' : status;
}
