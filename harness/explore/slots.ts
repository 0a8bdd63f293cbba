// The arguments of a constructor or factory, as choices that can be made one at a time.
import { sourceOf } from '../declarations/from-source.js';
import {
  isCallable,
  isVague,
  ITEM,
  NUMBER,
  type Parameter,
  recordShape,
  type Shape,
  STRING,
  VOID,
} from '../declarations/shape.js';
import * as names from './names.js';
import { spyShape } from './probes.js';
import { upToLast } from './readings.js';
import { canFail, chosen, inOrderOfUse, isClass, publicMembers } from './traits.js';

/** A parameter, or with `key` one member of an object that is given for it. */
export interface Slot {
  position: number;
  key?: string;
  name: string;
  /** The first is where the search starts. `VOID` leaves it out. */
  choices: Shape[];
  /** The choice to make unless it does harm. Others must do good. */
  wanted?: Shape | undefined;
}

export type Choices = ReadonlyMap<Slot, Shape>;

const ARRAY_CLASS: Shape = { kind: 'literal', texts: ['Array'], isEnum: true };
const MOST_KEYS = 16;

export const idOf = ({ position, key }: Slot): string => `${position}.${key ?? ''}`;

const isLimit = (name: string): boolean =>
  (names.isBound(name) || names.isConcurrency(name)) && !names.isDuration(name);

function typedSlot(place: Pick<Slot, 'position' | 'key' | 'name'>, shape: Shape, isOptional: boolean): Slot {
  // The real clock follows virtual time, and a stand-in would not.
  if (isOptional && names.isClock(place.name)) return { ...place, choices: [VOID] };
  if (place.key === undefined && names.isConstructor(place.name)) return { ...place, choices: [ARRAY_CLASS, shape] };
  if (isVague(shape)) return openSlot(place, isOptional);
  const given = inOrderOfUse(shape).filter((part) => part !== VOID);
  if (!isOptional) return { ...place, choices: given.length > 0 ? given : [VOID] };
  const [first = VOID] = given;
  const isWanted =
    (canFail(first) && !isClass(first) && first.kind !== 'signal') || (first.kind === 'number' && isLimit(place.name));
  const mayBeNeeded =
    (place.key === undefined || (first.kind === 'number' && names.isDuration(place.name))) && !isClass(first);
  return { ...place, choices: isWanted || mayBeNeeded ? [VOID, first] : [VOID], wanted: isWanted ? first : undefined };
}

function openSlot(place: Pick<Slot, 'position' | 'key' | 'name'>, isOptional = true): Slot {
  const spy = spyShape(idOf({ ...place, choices: [] }));
  const limit = isLimit(place.name) ? NUMBER : undefined;
  const others = place.key === undefined ? [NUMBER, { kind: 'array', of: ITEM } as const, STRING] : [NUMBER];
  const first = names.isFunction(place.name) ? spy : (limit ?? (isOptional ? VOID : NUMBER));
  return { ...place, choices: [...new Set([first, ...(isOptional ? [VOID] : []), spy, ...others])], wanted: limit };
}

function isOptions(shape: Shape, name: string): boolean {
  if (shape.kind !== 'object' || isCallable(shape) || isClass(shape) || shape.body().constructs.length > 0)
    return false;
  return names.isOptions(name) || !publicMembers(shape).some((each) => !each.isOptional && isCallable(each.shape));
}

/** The ways to fill a parameter: as a whole, or member by member. */
export function slotsFor({ name, shape, isOptional }: Parameter, position: number, isTyped: boolean): Slot[][] {
  const options = inOrderOfUse(shape).filter((part) => isOptions(part, name));
  const byMembers = options.map((part) =>
    publicMembers(part)
      .filter((each) => !each.isOptional || !isVague(each.shape) || names.isFunction(each.name))
      .map((each) => typedSlot({ position, key: each.name, name: each.name }, each.shape, each.isOptional)),
  );
  const isWhole = options.length === 0 || !isOptions(chosen(shape), name);
  const whole = isWhole ? [[typedSlot({ position, name }, shape, isOptional || !isTyped)]] : [];
  return [...whole, ...byMembers.slice(0, 3)];
}

/** For an object with no type: the members that were read, and those that the source suggests. */
export function slotsForKeys(position: number, read: string[], maker: unknown): Slot[] {
  const mentioned = [...sourceOf(maker).matchAll(/\.(\w+)\b(?!\s*=[^=])/g)].map(([, name]) => name!);
  const suggested = mentioned.filter((name) => names.isFunction(name) || isLimit(name));
  const keys = read.length > 0 ? read : [...new Set(suggested)];
  return keys.slice(0, MOST_KEYS).map((key) => openSlot({ position, key, name: key }));
}

export function parametersFor(declared: Parameter[], choices: Choices, isTyped: boolean): Parameter[] {
  const filled = declared.map((parameter, position): Parameter => {
    const own = [...choices].filter(([slot]) => slot.position === position);
    const isOptional = parameter.isOptional || !isTyped;
    const whole = own.find(([slot]) => slot.key === undefined);
    if (whole) return { ...parameter, shape: whole[1], isOptional };
    const members = own.filter(([, shape]) => shape !== VOID).map(([slot, shape]) => [slot.key!, shape] as const);
    const isLeftOut = members.length === 0 && parameter.isOptional;
    const name =
      isTyped || names.isOptions(parameter.name) || members.some(([, shape]) => !canFail(shape))
        ? 'options'
        : parameter.name;
    return { name, shape: isLeftOut ? VOID : recordShape(Object.fromEntries(members)), isOptional };
  });
  return upToLast(filled, ({ shape }) => shape !== VOID);
}
