import { type BlindSpot, isShape, shapesOf } from '../state/snapshot.js';
import type { CleanRecord } from '../trial/clean-record.js';

const PATHS_SHOWN = 3;

export const OWN_CLASS =
  "The subject's class or prototype is made anew for each subject, so it may keep state where that cannot be seen. " +
  'If it does, read that in .observe().';

function hiddenStateNotes(records: CleanRecord[]): string[] {
  const paths = new Map<BlindSpot, Set<string>>();
  for (const { seen } of records) {
    for (const [{ blind }, path] of shapesOf(seen.state)) {
      if (blind) paths.set(blind, (paths.get(blind) ?? new Set<string>()).add(path || 'the subject itself'));
    }
  }
  return [...paths].map(([blind, all]) => {
    const where = [...all].slice(0, PATHS_SHOWN).join(', ') + (all.size > PATHS_SHOWN ? ' and more' : '');
    return (
      `The state cannot be seen inside ${blind} (${where}). A change there is found only if later steps show it. ` +
      'If it holds state, read that in .observe().'
    );
  });
}

function unreadResultNotes(records: CleanRecord[]): string[] {
  const names = records.flatMap(({ seen: { later, laterSteps } }) =>
    later.flatMap((outcome, index) =>
      outcome.how === 'returned' && isShape(outcome.value) && outcome.value.blind === 'an iterator'
        ? laterSteps[index]!.operation.name
        : [],
    ),
  );
  return [...new Set(names)].map(
    (name) => `"${name}" returns an iterator, which is neither run nor compared. Spread it in the operation.`,
  );
}

/** Says where these clean runs show that a change would go unseen. */
export function blindSpotNotes(records: CleanRecord[], hasObserver: boolean): string[] {
  const isEmpty = records.every(({ seen }) => seen.state === undefined);
  const empty = `The state is always undefined, so no change in it can be seen. Does ${hasObserver ? 'observe' : 'create'} lack a return?`;
  return [...(isEmpty ? [empty] : []), ...hiddenStateNotes(records), ...unreadResultNotes(records)];
}
