// Whether a call can really fail, and how. That depends on who brought the function in.
import { isAbsolute } from 'node:path';
import type { Way } from '../../faults/failure.js';
import { harnessOwn } from '../../state/stand-ins.js';
import { Dependencies } from '../selection/dependencies.js';
import { fileModuleOf } from './built-ins.js';
import { DATA_CALLS, serializersIn } from './data-calls.js';
import { scriptOf } from './definitions.js';
import { failureInNode } from './node-calls.js';
import { type Call, nameOf, onlyRejects, ownerOf, sourceOf, targetOf } from './owners.js';
import type { Spot } from './registry.js';

export interface Fallibility {
  readonly as?: Way;
  readonly isDoubtful?: boolean;
  /** The class of the error that it would really throw. */
  readonly errorClass?: ErrorConstructor;
}

/** Node's, but only as wrappers around a user's function: `promisify` and the mocks of `node:test`. */
const WRAPS = /^node:internal\/(?:util$|test_runner\/)/;

export const dependencies = new Dependencies();

/** Of a foreign function. Nothing if it cannot fail. */
export function fallibilityOf(spot: Spot, call: Call): Fallibility | undefined {
  const target = targetOf(call.fn);
  const rejects = onlyRejects(call.fn);
  const { script, isDependency } = definitionOf(spot, target);
  const inNode = script.startsWith('node:') ? script : (fileModuleOf(target, call.self) ?? script);
  if (!inNode.startsWith('node:') || WRAPS.test(inNode)) {
    return { as: rejects ? 'rejection' : undefined, isDoubtful: isDependency };
  }
  const failure = failureInNode(inNode, call);
  if (failure === 'none') return undefined;
  if (rejects) return { as: 'rejection' };
  return failure === 'doubtful' ? { isDoubtful: true } : { as: failure };
}

/** Of a built-in. Nothing if it cannot throw for these values. */
export function fallibilityOnData(spot: Spot, fn: object, args: unknown[]): Fallibility | undefined {
  const known = DATA_CALLS.get(targetOf(fn));
  if (known === undefined || spot.place.constant) return undefined;
  const { errorClass, riskOf } = known;
  const risk = spot.table.everyCall ? 'real' : riskOf(args, spot.place);
  if (risk === 'none') return undefined;
  const callsSpec = fn === JSON.stringify && serializersIn(args[0]).some((toJson) => isHandedIn(spot, toJson));
  return { errorClass, isDoubtful: risk === 'doubtful' && !callsSpec };
}

export function isHandedIn(spot: Spot, fn: object): boolean {
  if (ownerOf(fn) !== 'foreign') return false;
  const { script, isDependency } = definitionOf(spot, targetOf(fn));
  return !isDependency && (!script.startsWith('node:') || WRAPS.test(script));
}

interface Definition {
  readonly script: string;
  readonly isDependency: boolean;
}

const definitions = harnessOwn(new WeakMap<Spot, Map<string, Definition>>());

/** Closures are made anew for each subject. At one place, those of one name and text are taken to be from one file. */
function definitionOf(spot: Spot, fn: object): Definition {
  const known = definitions.get(spot) ?? definitions.set(spot, new Map()).get(spot)!;
  const key = nameOf(fn) + sourceOf(fn);
  let definition = known.get(key);
  if (definition === undefined) {
    const script = scriptOf(fn);
    // What is in no file was compiled or bound as the program ran, which is what libraries do.
    const isDependency = script === '' || (isAbsolute(script) && dependencies.has(script));
    known.set(key, (definition = { script, isDependency }));
  }
  return definition;
}
