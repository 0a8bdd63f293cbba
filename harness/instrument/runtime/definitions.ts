// What only the inspector can tell of a function. An answer takes 100 µs or more.
import type { Runtime } from 'node:inspector';
import { fileURLToPath } from 'node:url';
import { asHarness } from '../../context/running.js';
import { localValues, post, withRemote } from '../../state/inspector.js';

let scripts: Map<string, string> | undefined;

/** The path of the file that defines it, a name such as `node:fs`, or nothing for native code and that of `eval`. */
export function scriptOf(fn: object): string {
  const location = inspect(fn, (internals) => internals.get('[[FunctionLocation]]')?.value as unknown);
  const id = (location as { scriptId: string } | undefined)?.scriptId;
  if (id === undefined) return '';
  const url = (scripts ??= asHarness(followScripts)).get(id) ?? '';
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

/** The URL of each script, past and future, by its id. The debugger is never stopped: that would corrupt v8 coverage. */
function followScripts(): Map<string, string> {
  const urls = new Map<string, string>();
  const session = new (process.getBuiltinModule('node:inspector').Session)();
  session.connect();
  session.on('Debugger.scriptParsed', ({ params: { scriptId, url } }) => url && urls.set(scriptId, url));
  session.post('Debugger.enable', { maxScriptsCacheSize: 0 });
  // Otherwise a `debugger` statement would wait for a debugger that is not there.
  session.post('Debugger.setSkipAllPauses', { skip: true });
  return urls;
}
