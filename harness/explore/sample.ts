// Fixed values, and functions that do the least that their types ask for.
import {
  alternativesOf,
  bodyOf,
  isCallable,
  isVague,
  type Member,
  type Parameter,
  type Shape,
  type Signature,
  VOID,
} from '../declarations/shape.js';
import { freeName, member, objectText, quote, typeOnly, wordsOf } from '../draft/code.js';
import * as names from './names.js';
import { resourcesOf, takesBack } from './resources.js';
import { chosen, DEEPEST, isClass, publicMembers, typeText, Unmakeable } from './traits.js';

/** Small enough for short scenarios to fill a cache, and for one lost permit to stop a queue. */
export const CAPACITY = 4;

const FIXED: Partial<Record<Shape['kind'], string>> = {
  string: "'a'",
  boolean: 'true',
  bigint: '1n',
  void: 'undefined',
  date: 'new Date(0)',
  error: "new Error('made up')",
  bytes: "Buffer.from('a')",
  signal: 'new AbortController().signal',
  array: '[]',
  record: '{}',
  set: 'new Set([])',
  map: 'new Map()',
};

/** Whether it takes a callback whose first parameter is an error. */
export function isNodeStyle({ parameters }: Signature): boolean {
  const [callback] = bodyOf(chosen(parameters.at(-1)?.shape ?? VOID)).calls;
  return /^(e|err|error)$/.test(callback?.parameters[0]?.name ?? '');
}

export class Samples {
  /** The compiler would not take something that was made. */
  isLoose = false;
  /** Stand-ins record what they open, so that a leak shows. */
  countsResources = false;

  value(wanted: Shape, name: string, depth = 0, isResult = false): string {
    const shape = chosen(wanted);
    const inner = (part: Shape, partName = ''): string => this.value(part, partName, depth + 1);
    this.isLoose ||= shape.kind === 'unread' || isClass(shape) || (shape.kind === 'literal' && !!shape.isEnum);
    if (depth > 2 * DEEPEST) throw new Unmakeable('a structure that refers to itself');
    if (shape.kind === 'probe') return shape.text;
    if (shape.kind === 'literal')
      return shape.texts[0]! + (depth > 0 && shape.texts[0] !== 'null' ? typeOnly(' as const') : '');
    if (shape.kind === 'tuple') return `[${shape.parts.map((part) => inner(part)).join(', ')}]`;
    if (shape.kind === 'promise') return `Promise.resolve(${inner(shape.of, name)})`;
    if (shape.kind === 'iterator') throw new Unmakeable('an iterator');
    if (shape.kind !== 'object') return FIXED[shape.kind] ?? numberFor(name, depth);
    const { calls, constructs, isOpen } = shape.body();
    if (constructs.length > 0 && calls.length === 0) throw new Unmakeable('a class');
    this.isLoose ||= isOpen || calls.length > 1;
    if (calls[0]) return this.function(calls[0], `${name} ${shape.name ?? ''}`, depth + 1);
    const needed = depth > DEEPEST ? [] : publicMembers(shape).filter(({ isOptional }) => !isOptional);
    this.isLoose ||= depth > DEEPEST;
    const handedOutAs = isResult ? wordsOf(shape.name ?? '').join(' ') || 'resource' : undefined;
    return this.#object(needed, depth, handedOutAs);
  }

