import type { Report, Result, Status } from '../../harness/base/result.js';

/** A status as it is shown. A shard cannot conclude a pass: it is `partial`, or `idle` if it got no scenario. */
export type Standing = Status | 'partial' | 'idle';

/** Of an operation. `unjudged`: nothing failed in it, or the check ended in an error. */
export type Verdict = 'held' | 'violated' | 'accepted' | 'unjudged';

export const MARKS: Record<Standing | Verdict, string> = {
  passed: '✓',
  partial: '…',
  idle: '-',
  violated: '✗',
  error: '!',
  held: '✓',
  accepted: '~',
  unjudged: '-',
};

export const STANDING_WORDS: Record<Standing, string> = {
  passed: 'passed',
  partial: 'passed so far',
  idle: 'left to other shards',
  violated: 'violated',
  error: 'not judged',
};

export function reportStanding({ status, shard }: Report): Standing {
  return status === 'passed' && shard ? 'partial' : status;
}

export function targetStanding({ status, scenarios }: Result, { shard }: Report): Standing {
  if (status !== 'passed' || !shard) return status;
  return scenarios === 0 ? 'idle' : 'partial';
}
