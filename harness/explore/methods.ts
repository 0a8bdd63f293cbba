import { EventEmitter } from 'node:events';
import { signatureOf, sourceOf } from '../declarations/from-source.js';
import { bodyOf, isVague, type Shape, type Signature } from '../declarations/shape.js';
import { WRAPPED_SITE } from '../state/stand-ins.js';
import { isSpy } from './probes.js';
import { chosen } from './traits.js';

export interface Method {
  /** `call` for a subject that is itself a function. */
  name: string;
  isSubject: boolean;
  signatures: Signature[];
  isTyped: boolean;
}

type Fn = (...args: never[]) => unknown;

const GENERAL: unknown[] = [Object.prototype, Function.prototype, Array.prototype, Promise.prototype];
const NO_OPERATION = /^(_|[A-Z][a-z]+$|constructor$|inspect$)/;
// A program listens to an emitter that it uses. The rest of that class is for the subclass.
const OF_EMITTERS = ['on'];

/** Its functions, own and inherited. No getter is run. */
function functionsOf(subject: object): Map<string, Fn> {
  const found = new Map<string, Fn | undefined>();
  for (let owner = subject; owner && !GENERAL.includes(owner); owner = Object.getPrototypeOf(owner) as object) {
    for (const name of owner === EventEmitter.prototype ? OF_EMITTERS : Object.getOwnPropertyNames(owner)) {
      const value: unknown = Object.getOwnPropertyDescriptor(owner, name)!.value;
      // What the subject was given is not its own.
      const isMethod =
        typeof value === 'function' &&
        !(WRAPPED_SITE in value) &&
        !isSpy(value) &&
        !sourceOf(value).startsWith('class');
      if (!found.has(name)) found.set(name, isMethod ? (value as Fn) : undefined);
    }
  }
  return new Map([...found].filter((entry): entry is [string, Fn] => entry[1] !== undefined));
}

/** The public methods of a subject, with their types if `type` has them. */
export function methodsOf(subject: unknown, type: Shape): Method[] {
  if (Object(subject) !== subject || subject instanceof Error) return [];
  const { members, calls, isOpen } = bodyOf(chosen(type.kind === 'promise' ? type.of : type));
  const method = (name: string, fn: Fn, signatures: Signature[], isSubject = false): Method => {
    const isTyped = signatures.length > 0;
    return { name, isSubject, isTyped, signatures: isTyped ? signatures : [signatureOf(fn)] };
  };
  const own = [...functionsOf(subject as object)].flatMap(([name, fn]) => {
    const declared = members.find((each) => each.name === name);
    const isPublic = declared ? declared.isPublic : isOpen;
    const signatures = declared && !isVague(declared.shape) ? bodyOf(chosen(declared.shape)).calls : [];
    return isPublic && !NO_OPERATION.test(name) ? method(name, fn, signatures) : [];
  });
  const isCalled = typeof subject === 'function' && !isSpy(subject);
  return isCalled ? [method('call', subject as Fn, calls, true), ...own.filter(({ name }) => name !== 'call')] : own;
}

/** The names of the events that its methods emit. */
export function eventsOf(subject: object, maker: unknown): string[] {
  const source = [maker, ...functionsOf(subject).values()].map(sourceOf).join('\n');
  const events = [...source.matchAll(/\.emit\(\s*['"]([\w:.-]+)['"]/g)].map(([, name]) => name!);
  return [...new Set(events)].filter((name) => !/^(new|remove)Listener/.test(name));
}
