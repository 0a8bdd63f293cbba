import type { Report, Result, Status } from '../../harness/base/result.js';

/** A status as it is shown. A shard cannot conclude a pass: it is `partial`, or `idle` if it got no scenario. */
export type Standing = Status | 'gaps' | 'partial' | 'idle';

/** Of an operation. `unjudged`: nothing failed in it, or the check ended in an error. */
export type Verdict = 'held' | 'violated' | 'accepted' | 'unjudged';

export const MARKS: Record<Standing | Verdict, string> = {
  passed: '✓',
  gaps: '?',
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
  gaps: 'passed with gaps',
  partial: 'passed so far',
  idle: 'left to other shards',
  violated: 'violated',
  error: 'not judged',
};

export function reportStanding({ status, shard, targets }: Report): Standing {
  if (status !== 'passed') return status;
  return shard ? 'partial' : targets.some(({ gaps }) => gaps?.length) ? 'gaps' : status;
}

export function targetStanding({ status, scenarios, gaps }: Result, { shard }: Report): Standing {
  if (status !== 'passed') return status;
  if (shard) return scenarios === 0 ? 'idle' : 'partial';
  return gaps?.length ? 'gaps' : status;
}
