import type { Timeline } from '../base/result.js';
import { carriesFault } from '../faults/injected-fault.js';
import type { Outcome, OverlapRecord } from '../judge/evidence.js';
import { OverlappingSteps } from '../scenario/overlapping-steps.js';
import { describeError } from '../state/describe-error.js';
import { renderBriefly } from '../state/render.js';

function endText(outcome: Outcome | undefined): string {
  if (outcome?.how === 'returned')
    return `returns${outcome.value === undefined ? '' : ` ${renderBriefly(outcome.value)}`}`;
  if (outcome?.how !== 'threw') return 'is ruled out by its "when"';
  return carriesFault(outcome.error) ? 'fails' : `fails: ${outcome.text ?? describeError(outcome.error)}`;
}

export function timelineOf({ focus, parts }: OverlappingSteps, record: OverlapRecord | undefined): Timeline {
  const events = (record?.events ?? []).map(({ call = -1, text }) => ({
    ...(call >= 0 && { call }),
    text: text ?? endText(record!.calls[call]!.outcome),
  }));
  const hasStarted = (call: number): boolean => events.some((event) => event.call === call);
  const stuck =
    record?.calls.flatMap(({ outcome }, call) =>
      outcome || !hasStarted(call) ? [] : { call, text: 'never settles' },
    ) ?? [];
  return { calls: parts.length, failed: focus, events: [...events, ...stuck] };
}
