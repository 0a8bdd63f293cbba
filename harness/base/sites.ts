/** Whether a name that a user gave covers a site: `store` covers `store` and `store.get`. */
export function covers(name: string, site: string): boolean {
  return site === name || site.startsWith(`${name}.`);
}

/** No names stand for all sites. */
export function coverAny(names: readonly string[], site: string | undefined): boolean {
  return names.length === 0 || (site !== undefined && names.some((name) => covers(name, site)));
}

export const OWN_THROW = '(own throw)';
export const NO_FAULT = '(no fault)';

/** How many of the calls that were failed a violation lists. */
export const MOST_FAILED_CALLS = 100;
