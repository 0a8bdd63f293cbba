// A fix mends a function, so violations are grouped by where the fault was raised and by what it left changed.
// Where that evidence is thin they stay apart: a second report of one bug costs less than a bug that is hidden.
import type { Result, SourceLocation, Violation } from '../base/result.js';

type Rule = (a: Violation, b: Violation) => boolean;

const functionOf = (frame: SourceLocation | undefined): string | undefined =>
  frame && (frame.function ? `${frame.function} (${frame.file})` : `${frame.file}:${frame.line}`);

const callers = ({ stack }: Violation): string => stack.map((frame) => `${frame.function} ${frame.file}`).join();

const unrestored = ({ writes = [] }: Violation): string =>
  [...new Set(writes.map(({ location }) => `${location.file}:${location.line}:${location.column}`))].sort().join();

/** What is wrong afterwards. A hang or a leak may show in no state. */
function harm({ kind, message, damage = [] }: Violation): string[] {
  if (kind === 'leak') return [...damage, message.replace(/\d+/g, '')];
  return damage.length > 0 ? damage : [kind];
}

const inOneFunction: Rule = (a, b) => a.stack.length > 0 && functionOf(a.stack[0]) === functionOf(b.stack[0]);

const isOneFault: Rule = (a, b) =>
  a.operation === b.operation && a.site === b.site && callers(a) === callers(b) && a.crash?.cure === b.crash?.cure;

/** One write comes before several calls that can fail. */
const shareAWrite: Rule = (a, b) =>
  a.operation === b.operation &&
  (inOneFunction(a, b) || JSON.stringify(a.steps) === JSON.stringify(b.steps)) &&
  harm(a).some((each) => harm(b).includes(each));

/** Several operations call one flawed function. If it only passed the fault on, each would leave something else. */
const shareAFunction: Rule = (a, b) => inOneFunction(a, b) && harm(a).join() === harm(b).join();

const leaveSameWrites: Rule = (a, b) => unrestored(a) !== '' && unrestored(a) === unrestored(b);

/** The same step is missing for the same file. */
const lackOneStep: Rule = (a, b) => {
  const [first, second] = [a, b].map(({ crash }) => crash?.changes.find(({ fate }) => fate !== 'kept'));
  const [ofA, ofB] = [first, second].map((each) => each?.change.replace(/\d+/g, '').match(/".*/)?.[0]);
  return a.crash?.cure === b.crash?.cure && ofA !== undefined && ofA === ofB;
};

/** A write in place is torn by a crash, and as much by its own failure. */
const tearOneWrite: Rule = ({ operation, crash }, b) =>
  crash?.cure === 'replace' &&
  operation === b.operation &&
  crash.changes.some(({ fate, call }) => fate !== 'kept' && call === b.site);

function areRelated(a: Violation, b: Violation): boolean {
  if (a.crash || b.crash) return isOneFault(a, b) || lackOneStep(a, b) || tearOneWrite(a, b) || tearOneWrite(b, a);
  return [isOneFault, shareAWrite, shareAFunction, leaveSameWrites].some((rule) => rule(a, b));
}

function groupsOf(violations: Violation[]): Violation[][] {
  const left = new Set(violations);
  const groups: Violation[][] = [];
  for (const first of left) {
    const group = [first];
    left.delete(first);
    for (const member of group)
      for (const other of left) if (areRelated(member, other) && left.delete(other)) group.push(other);
    groups.push(group);
  }
  return groups;
}

/** Ever more exact names. The first is the innermost function that all the faults pass through. */
function namesOf(group: Violation[]): string[] {
  const { operation, site, kind, stack } = group[0]!;
  const stacks = group.map((each) => each.stack.map(functionOf)).filter(({ length }) => length > 0);
  const place = stack.map(functionOf).find((name) => stacks.every((names) => names.includes(name)));
  const lead = place ? `${place}, from ${operation}` : operation;
  return [
    place ?? `${lead} at ${site}`,
    place ? lead : `${lead} at ${site}`,
    `${lead} at ${site}`,
    `${lead}: ${kind} at ${site}`,
  ];
}

/** Gives each violation its cause. */
export function withCauses(result: Result): Result {
  const groups = groupsOf(result.violations);
  const names = groups.map(namesOf);
  const causes = new Map<Violation, string>();
  for (const [index, group] of groups.entries()) {
    const own = names[index]!;
    const cause = own.find((name) => names.every((other) => other === own || !other.includes(name))) ?? own.at(-1)!;
    for (const violation of group) causes.set(violation, cause);
  }
  return { ...result, violations: result.violations.map((each) => ({ ...each, cause: causes.get(each) })) };
}
