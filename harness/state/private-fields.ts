import type { Runtime } from 'node:inspector';
import { localValues, post, SLOT, slot, withRemote } from './inspector.js';
import { compareNames } from './layout.js';

export type Field = [name: string, value: unknown];

type Evaluate = (source: string) => unknown;

// A class that is declared anew for each subject is met only a few times, and is not worth a breakpoint.
const SLOW_READS_BEFORE_BREAKPOINT = 8;

/** Lists `#private` fields through the inspector: always right, but at 100 µs or so an object. */
function inspectFields(object: object): Field[] {
  return withRemote(object, (objectId) => {
    const { privateProperties = [] } = post<{ privateProperties?: { name: string; value?: Runtime.RemoteObject }[] }>(
      'Runtime.getProperties',
      { objectId, ownProperties: true, nonIndexedPropertiesOnly: true },
    );
    // Accessors have no value, and are not run.
    const fields = privateProperties.filter(({ value }) => value !== undefined);
    const values = localValues(
      objectId,
      fields.map(({ value }) => value!),
    );
    return fields.map(({ name }, index): Field => [name, values[index]]);
  });
}

const scopes = new WeakMap<object, { evaluate?: Evaluate; breakpointId: string }>();
let breakpoints = 0;

/**
 * A function that evaluates code inside a class body, once that class has built one more instance.
 * The breakpoint's condition hands it out and is false, so nothing ever alignment.
 */
function scopeOf(constructor: object): Evaluate | undefined {
  let scope = scopes.get(constructor);
  if (scope === undefined) {
    if (breakpoints++ === 0) {
      post('Debugger.enable');
      // Otherwise a `debugger` statement would wait for a debugger that is not there.
      post('Debugger.setSkipAllPauses', { skip: true });
    }
    const key = `scope${breakpoints}`;
    const { breakpointId } = withRemote(constructor, (objectId) =>
      post<{ breakpointId: string }>('Debugger.setBreakpointOnFunctionCall', {
        objectId,
        condition: `(${SLOT}.${key} = (source) => eval(source)), false`,
      }),
    );
    const created: { evaluate?: Evaluate; breakpointId: string } = { breakpointId };
    Object.defineProperty(slot, key, {
      set(evaluate: Evaluate): void {
        created.evaluate = evaluate;
      },
    });
    scopes.set(constructor, (scope = created));
  }
  if (scope.evaluate && scope.breakpointId) {
    post('Debugger.removeBreakpoint', { breakpointId: scope.breakpointId });
    scope.breakpointId = '';
  }
  return scope.evaluate;
}

function declares(evaluate: Evaluate, name: string, sample: object): boolean {
  try {
    return (evaluate(`(o) => ${name} in o`) as (object: object) => boolean)(sample);
  } catch {
    return false;
  }
}

/** Reads the `#private` fields of the instances of one class: slowly at first, then with a compiled reader. */
export class PrivateFields {
  readonly #constructors: readonly object[];
  #slowReads = 0;
  #compiled: ((object: object) => Field[]) | undefined;
  #compilable = true;

  /** The classes in the chain whose source may declare private fields, the base first. */
  constructor(constructors: readonly object[]) {
    this.#constructors = constructors;
  }

  read(object: object): Field[] {
    try {
      if (this.#compiled) return this.#compiled(object);
    } catch {
      // It has the prototype but was not built by the constructor.
    }
    const fields = inspectFields(object);
    if (this.#compilable && ++this.#slowReads >= SLOW_READS_BEFORE_BREAKPOINT) this.#compile(object, fields);
    return fields;
  }

  #compile(sample: object, expected: Field[]): void {
    const names = [...new Set(expected.map(([name]) => name))];
    if (names.length === 0 && this.#slowReads < 4 * SLOW_READS_BEFORE_BREAKPOINT) return;
    const evaluators = names.length === 0 ? [] : this.#constructors.map(scopeOf);
    if (evaluators.includes(undefined)) return;
    this.#compilable = false;
    const readers = (evaluators as Evaluate[]).map((evaluate) => {
      const own = names.filter((name) => declares(evaluate, name, sample));
      return evaluate(`(o) => [${own.map((name) => `['${name}', o.${name}]`).join()}]`) as (object: object) => Field[];
    });
    const compiled =
      readers.length === 1 ? readers[0]! : (object: object): Field[] => readers.flatMap((read) => read(object));
    // A name that is a field in one class and an accessor in another would show as a surplus here.
    const byName = (fields: Field[]): Field[] => fields.toSorted(([a], [b]) => compareNames(a, b));
    const [seen, wanted] = [byName(compiled(sample)), byName(expected)];
    const agrees =
      seen.length === wanted.length && seen.every(([, value], index) => Object.is(value, wanted[index]![1]));
    if (agrees) this.#compiled = compiled;
  }
}
