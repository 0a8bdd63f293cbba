import type { Gap, GapCode, Result, Undecided, Violation } from '../base/result.js';
import { coverAny, covers } from '../base/sites.js';
import { comparesStates } from '../describe/description.js';
import { compareNames } from '../state/layout.js';
import { hiddenVariables, unreachedOperation, unreachedSite } from './gap-messages.js';

/** Until it has been shrunk, a gap that one trial shows travels as a violation. */
export type Witnessed = Violation & { gap?: GapCode };

export const NOTHING_SEEN: Undecided = { gaps: [], wrapped: [], reached: [], hidden: [], stateChanged: false };

const ONE_AN_OPERATION = new Set<GapCode>([
  'changed-argument',
  'ruled-out',
  'unclear-invariant',
  'unread-result',
  'not-serial',
  'unreached-operation',
]);

/** Gaps that share this would be closed by one line. */
export function gapKey({ code, operation, site }: Pick<Gap, 'code' | 'operation' | 'site'>): string {
  return code === 'constant-state' ? code : `${code} ${ONE_AN_OPERATION.has(code) ? operation : site}`;
}

export function mergeUndecided(parts: Undecided[]): Undecided {
  const union = (field: 'wrapped' | 'reached' | 'hidden'): string[] =>
    [...new Set(parts.flatMap((part) => part[field]))].sort(compareNames);
  const gaps = parts
    .flatMap((part) => part.gaps)
    .sort(
      (a, b) =>
        compareNames(gapKey(a), gapKey(b)) ||
        (a.steps?.length ?? 0) - (b.steps?.length ?? 0) ||
        compareNames(a.message, b.message),
    );
  return {
    gaps: gaps.filter((gap, index) => index === 0 || gapKey(gap) !== gapKey(gaps[index - 1]!)),
    wrapped: union('wrapped'),
    reached: union('reached'),
    hidden: union('hidden'),
    stateChanged: parts.some(({ stateChanged }) => stateChanged),
  };
}

export function withGaps(result: Result, gaps: Gap[]): Result {
  return { ...result, undecided: mergeUndecided([result.undecided ?? NOTHING_SEEN, { ...NOTHING_SEEN, gaps }]) };
}

/** A failure that is known to happen at a site needs no guess beside it. */
export function isSuperseded({ code, site }: Pick<Gap, 'code' | 'site'>, violations: readonly Witnessed[]): boolean {
  return code === 'unconfirmed' && violations.some((violation) => violation.site === site && !violation.gap);
}

/** Decides which gaps there are, and takes out those that are tolerated. Only a whole search shows that something never happens. */
export function decideGaps({ undecided = NOTHING_SEEN, ...result }: Result, isWhole: boolean): Result {
  const { settings, operations, violations } = result;
  const tolerated = result.tolerated?.map((each) => ({ ...each }));
  const isKept = (code: GapCode, name: string | undefined): boolean => {
    const accepting = tolerated?.filter(({ what, sites }) => what === code && coverAny(sites, name)) ?? [];
    for (const each of accepting) each.count++;
    return accepting.length === 0;
  };
  const chosen = Object.entries(operations).filter(([name]) => settings.operations?.includes(name) ?? true);
  const absences = [
    ...undecided.wrapped
      .filter((site) => !undecided.reached.some((other) => covers(site, other)))
      .map((site) => unreachedSite(site, settings)),
    ...chosen.filter(([, { calls }]) => calls === 0).map(([name]) => unreachedOperation(name, settings)),
    ...undecided.gaps.filter(({ code }) => code === 'constant-state' && !undecided.stateChanged),
  ];
  const seen = undecided.gaps.filter((gap) => gap.code !== 'constant-state' && !isSuperseded(gap, violations));
  const hidden = undecided.hidden.filter((name) => isKept('unseen-state', name));
  const gaps = [
    ...(hidden.length > 0
      ? [
          hiddenVariables(
            hidden,
            chosen.some(([, { claimed }]) => comparesStates(claimed)),
          ),
        ]
      : []),
    ...[...(isWhole ? absences : []), ...seen].filter(({ code, site, operation }) => isKept(code, site ?? operation)),
  ];
  return { ...result, gaps, ...(tolerated && { tolerated }) };
}
