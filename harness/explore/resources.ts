// Which methods of a stand-in take a resource, and which give it back.
import { alternativesOf, bodyOf, isCallable, type Member } from '../declarations/shape.js';
import * as names from './names.js';
import { canFail, chosen } from './traits.js';

export interface Resource {
  site: string;
  /** With none, it is open from the moment that the object is handed out. */
  openers: string[];
  closers: string[];
  /** What the code calls the functions that close and open it. */
  verbs: string[];
}

/** Otherwise there is a second way to end it, which would not be counted. */
function isPlain({ shape }: Member): boolean {
  const { parameters, returns } = bodyOf(shape).calls[0]!;
  const results = alternativesOf(returns).map((result) => (result.kind === 'promise' ? result.of : result));
  return !parameters.some((each) => isCallable(chosen(each.shape))) && !results.some((result) => canFail(result));
}

/** `handedOutAs` names an object that a stand-in gives as its result. */
export function resourcesOf(members: Member[], handedOutAs?: string): Resource[] {
  const methods = members.filter(({ shape }) => isCallable(shape));
  const named = (...tests: ((name: string) => boolean)[]): string[] =>
    methods.map(({ name }) => name).filter((name) => tests.some((test) => test(name)));
  const pair = (site: string, openers: string[], closers: string[], verbs: string[]): Resource[] =>
    openers.length > 0 && closers.length > 0 && methods.filter(({ name }) => openers.includes(name)).every(isPlain)
      ? [{ site, openers, closers: [...closers, ...named(names.closes)], verbs }]
      : [];
  const pairs = [
    ...pair('transaction', named(names.begins), named(names.endsTransaction), ['finish', 'begin']),
    ...pair('lock', named(names.acquires), named(names.releases), ['unlock', 'lock']),
  ];
  const unpaired = named(names.releases, names.endsTransaction).filter(
    (name) => !pairs.some(({ closers }) => closers.includes(name)),
  );
  const closers = [...named(names.closes), ...unpaired];
  return handedOutAs && closers.length > 0
    ? [...pairs, { site: handedOutAs, openers: [], closers, verbs: ['close'] }]
    : pairs;
}

/** As a pool that is given its connections back. Then they need not be closed themselves. */
export const takesBack = (members: Member[]): boolean =>
  members.some(
    ({ name, shape }) =>
      (names.releases(name) || names.closes(name) || names.endsTransaction(name)) &&
      bodyOf(shape).calls[0]?.parameters.some((each) => canFail(each.shape) && !isCallable(chosen(each.shape))),
  );
