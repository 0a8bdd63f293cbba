import type { Arbitrary } from 'fast-check';
import type { Defaults } from '../base/options.js';
import type { Guarantee, Tolerated } from '../base/result.js';
import { coverAny, covers } from '../base/sites.js';
import type { Faults } from '../environment/faults.js';

// Registered, because a spec may load another copy of this package than the one that runs it.
export const DESCRIPTION: unique symbol = Symbol.for('panic-check.description');

type Reader = (subject: unknown) => unknown;

export interface Operation {
  readonly name: string;
  readonly arbitraries: readonly Arbitrary<unknown>[];
  readonly run: (subject: unknown, ...valuesAndFaults: unknown[]) => unknown;
  readonly guarantee: Guarantee | undefined;
  readonly when: ((subject: unknown, ...values: unknown[]) => unknown) | undefined;
  readonly weight: number;
  readonly unless: ReadonlyMap<string, Guarantee>;
  readonly whilePoisoned: boolean;
  readonly keepsArguments: boolean;
  /** The subject may lack it, which only `when` can tell. If it is never called, the result does not list it. */
  readonly isOptional?: boolean;
  readonly postcondition: ((call: CleanCall<unknown, unknown[], unknown>) => unknown) | undefined;
}

/** A call that no fault disturbed. `before` and `after` are what `.model()` read. */
export interface CleanCall<Model, Values, Returned> {
  before: Model;
  after: Model;
  args: Values;
  result: Returned;
}

/** What the builder has been told, with the user's types erased. */
export interface Description {
  readonly name: string;
  readonly create: (faults: Faults) => unknown;
  readonly operations: readonly Operation[];
  readonly observe?: Reader;
  /** The observer is known to leave the subject as it is, so the next reader can have the same one. */
  readonly observerOnlyReads?: boolean;
  readonly ignored: readonly string[];
  /** The variables in closures that count as state. */
  readonly revealed: readonly string[];
  readonly invariants: readonly { name: string; holds: Reader }[];
  readonly elements?: Reader;
  readonly model?: Reader;
  readonly poison?: { isPoisoned: Reader; recover?: Reader };
  readonly restart?: { open: (directory: string, faults: Faults) => unknown; isDurable: boolean };
  readonly teardowns: readonly Reader[];
  readonly guarantee: Guarantee;
  /** How many steps may be in flight at once. */
  readonly overlap: number;
  readonly defaults: Defaults;
  readonly tolerated: readonly Omit<Tolerated, 'count'>[];
  /** The sites of each call of `.canFail()`. */
  readonly failing: readonly (readonly string[])[];
  /** Misuses of the builder. They are kept, not thrown, so that one bad target does not hide the others in its file. */
  readonly mistakes: readonly string[];
}

/** Any target, whatever its subject. */
export interface AnyTarget extends GivenTarget {
  readonly [DESCRIPTION]: Description;
}

/** What users pass. By its shape, since the types of ES modules and of CommonJS each have a `DESCRIPTION` of their own. */
export interface GivenTarget {
  readonly name: string;
  readonly operation: (...args: never[]) => unknown;
}

export function isTarget(value: unknown): value is AnyTarget {
  return typeof value === 'object' && value !== null && DESCRIPTION in value;
}

export function claimOf(description: Description, operation: Operation): Guarantee {
  return operation.guarantee ?? description.guarantee;
}

/** The claim for a failure at this site. The most specific `unless` wins. */
export function claimAt(description: Description, operation: Operation, site: string, secondSite?: string): Guarantee {
  if (operation.unless.size === 0) return claimOf(description, operation);
  const keys = [...operation.unless.keys()].sort((a, b) => b.length - a.length);
  const key =
    keys.find((candidate) => secondSite !== undefined && covers(candidate, secondSite)) ??
    keys.find((candidate) => covers(candidate, site));
  return key === undefined ? claimOf(description, operation) : operation.unless.get(key)!;
}

/** Whether the claim asks that the state be as it was, or as a clean call leaves it. */
export function comparesStates(claim: Guarantee): boolean {
  return claim !== 'basic' && claim !== 'nothrow';
}

/** The places, among the calls of `.tolerate()`, of those that accept this at any of these sites. */
export function tolerancesFor({ tolerated }: Description, what: string, sites: readonly string[]): number[] {
  return tolerated.flatMap((each, index) =>
    each.what === what && sites.some((site) => coverAny(each.sites, site)) ? index : [],
  );
}
