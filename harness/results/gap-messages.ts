import type { Gap, GapCode, Settings, Tolerated, Violation } from '../base/result.js';
import { WEAK_ENTRIES } from '../state/hidden-state.js';

// Each message names what was left out, and gives the line that closes the gap.

const literal = (text: string): string => `'${text.replace(/['\\]/g, '\\$&')}'`;

export function toleranceText({ what, sites }: Omit<Tolerated, 'count'>): string {
  return `.tolerate(${[what, ...sites].map(literal).join(', ')})`;
}

export function unreachedSite(site: string, { steps }: Settings): Gap {
  const message =
    `No step called "${site}", so it was never failed. Add an operation that leads to it or, if that takes many steps, ` +
    `.defaults({ steps: ${Math.max(200, 4 * steps)} }).`;
  return { code: 'unreached-site', site, message };
}

export function unreachedOperation(operation: string, { runs }: Settings): Gap {
  const message =
    `No scenario ran "${operation}". If its "when" ruled it out, add an operation that leads to a state where it ` +
    `applies; else .defaults({ runs: ${Math.max(100, 4 * runs)} }).`;
  return { code: 'unreached-operation', operation, message };
}

export function hiddenVariables(names: string[], comparesStates: boolean): Gap {
  const variables = names.filter((name) => name !== WEAK_ENTRIES).map((name) => `"${name}"`);
  const places = [
    ...(variables.length > 0 ? [`${variables.join(', ')} in a closure`] : []),
    ...(names.includes(WEAK_ENTRIES) ? ['entries of a WeakMap or WeakSet'] : []),
  ];
  const line = `.reveal(${names.map(literal).join(', ')})${comparesStates ? '' : ".guarantee('strong')"}`;
  const message = `Steps change ${places.join(', and ')}, where the default view cannot look. Add ${line}, less any that is only bookkeeping, or read the state with .observe().`;
  return { code: 'unseen-state', message };
}

export function nativeHandle(name: string): Gap {
  const message =
    name === 'DOM'
      ? 'The subject holds DOM nodes. Their markup is compared, but not their listeners or the rest of the page. Say what matters with .observe((subject) => …).'
      : `The subject holds a native handle (${name}), whose contents are not compared. Read them with .observe((subject) => …).`;
  return { code: 'unseen-state', site: name, message };
}

export function blindObserver(state: string, change: string): Gap {
  const message =
    `The observer always gives ${state}, though steps change ${change}, so no change can be found. ` +
    'Return that from it, or drop .observe() to compare the whole subject.';
  return { code: 'constant-state', message };
}

export function unseenSwallow(operation: string, site: string): Gap {
  const message =
    `"${operation}" swallows a failure of "${site}", and no step changes the state, so nothing shows what is lost. ` +
    `Let the mock keep its calls in the state, as in faults.wrap(${literal(site)}, (...args) => subject.calls.push(args), { when: 'before' }).`;
  return { code: 'constant-state', operation, site, message };
}

export function beforeOnly(site: string): Gap {
  const message =
    `The body of "${site}" changes the state, and it was failed only before it ran. Give it { when: 'both' }, ` +
    "or { when: 'before' } if it cannot fail once it has begun.";
  return { code: 'before-only', site, message };
}

export function callbackStyle(site: string): Gap {
  const message = `"${site}" answers through a callback, and was never failed through it. Give it { as: ['throw', 'callback'] }.`;
  return { code: 'callback-style', site, message };
}

export function unwrappedResult(site: string, method: string): Gap {
  const message = `"${site}" hands out an object whose methods cannot fail, and steps call ${method}. Give it { deep: true }.`;
  return { code: 'unwrapped-result', site, message };
}

export function unreadResult(operation: string): Gap {
  const message = `"${operation}" returns an iterator, which is neither run nor compared. Spread it in the operation: [...result].`;
  return { code: 'unread-result', operation, message };
}

/** The gap for what one trial showed. */
export function gapOf(
  code: GapCode,
  { operation, site, message: seen, steps, later, fault, timeline }: Violation,
): Gap {
  const sites = [...new Set([site, fault?.secondSite ?? site])];
  const messages: Partial<Record<GapCode, string>> = {
    unconfirmed: `If "${sites.join('" and then "')}" can fail, "${operation}" breaks its claim: ${seen}. No input made it fail. If one can, add .canFail(${sites.map(literal).join(', ')}).`,
    'not-serial':
      `When the last ${timeline?.calls ?? 'few'} of these steps overlap, they match no order of single calls even with no fault (${seen}), so only basic was judged for them. ` +
      "If that is a race, mend it. Else leave what differs out with .observe(), or add .tolerate('not-serial').",
    'unclear-invariant': `After a failure of "${site}", ${seen}. If that means that it fails, return false from it.`,
    'changed-argument': `When "${operation}" fails, ${seen}. If its caller relies on that value, give the operation { keepsArguments: true }.`,
    'ruled-out':
      `After a failure of "${site}", ${seen}, "${operation}" itself among them, so nothing shows whether the subject still ` +
      'works. If it should, state that condition as an .invariant(), or drop the option "when".',
  };
  return { code, operation, site, message: messages[code]!, steps, later };
}
