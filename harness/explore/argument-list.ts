import { alternativesOf, bodyOf, isCallable, type Member, type Parameter, type Shape } from '../declarations/shape.js';
import { freeName, objectText, quote, typeOnly } from '../draft/code.js';
import type { Drawn } from '../draft/draft.js';
import { arbitraryFor, type Vocabulary } from './arbitrary.js';
import * as names from './names.js';
import { isNodeStyle, Samples } from './sample.js';
import { canFail, chosen, DEEPEST, isClass, publicMembers, Unmakeable } from './traits.js';

const NODE_STYLE: [string, string] = ['as', "['throw', 'callback']"];

const BEFORE: [string, string] = ['when', "'before'"];
const SHORT_NAMES: Record<string, string> = { i: 'index', k: 'key', n: 'count' };

/** As a transaction does, which can also fail once its body has run. */
function runsCallback({ name, shape }: Member): boolean {
  const last = bodyOf(shape).calls[0]!.parameters.at(-1);
  return last !== undefined && isCallable(chosen(last.shape)) && !names.registers(name) && !names.visits(name);
}

function handsOutObjects(method: Shape): boolean {
  return bodyOf(method).calls.some(({ returns, parameters }) => {
    const handed = parameters.flatMap(
      ({ shape }) => bodyOf(shape).calls[0]?.parameters.map((each) => each.shape) ?? [],
    );
    const results = alternativesOf(returns).map((result) => (result.kind === 'promise' ? result.of : result));
    return [...results, ...handed].some((shape) => canFail(shape) && !isCallable(shape));
  });
}

/** The code of the arguments of one call. Every function among them can fail. */
export class ArgumentList {
  readonly drawn: Drawn[] = [];
  readonly sites: string[] = [];
  readonly text: string;
  readonly #samples = new Samples();
  readonly #taken: Set<string>;
  readonly #words: Vocabulary | undefined;
  readonly #hint: string;

  /** With `words` it is the call of a method, whose data is drawn afresh for each step. `hint` says what its functions are for. */
  constructor(parameters: Parameter[], taken: string[], words?: Vocabulary, hint = '') {
    this.#hint = hint;
    this.#taken = new Set(taken);
    this.#words = words;
    this.text = parameters.map((parameter) => this.#argument(parameter)).join(', ');
  }

  #argument({ name, shape: wanted }: Parameter): string {
    const shape = chosen(wanted);
    this.#samples.isLoose = false;
    const isData = this.#words && shape.kind !== 'void' && (!canFail(shape) || isClass(shape));
    const text = isData ? this.#draw(shape, name) : this.#fallible(shape, name, 0);
    return this.#samples.isLoose ? text + typeOnly(' as never') : text;
  }

  #draw(shape: Shape, name: string): string {
    const arbitrary = arbitraryFor(shape, name, this.#words!, () => (this.#samples.isLoose = true));
    const variable = freeName(name.length > 1 ? name : (SHORT_NAMES[name] ?? 'value'), this.#taken);
    this.drawn.push({ name: variable, arbitrary, typeName: shape.kind === 'object' ? shape.name : undefined });
    return variable;
  }

  #site(name: string): string {
    // A minifier leaves names that say nothing.
    const site = name.length > 1 && name !== 'value' && !names.isOptions(name) ? name : 'callback';
    this.sites.push(site);
    return quote(site);
  }

  #fallible(wanted: Shape, name: string, depth: number): string {
    const shape = chosen(wanted);
    if (depth > DEEPEST) throw new Unmakeable('a structure that refers to itself');
    if (shape.kind === 'signal' && this.#words) return `faults.signal(${this.#site('signal')})`;
    if (shape.kind === 'array' && isCallable(chosen(shape.of))) return `[${this.#fallible(shape.of, name, depth + 1)}]`;
    if (shape.kind !== 'object' || !canFail(shape)) return this.#samples.value(shape, name, Math.min(depth, 1));
    const [signature] = shape.body().calls;
    this.#samples.countsResources = false;
    if (signature) {
      const ways = isNodeStyle(signature) ? [NODE_STYLE, BEFORE] : names.schedules(name) ? [BEFORE] : [];
      const options = ways.length > 0 ? `, ${objectText(ways)}` : '';
      return `faults.wrap(${this.#site(name)}, ${this.#samples.function(signature, `${name} ${shape.name ?? ''} ${this.#hint}`)}${options})`;
    }
    const members = publicMembers(shape);
    const methods = members.filter((each) => !each.isOptional && isCallable(each.shape));
    if (methods.length > 0 && !names.isOptions(name) && name.length > 1) {
      const options: [string, string][] = [];
      if (members.some((each) => handsOutObjects(each.shape))) options.push(['deep', 'true']);
      if (methods.every((each) => isNodeStyle(bodyOf(each.shape).calls[0]!))) options.push(NODE_STYLE, BEFORE);
      else if (methods.some(runsCallback)) options.push(['when', "'both'"]);
      // A map that gives back a promise has not started it, and so cannot make it reject.
      if (isMapLike(members)) options.push(['as', "'throw'"]);
      // A call that fails after it has opened something leaves the caller nothing to close.
      this.#samples.countsResources = !options.some(([, value]) => value === "'both'");
      const standIn = isMapLike(members) ? 'new Map()' : this.#samples.value(withFunctions(shape), name, 1);
      return `faults.methods(${[this.#site(name), standIn, ...(options.length > 0 ? [objectText(options)] : [])].join(', ')})`;
    }
    this.#samples.isLoose ||= isClass(shape);
    const given = members.filter((each) => !each.isOptional || (canFail(each.shape) && !isClass(chosen(each.shape))));
    return objectText(given.map((each) => [each.name, this.#fallible(each.shape, each.name, depth + 1)]));
  }
}

/** A real map gives back what it was given, which code that keeps things in it relies on. */
function isMapLike(members: Member[]): boolean {
  const isOfMaps = ({ name, shape }: Member): boolean =>
    name in Map.prototype && bodyOf(shape).calls[0]?.returns.kind !== 'promise';
  const needed = members.filter(({ isOptional }) => !isOptional);
  return needed.every(isOfMaps) && needed.some(({ name }) => name === 'set');
}

/** A stand-in has the optional methods too. */
function withFunctions(shape: Shape & { kind: 'object' }): Shape {
  const members = shape
    .body()
    .members.map((each) => ({ ...each, isOptional: each.isOptional && !isCallable(each.shape) }));
  return { ...shape, body: () => ({ ...shape.body(), members }) };
}
