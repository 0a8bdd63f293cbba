// What only the inspector can tell of a function. An answer takes 100 µs or more.
import type { Runtime, Session } from 'node:inspector';
import { fileURLToPath } from 'node:url';
import { asHarness } from '../../context/running.js';
import { localValues, post, withRemote } from '../../state/inspector.js';

const scripts = new Map<string, string>();
let session: Session | undefined;

/** The path of the file that defines it, a name such as `node:fs`, or nothing for native code and that of `eval`. */
export function scriptOf(fn: object): string {
  const location = inspect(fn, (internals) => internals.get('[[FunctionLocation]]')?.value as unknown);
  const id = (location as { scriptId: string } | undefined)?.scriptId;
  if (id === undefined) return '';
  if (!scripts.has(id)) asHarness(listScripts);
  const url = scripts.get(id) ?? '';
  return url.startsWith('file:') ? fileURLToPath(url) : url;
}

/** The function that runs when a bound function or a proxy is called. */
export function functionBehind(fn: object): object | undefined {
  const [bound, handler, target] = inspect(fn, (internals, objectId) =>
    localValues(
      objectId,
      ['[[TargetFunction]]', '[[Handler]]', '[[Target]]'].map((name) => internals.get(name) ?? { type: 'undefined' }),
    ),
  );
  const traps = handler as ProxyHandler<object> | null | undefined;
  // oxlint-disable-next-line typescript/unbound-method -- It is only looked at.
  const behind = bound ?? traps?.apply ?? traps?.construct ?? target;
  return typeof behind === 'function' ? behind : undefined;
}

function inspect<T>(fn: object, use: (internals: Map<string, Runtime.RemoteObject | undefined>, id: string) => T): T {
  return asHarness(() =>
    withRemote(fn, (objectId) => {
      const { internalProperties = [] } = post<Runtime.GetPropertiesReturnType>('Runtime.getProperties', {
        objectId,
        ownProperties: true,
      });
      return use(new Map(internalProperties.map(({ name, value }) => [name, value])), objectId);
    }),
  );
}

/** A debugger is told of every script as it starts. This one has its own session, as stopping it drops breakpoints. */
function listScripts(): void {
  if (session === undefined) {
    session = new (process.getBuiltinModule('node:inspector').Session)();
    session.connect();
    session.on('Debugger.scriptParsed', ({ params }) => scripts.set(params.scriptId, params.url));
  }
  session.post('Debugger.enable');
  session.post('Debugger.disable');
}
