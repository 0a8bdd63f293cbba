import type { Runtime, Session } from 'node:inspector';
import { nodeGlobal, nodeProcess, oncePerProcess } from '../base/realm.js';

const SLOT_NAME = 'panic-check.inspector';
/** How code that the inspector evaluates refers to `slot`. */
export const SLOT = `globalThis[Symbol.for('${SLOT_NAME}')]`;
const GROUP = 'panic-check';

/** Values cross to and from the inspector through here. */
export const slot: { value?: unknown } = {};

function connect(): Session {
  const connected = new (nodeProcess.getBuiltinModule('node:inspector').Session)();
  connected.connect();
  return connected;
}

/** The inspector evaluates in Node's realm, but the condition of a breakpoint in that of its function. */
function exposeSlot(): void {
  for (const scope of [nodeGlobal, globalThis]) {
    if (Reflect.get(scope, Symbol.for(SLOT_NAME)) === slot) continue;
    Object.defineProperty(scope, Symbol.for(SLOT_NAME), { value: slot, writable: true, configurable: true });
  }
}

/** A session in this thread answers before `post` returns. It is never closed: that would corrupt v8 coverage. */
export function post<Answer>(method: string, parameters?: object): Answer {
  let answer: { error: Error | null; value: unknown } | undefined;
  oncePerProcess('session', connect).post(method, parameters, (error, value) => void (answer = { error, value }));
  if (answer === undefined || answer.error) throw answer?.error ?? new Error(`The inspector did not answer ${method}.`);
  return answer.value as Answer;
}

/** Lends the inspector's id of an object to `use`. */
export function withRemote<T>(object: object, use: (objectId: string) => T): T {
  exposeSlot();
  slot.value = object;
  try {
    const { result } = post<{ result: { objectId: string } }>('Runtime.evaluate', {
      expression: `${SLOT}.value`,
      objectGroup: GROUP,
    });
    return use(result.objectId);
  } finally {
    slot.value = undefined;
    post('Runtime.releaseObjectGroup', { objectGroup: GROUP });
  }
}

/** The values that the inspector has described. `objectId` is any that it has lent. */
export function localValues(objectId: string, remotes: Runtime.RemoteObject[]): unknown[] {
  post('Runtime.callFunctionOn', {
    objectId,
    functionDeclaration: `function (...values) { ${SLOT}.value = values; }`,
    arguments: remotes.map(({ objectId: id, value, unserializableValue }) => ({
      objectId: id,
      value,
      unserializableValue,
    })),
  });
  return slot.value as unknown[];
}
