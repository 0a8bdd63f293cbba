import { CheckError } from '../../harness/base/check-error.js';
import { isThenable } from '../../harness/base/task.js';

// TypeScript checks the options once before it has read the factory, and `Subject` is only `object` then.
type MemberName<Subject> = object extends Subject ? string : keyof Subject & string;

/** The name of a member of the container, or a function that does the job. */
export type Method<Subject, Args extends unknown[], Returned = unknown> =
  MemberName<Subject> | ((subject: Subject, ...args: Args) => Returned);

/** One job that a maker needs done. */
export interface Role {
  /** The names that libraries give it, the likeliest first. */
  usual: readonly (string | symbol)[];
  /** A function for it, for the error that asks for one. */
  example: string;
  /** A field will do as well as a method. */
  mayBeField?: true;
  /** It yields the contents. */
  lists?: true;
  optional?: true;
}

export type Call = (subject: unknown, ...args: unknown[]) => unknown;

export const SIZE: Role = { usual: ['size', 'length', 'count'], example: '(subject) => subject.…', mayBeField: true };
export const DELETE: Role = {
  usual: ['delete', 'remove', 'del', 'eraseElementByKey'],
  example: '(subject, key) => subject.…(key)',
};
export const HAS: Role = { usual: ['has', 'contains', 'includes'], example: '(subject, key) => subject.…(key)' };
export const GET: Role = { usual: ['get', 'getElementByKey'], example: '(subject, key) => subject.…(key)' };
export const SET: Role = {
  usual: ['set', 'put', 'setElement', 'insert'],
  example: '(subject, key, value) => subject.…(key, value)',
};
export const ENTRIES: Role = {
  usual: ['entries', Symbol.iterator],
  example: '(subject) => [[key, value], …]',
  lists: true,
};

const VISITORS = new Set<unknown>(['forEach', 'each']);

type Members = Record<string | symbol, unknown>;

function callOf(name: string | symbol, role: Role, sample: Members): Call {
  if (typeof sample[name] !== 'function') return (subject) => (subject as Members)[name];
  const call: Call = (subject, ...args) => Reflect.apply((subject as Members)[name] as Call, subject, args);
  if (!role.lists) return call;
  if (VISITORS.has(name)) return (subject, most) => visit((visitor) => call(subject, visitor), most as number);
  // Some iterators are not iterable themselves.
  return name === Symbol.iterator ? (subject) => subject : (subject) => call(subject);
}

const ENOUGH = new Error('The visit went on for too long.');

function visit(each: (visitor: (item: unknown) => void) => unknown, most: number): unknown[] {
  const items: unknown[] = [];
  try {
    each((item) => {
      if (items.push(item) >= most) throw ENOUGH;
    });
  } catch (error) {
    if (error !== ENOUGH) throw error;
  }
  return items;
}

function synchronous(option: string, call: Call): Call {
  return (subject, ...args) => {
    const result = call(subject, ...args);
    if (!isThenable(result)) return result;
    void result.then(undefined, () => {});
    throw new CheckError(
      'usage',
      `"${option}" returned a promise, and ready-made targets are for synchronous containers. Describe it with target().`,
    );
  };
}

function methodsOf(sample: object): string[] {
  const names = new Set<string>();
  for (let owner = sample; owner && owner !== Object.prototype; owner = Object.getPrototypeOf(owner) as object) {
    for (const name of Object.getOwnPropertyNames(owner)) names.add(name);
  }
  return [...names].filter((name) => name !== 'constructor' && !name.startsWith('_')).sort();
}

/** Finds what plays each role in `sample`. A role that is optional and absent is left out. */
export function castRoles(roles: Record<string, Role>, options: Members, sample: Members): Record<string, Call> {
  const calls: Record<string, Call> = {};
  const missing: string[] = [];
  for (const [option, role] of Object.entries(roles)) {
    const given = options[option] as string | Call | undefined;
    if (typeof given === 'function') {
      calls[option] = synchronous(option, role.lists ? (subject) => given(subject) : given);
      continue;
    }
    const names = given === undefined ? role.usual : [given];
    const fits = (member: unknown): boolean =>
      typeof member === 'function' || (role.mayBeField === true && typeof member === 'number');
    const name = names.find((candidate) => fits(sample[candidate]));
    if (name !== undefined) calls[option] = synchronous(option, callOf(name, role, sample));
    else if (given !== undefined || !role.optional) {
      const tried = names.map((each) => (typeof each === 'symbol' ? `[${each.description}]` : each)).join(', ');
      missing.push(
        `The container has nothing for "${option}" (looked for ${tried}). ` +
          `Give that option the name to use, or a function: { ${option}: ${role.example} }.`,
      );
    }
  }
  if (missing.length === 0) return calls;
  throw new CheckError('usage', [...missing, `Its members are: ${methodsOf(sample).join(', ') || 'none'}.`].join('\n'));
}
