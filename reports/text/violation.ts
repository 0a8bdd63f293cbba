import type { Result, Violation } from '../../harness/base/result.js';
import { causeLines, type Shown } from '../describe/causes.js';
import { codeFrames, saysMore } from '../describe/frames.js';
import { printableLines } from '../describe/printable.js';
import { MARKS } from '../describe/standing.js';
import { statePairs } from '../describe/states.js';
import { failedCallLines, loggedLines, violationMessage, violationTitle } from '../describe/violation.js';
import { hintFor, hintPage } from '../hints.js';
import { crashBlocks } from './crash.js';
import { differencesBlock, frameBlock, stateBlock, timelineBlock, traceBlock } from './evidence.js';
import { type Block, indent, joinBlocks, labelled, type Paint } from './layout.js';

/** Violations of one target, in full but for what an earlier one has shown already. */
export function violationBlocks(result: Result, causes: Shown[], paint: Paint): Block[] {
  const shown = new Set<string>();
  const isNew = (...key: string[]): boolean => shown.size < shown.add(JSON.stringify(key)).size;
  let previous = '';
  return causes.flatMap((cause) => {
    const violation = cause.witness;
    const { headline, details } = violationMessage(violation);
    const witness = joinBlocks(witnessBlocks(violation, paint));
    const isRepeat = previous === witness.join('\n');
    previous = witness.join('\n');
    const frames = codeFrames(violation).flatMap((frame) => {
      if (saysMore(frame) && isNew(violation.operation, frame.title, ...frame.callers))
        return [frameBlock(frame, paint)];
      // The failed step has named the place of the throw; a write is named nowhere else.
      return frame.role === 'write' ? [frameBlock({ ...frame, lines: [] }, paint)] : [];
    });
    const evidence = [details, isRepeat ? [paint.dim('same steps and states as above')] : witness, ...frames];
    const advice = [
      ...labelled('cause', causeLines(cause), paint),
      ...noteLines(violation.notes, paint),
      ...(isNew(hintFor(violation)) ? hintLines(violation, paint) : []),
    ];
    return [
      [`${paint.red(MARKS.violated)} ${paint.bold(violationTitle(result, violation))}   ${headline}`],
      indent(joinBlocks(evidence), 4),
      indent(advice, 2),
    ];
  });
}

/** The steps, how the failed one ended, and the states. */
export function witnessBlocks(violation: Violation, paint: Paint): Block[] {
  return [
    traceBlock(violation, paint),
    timelineBlock(violation, paint),
    outcomeBlock(violation, paint),
    ...crashBlocks(violation, paint),
    ...statePairs(violation).map((pair) => stateBlock(pair, paint)),
    differencesBlock(violation, paint),
  ];
}

export function outcomeBlock(violation: Violation, paint: Paint): Block {
  const { outcome } = violation;
  // That the fault reached the caller as it was thrown is what a reader assumes.
  const isPlain = outcome === undefined || outcome.startsWith('threw InjectedFault: ');
  return [
    ...labelled('failed', failedCallLines(violation), paint),
    ...labelled('logged', loggedLines(violation), paint),
    ...(isPlain ? [] : labelled('outcome', printableLines(outcome), paint)),
  ];
}

export function noteLines(notes: string[], paint: Paint): string[] {
  return notes.flatMap((note) => labelled('note', printableLines(note), paint));
}

function hintLines(violation: Violation, paint: Paint): string[] {
  return labelled('fix', [hintFor(violation), paint.dim(hintPage(violation))], paint);
}