  #object(members: Member[], depth: number, handedOutAs: string | undefined): string {
    const { countsResources } = this;
    const resources = countsResources ? resourcesOf(members, handedOutAs) : [];
    this.countsResources &&= !takesBack(members);
    const entries = members.map(({ name, shape }): [string, string] => {
      const effects = resources.flatMap(({ openers, closers, verbs }) =>
        closers.includes(name) ? verbs[0]! : openers.includes(name) ? verbs[1]! : [],
      );
      const text = this.value(shape, name, depth + 1);
      return [name, effects.reduce(withEffect, text)];
    });
    this.countsResources = countsResources;
    return resources.reduce(
      (inner, { site, verbs }) =>
        `${verbs.length > 1 ? 'counted' : 'opened'}(() => faults.acquire(${quote(site)}), (${verbs.join(', ')}) => ${inner.startsWith('{') ? `(${inner})` : inner})`,
      objectText(entries),
    );
  }

  function(signature: Signature, name: string, depth = 0): string {
    const results = alternativesOf(signature.returns);
    const [promised] = results.flatMap((result) => (result.kind === 'promise' ? result.of : []));
    this.isLoose ||= signature.typeArguments.length > 0;
    const taken = new Set<string>();
    const parameters = signature.parameters.map((each) => ({ ...each, name: freeName(each.name, taken) }));
    const [used, body] = this.#body({ ...signature, parameters, returns: promised ?? signature.returns }, name, depth);
    const list = parameters.slice(0, used).map((each) => {
      const isUsed = new RegExp(`(?<![\\w$])${each.name.replaceAll('$', '\\$')}(?![\\w$])`).test(body);
      const type = each.shape.kind === 'array' || each.isOptional ? undefined : typeText(each.shape);
      return (isUsed ? '' : '_') + each.name + typeOnly(`: ${type ?? 'any'}`);
    });
    return `${promised ? 'async ' : ''}(${list.join(', ')}) => ${body.startsWith('{ ') ? `(${body})` : body}`;
  }

  /** How many of its parameters it needs, and what it gives. */
  #body(signature: Signature, name: string, depth: number): [number, string] {
    const { parameters, returns } = signature;
    const [first, second] = parameters;
    const last = parameters.at(-1);
    const result = resultOf(returns, name);
    const [callback] = last && !names.registers(name) ? bodyOf(chosen(last.shape)).calls : [];
    if (callback && names.schedules(name)) return [parameters.length, `void setTimeout(${last!.name}, 0)`];
    if (callback && (isNodeStyle(signature) || callback.parameters.length === 0 || depth > 1)) {
      const args = callback.parameters.map((each) => this.value(each.shape, '', depth + 1));
      return [
        parameters.length,
        `${last!.name}(${(isNodeStyle(signature) ? ['null', ...args.slice(1)] : args).join(', ')})`,
      ];
    }
    if (result === VOID) return [0, '{}'];
    const comparison = first && second && comparisonOf(first, second, result, name);
    if (comparison) return [2, comparison];
    const given = first && chosen(first.shape);
    if (given && result.kind === 'boolean' && given.kind === 'number' && !/valid/i.test(name))
      return [1, `${first.name} % 2 === 0`];
    if (given?.kind === 'array' && result.kind === 'array')
      return [1, `${first!.name}.map(() => ${this.value(result.of, '', depth + 1)})`];
    if (first && result.kind === 'number' && names.isUpdate(name))
      return [1, `${first.shape.kind === 'number' ? first.name : `(${first.name} ?? 0)`} + 1`];
    const isPassedOn =
      given && (isVague(result) || (given.kind === result.kind && /^(number|string)$/.test(given.kind)));
    if (isPassedOn && !first.isOptional && !names.isMeasure(name) && !isCallable(given)) return [1, first.name];
    return [0, result.kind === 'record' ? '({})' : this.value(result, '', depth + 1, true).replace(/^\{\}$/, '({})')];
  }
}

/** The code of a function, with its result passed through `effect`. */
const withEffect = (code: string, effect: string): string =>
  code.replace(/ => (.*)$/, (_all, body: string) => ` => ${effect}(${body === '{}' ? '' : body})`);

function numberFor(name: string, depth: number): string {
  // An entry outlives the scenario, and a delay ends within its step.
  if (names.isDuration(name)) return names.isLifetime(name) ? '60_000' : '50';
  return name === '' || depth > 1 || names.isConcurrency(name) ? '1' : String(CAPACITY);
}

/** A function that may return nothing does so, unless it is there to give a value. */
function resultOf(returns: Shape, name: string): Shape {
  const result = chosen(returns);
  const isOptional = alternativesOf(returns).includes(VOID) && !['number', 'string'].includes(result.kind);
  return isOptional || (isVague(result) && names.isListener(name)) ? VOID : result;
}

function comparisonOf(first: Parameter, second: Parameter, result: Shape, name: string): string | undefined {
  const shape = chosen(first.shape);
  const isNamed = names.isComparison(name) || names.isEquality(name);
  const isPair =
    chosen(second.shape).kind === shape.kind && (isNamed || /^(a|x|left|lhs|first|\w*[A1])$/.test(first.name));
  if (!isPair || !(result.kind === 'number' || result.kind === 'boolean' || isVague(result))) return undefined;
  const field = publicMembers(shape).find((each) => !each.isOptional && /^(number|string)$/.test(each.shape.kind));
  const [a, b] = [first, second].map((each) => (field ? member(each.name, field.name) : each.name));
  if (names.isEquality(name) && result.kind !== 'number') return `${a} === ${b}`;
  if (result.kind === 'boolean') return `${a} < ${b}`;
  return (field?.shape ?? shape).kind === 'string' ? `${a}.localeCompare(${b})` : `${a} - ${b}`;
}
