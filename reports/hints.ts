import type { CrashCure, Violation, ViolationKind } from '../harness/base/result.js';
import { escapeUnprintable } from './describe/printable.js';

/** One line for each kind of violation: the technique that usually mends it. */
export const HINTS: Record<ViolationKind, string> = {
  changed: 'Do what can fail before the first write, or undo the writes in a catch.',
  diverged: 'Hidden state was written (a cache, counter or flag): stage it and commit last, or undo it too.',
  invariant: 'Make every call that can fail before the first write; else undo in a catch, or poison the subject.',
  lost: 'Keep a hole guard: put the element in hand back in a finally, or move nothing until nothing can fail.',
  broken: 'Reset flags and links in a finally, or stage the change and commit it in one step.',
  hang: 'Release locks and settle waiters in a finally, and never leave links half rewired.',
  leak: 'Release in a finally that starts right after the acquisition, and only once.',
  swallowed: 'Rethrow after cleaning up, or finish the job another way before reporting success.',
  escaped: 'Catch around each call that can fail and carry on, or claim a weaker guarantee than nothrow.',
  uncaught: 'Await or catch each promise and callback that the operation starts, and pass the error to the caller.',
  contaminated: 'Restore module-level state in a finally, or move it into the instance.',
  poison: 'Poison before the first write, clear it after the last, and check for it at the start of each operation.',
};

const CRASH_HINTS: Record<CrashCure, string> = {
  'sync-first':
    'Sync the file before the rename, with fsync or flush: true. Its name can reach the disk before its data.',
  'sync-file':
    'Sync the file, with fsync or flush: true, before the call returns and before any write that counts on it.',
  'sync-directory': 'Sync the directory after a file in it is created, renamed or removed: open it, and fsync that.',
  replace: 'Never write in place: write a temporary file, sync it, and rename it into place.',
  'cut-record': 'An append can be torn: on opening, cut off an unfinished last record before anything is added.',
  recover: 'Commit with one rename, or recover on opening: clear stale locks, and finish or undo what was half done.',
};

const UNWRITTEN =
  'The crash cut nothing off, so this state is never stored, or restart opens other files. ' +
  'If only an explicit save writes, call it in each operation.';

/** On disk the write itself is what can fail, so the usual advice does not always apply. */
export function hintFor({ kind, site, fault, outcome, timeline, later, crash, hint }: Violation): string {
  if (hint) return escapeUnprintable(hint);
  if (crash) {
    const isBetweenSteps = ['kept', 'not made'].some((only) => crash.changes.every(({ fate }) => fate === only));
    return isBetweenSteps && (kind === 'changed' || kind === 'diverged') ? UNWRITTEN : CRASH_HINTS[crash.cure];
  }
  if ([fault?.failure, fault?.secondFailure].includes('stall') && kind === 'hang')
    return 'Let the timeout cover every call that is waited for.';
  if (fault?.failure === 'late' && kind === 'leak')
    return 'When giving up on a call, arrange to release whatever it brings later.';
  if (timeline && kind === 'changed')
    return 'Undo only what this call did, not all since a snapshot, and fail every call whose work is lost; or let calls take turns.';
  if (timeline && kind === 'diverged' && later.length === 0)
    return 'Another call saw work that was then undone: show a change only once it is sure to stay, or claim atomic or basic.';
  if (timeline && kind === 'hang')
    return 'On every way out, take the call out of the line, and wake or reject those that wait for it.';
  if (fault?.failure === 'short write') {
    return 'A write may store less than it was given: check the count that it returns, and write the rest.';
  }
  if (
    kind === 'swallowed' &&
    outcome !== undefined &&
    /^returned (false|null|.*\b(err|error|fail\w*|left)\b)/i.test(outcome)
  ) {
    return 'If that result reports the failure, throw it in the spec. Else rethrow after cleaning up.';
  }
  if (site.startsWith('fs.') && kind === 'changed') {
    return 'Stage and commit: write a temporary file, rename it into place last, and remove it on failure. Change memory only after that.';
  }
  return HINTS[kind];
}

export function hintPage({ kind, crash }: Pick<Violation, 'kind' | 'crash'>): string {
  return `panic-check/docs/${crash ? 'crashes.md#fixes' : `fixing-a-violation.md#${kind}`}`;
}
