import { objectText, quote } from './code.js';
import type { Draft, Drawn, OperationDraft } from './draft.js';

const USES_FAULTS = /\bfaults\./;

const ANSWERS_LATER = /'callback'\]/;

// Overlapping calls and reading closures take several times as long as plain steps. With fewer scenarios than
// this, some operation would often never run.
const slowRuns = (operations: number): number => Math.min(40, Math.max(15, 2 * operations));

/** A call of the builder, and what a reader should know about it. */
export interface Link {
  comment?: string;
  code: string;
}

function operationText(subject: string, operation: OperationDraft, arbitraryOf: (drawn: Drawn) => string): string {
  const { name, drawn, call, when, weight } = operation;
  const parameters = [subject, ...drawn.map((each) => each.name), ...(USES_FAULTS.test(call) ? ['faults'] : [])];
  const options = Object.entries({ when, weight }).flatMap(([option, value]): [string, string][] =>
    value === undefined ? [] : [[option, String(value)]],
  );
  const args = [quote(name), `[${drawn.map(arbitraryOf).join(', ')}]`, `(${parameters.join(', ')}) => ${call}`];
  return `.operation(${[...args, ...(options.length > 0 ? [objectText(options)] : [])].join(', ')})`;
}

function schedulesOf({ create, operations, lateListeners, keepsTrying }: Draft): Link | false {
  if (keepsTrying)
    return { comment: 'It tries again for as long as a function fails.', code: ".defaults({ schedules: ['once'] })" };
  const allCode = [create, ...operations.map(({ call }) => call)].join();
  return (
    (lateListeners.length > 0 || ANSWERS_LATER.test(allCode)) && {
      comment: 'No second fault: it would reach a listener that has no caller.',
      code: ".defaults({ schedules: ['once', 'persistent'] })",
    }
  );
}

/** The expression that makes a target. */
export function linksOf(draft: Draft, arbitraryOf = (drawn: Drawn): string => drawn.arbitrary): Link[] {
  const { name, subject, create, contents, operations, reveal, ignore, lateListeners } = draft;
  const start = `${quote(name)}, (${USES_FAULTS.test(create) ? 'faults' : ''}) => ${create}`;
  const links: (Link | false | undefined | '')[] = [
    { code: contents ? `containerTarget(${start}, ${objectText(Object.entries(contents))})` : `target(${start})` },
    ...operations.map((operation) => ({ code: operationText(subject, operation, arbitraryOf) })),
    ...(draft.busyFlags ?? []).map((flag) => ({
      comment: 'Guessed: until this flag is back, calls return and do nothing.',
      code: `.invariant(${quote(`${flag.name} is ${flag.atRest} between calls`)}, (${subject}) => comesBack(${subject}, ${quote(flag.name)}, ${flag.atRest}))`,
    })),
    reveal && { comment: 'State that only closures hold.', code: `.reveal(${reveal})` },
    ignore && { comment: 'These differ from one subject to the next.', code: `.ignore(${ignore})` },
    draft.overlaps && { code: '.overlap(2)' },
    lateListeners.length > 0 && {
      comment: 'Guessed: these are called when the call is over, so there is no caller to take their error.',
      code: `.tolerate(${['uncaught', ...lateListeners].map(quote).join(', ')})`,
    },
    (draft.overlaps || reveal !== undefined) && {
      comment: 'Each scenario is slow. More of them find more.',
      code: `.defaults({ runs: ${slowRuns(operations.length)} })`,
    },
    schedulesOf(draft),
    {
      comment: "Only damage is a violation. Claim 'strong' if a call that fails must change nothing.",
      code: ".guarantee('basic')",
    },
  ];
  return links.filter((link) => typeof link === 'object');
}
