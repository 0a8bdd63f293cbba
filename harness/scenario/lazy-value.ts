import * as fc from 'fast-check';

const CALLS_SHOWN = 6;

/** A value of `fc.func`, `fc.gen`, `fc.infiniteStream` and their like, which is known only by what was asked of it. */
export function isLazy(value: unknown): value is object {
  return (
    fc.hasCloneMethod(value) &&
    (typeof value === 'function' || Symbol.iterator in (value as object)) &&
    !Array.isArray(value)
  );
}

/** What it has given so far. */
export function lazyText(value: object): string {
  const text = fc.stringify(value);
  if (typeof value !== 'function') return text;
  if ('values' in value) return `gen(${text.slice(1, -1)})`;
  // fast-check gives the source of a function, with a comment for each call that it has had.
  const calls = [...text.matchAll(/^ *\/\* \[(.*)\] => (.*) \*\/$/gm)].map(
    ([, args, result]) => `(${args}) => ${result}`,
  );
  return `func(${[...calls.slice(0, CALLS_SHOWN), ...(calls.length > CALLS_SHOWN ? ['…'] : [])].join(', ')})`;
}
