// A guess must not become an accusation: whatever goes wrong with no fault is taken out of a draft.
import type { Contents, Draft, OperationDraft } from './draft.js';

/** Something that went wrong with no fault injected. */
export interface Trouble {
  /** The operations of the fewest steps that show it. */
  operations: string[];
  /** A clause. */
  what: string;
}

/** The options of `containerTarget` on which each of its complaints rests. */
const RULES: [RegExp, (keyof Contents)[]][] = [
  [/a key twice/, ['unique', 'get']],
  [/over its capacity/, ['capacity']],
  [/out of \w+ order/, ['order']],
  [/does not find it|a lookup gives/, ['has', 'get']],
  [/its size is/, ['size']],
];

export function without(draft: Draft, name: string, reason: string): Draft {
  const operations = draft.operations.filter((operation) => operation.name !== name);
  return { ...draft, operations, skipped: [...draft.skipped, { name, reason }] };
}

function weakened(draft: Draft, what: string): Draft {
  const contents = draft.contents!;
  const rules = RULES.find(([words]) => words.test(what))?.[1].filter((rule) => rule in contents) ?? [];
  const isPossible = rules.length > 0 && !(contents.pop && rules.includes('size'));
  const kept = Object.entries(contents).filter(([rule]) => !rules.includes(rule as keyof Contents));
  const note = `${isPossible ? `The rule "${rules[0]}" is` : 'The rules of a container are'} left out: with no fault, ${what}.`;
  return { ...draft, contents: isPossible ? Object.fromEntries(kept) : undefined, notes: [...draft.notes, note] };
}

/** The draft with one rule or one operation less: that whose loss costs the least. */
export function revise(draft: Draft, { operations, what }: Trouble): Draft | undefined {
  const involved = operations.flatMap((name) => draft.operations.filter((operation) => operation.name === name));
  const extras = involved.filter(({ isBasic }) => !isBasic);
  const complaint = draft.contents && /well formed.*?fails:? *(.*)|((?:observe|elements) .*)/s.exec(what);
  if (complaint && extras.length === 0) return weakened(draft, complaint[1] ?? complaint[2]!);
  const culprit: OperationDraft | undefined = extras.find(({ canFail }) => !canFail) ?? extras[0] ?? involved.at(-1);
  const reason = `with made-up arguments and no fault, ${complaint?.[1] ?? what}`;
  return culprit && without(draft, culprit.name, reason);
}
