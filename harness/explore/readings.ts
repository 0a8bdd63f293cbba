// The ways in which a signature can be called, the likeliest first.
import { ITEM, isVague, NUMBER, type Parameter, recordShape, type Shape, STRING, VOID } from '../declarations/shape.js';
import { member, quote, typeOnly } from '../draft/code.js';
import type { Draft, OperationDraft } from '../draft/draft.js';
import type { Vocabulary } from './arbitrary.js';
import { ArgumentList } from './argument-list.js';
import type { Method } from './methods.js';
import * as names from './names.js';
import { LISTENER } from './probes.js';
import { canFail, chosen, isClass } from './traits.js';

const LIST: Shape = { kind: 'array', of: ITEM };
const OTHER_GUESSES = [STRING, LIST, recordShape({ id: NUMBER })];

export const isOpen = ({ shape }: Parameter): boolean => isVague(shape);

/** Its parameters up to the last that is needed or that `isWanted`. Others before that one get `undefined`. */
export function upToLast(parameters: Parameter[], isWanted: (parameter: Parameter) => boolean): Parameter[] {
  const isGiven = (parameter: Parameter): boolean => !parameter.isOptional || isWanted(parameter);
  return parameters
    .slice(0, parameters.findLastIndex(isGiven) + 1)
    .map((parameter) => (isGiven(parameter) ? parameter : { ...parameter, shape: VOID }));
}

/** What the names say of parameters whose types say nothing. */
export function byNames({ name: method }: Method, parameters: Parameter[], { events }: Vocabulary): Parameter[] {
  const listenerAt = parameters.some((each) => canFail(each.shape) || names.isFunction(each.name))
    ? -1
    : names.visits(method)
      ? 0
      : names.registers(method)
        ? Math.min(parameters.length - 1, 1)
        : -1;
  return parameters.map((parameter, index) => {
    const { name, shape } = parameter;
    const namesEvent = names.emits(method) || (names.registers(method) && parameters.length > 1);
    const isEvent = index === 0 && (names.isEvent(name) || namesEvent) && !canFail(shape) && !names.isFunction(name);
    if (isEvent && events.length > 0 && chosen(shape).kind !== 'literal')
      return { ...parameter, shape: { kind: 'literal', texts: events.map(quote), isEnum: true } };
    if (!isOpen(parameter)) return parameter;
    if (index === listenerAt) return { ...parameter, name: 'listener', shape: LISTENER };
    if (names.isFunction(name)) return { ...parameter, shape: LISTENER };
    if (names.isOptions(name) || (index > 0 && names.isReceiver(name))) return { ...parameter, isOptional: true };
    if (isEvent || names.isText(name) || names.isWord(name)) return { ...parameter, shape: STRING };
    return names.isList(name) && name.endsWith('s') && index === 0 ? { ...parameter, shape: LIST } : parameter;
  });
}

export function readingsOf(parameters: Parameter[], isTyped: boolean): Parameter[][] {
  const isItem = (parameter: Parameter): boolean => parameter.shape === ITEM && !names.isReceiver(parameter.name);
  const isFallible = ({ shape }: Parameter): boolean => canFail(shape) && !isClass(chosen(shape));
  const full = upToLast(parameters, (parameter) => isItem(parameter) || isFallible(parameter));
  const least = upToLast(parameters, () => false);
  const others = OTHER_GUESSES.map((shape) => {
    const first = full.find(isOpen);
    return full.map((parameter) => (parameter === first ? { ...parameter, shape } : parameter));
  });
  const shorter = isTyped ? [] : full.map((_parameter, index) => full.slice(0, full.length - 1 - index));
  return [full, upToLast(parameters, isItem), least, ...others, ...shorter];
}

export function operationFor(draft: Draft, method: Method, parameters: Parameter[], words: Vocabulary): OperationDraft {
  const { name, isSubject, isTyped } = method;
  const hint = names.visits(name) || names.registers(name) ? 'listener' : '';
  const { drawn, sites, text } = new ArgumentList(parameters, [draft.subject, draft.import.local], words, hint);
  const owner =
    isTyped || draft.import.isUntyped ? draft.subject : `${typeOnly('(')}${draft.subject}${typeOnly(' as any)')}`;
  const call = `${isSubject ? owner : member(owner, name)}(${text})`;
  return { name, drawn, sites, call, isGuessed: !isTyped, canFail: false };
}
