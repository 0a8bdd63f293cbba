import * as fc from 'fast-check';
import { check, target } from 'panic-check';

export const small = fc.integer({ min: 0, max: 9 });

/** A short, seeded check. */
export const quickly = (subject, options = {}) => check(subject, { seed: 1, runs: 10, steps: 8, ...options });

export const kindsOf = (result) =>
  [...new Set(result.violations.map(({ kind }) => String(kind)))].sort((a, b) => (a < b ? -1 : 1));

export const textOf = (steps) => steps.map(({ operation, args }) => `${operation}(${args.join()})`).join(' ');

/** A list with one operation, `add`, whose body is given. `audit` can fail. */
export const list = (add, options = {}) =>
  target('list', (faults) => ({ items: [], audit: faults.wrap('audit', () => {}) })).operation(
    'add',
    [small],
    (subject, value, faults) => add(subject, value, faults),
    options,
  );

export function auditsFirst({ items, audit }, value) {
  audit();
  items.push(value);
}

export function auditsLast({ items, audit }, value) {
  items.push(value);
  audit();
}

export function auditsBetween({ items, audit }, value) {
  items.push(value);
  audit();
  items.push(value);
}

export const delay = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));

export const gapsOf = (result) => result.gaps.map(({ code }) => code);

/** The kinds of violation, the codes of gaps and the code of an error, together. */
export const findingsOf = async (subject, options) => {
  const result = await quickly(subject, options);
  return [...kindsOf(result), ...gapsOf(result), ...(result.error ? [result.error.code] : [])];
};

/** A target with no state and one operation, `add`, whose body is given. */
export const stateless = (add) => target('stateless', () => ({})).operation('add', [small], add);
