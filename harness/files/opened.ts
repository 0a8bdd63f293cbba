// Hooks on the objects that `fs` hands out. They go on each object, so that no other one is affected.
import fs from 'node:fs';
import type { FileHandle } from 'node:fs/promises';
import type { CallName } from './call.js';
import type { Interceptor } from './hooks.js';

type Method = (...args: unknown[]) => unknown;

const HANDLE_METHODS = Object.entries<CallName>({
  appendFile: 'appendFile',
  chmod: 'fchmod',
  chown: 'fchown',
  close: 'close',
  datasync: 'fdatasync',
  read: 'read',
  readFile: 'readFile',
  readv: 'readv',
  stat: 'fstat',
  sync: 'fsync',
  truncate: 'ftruncate',
  utimes: 'futimes',
  write: 'write',
  writeFile: 'writeFile',
  writev: 'writev',
});

function replaceMethod(object: object, key: PropertyKey, replace: (original: Method) => Method): void {
  const original = Reflect.get(object, key) as Method | undefined;
  if (original === undefined) return;
  Object.defineProperty(object, key, { value: replace(original.bind(object)), writable: true, configurable: true });
}

/** Its streams call these methods too. */
export function hookHandle(handle: FileHandle, interceptor: Interceptor): void {
  for (const [key, name] of HANDLE_METHODS) {
    replaceMethod(handle, key, (original) => (...rest) => {
      const args = [handle, ...rest];
      if (!interceptor.claims(name, 'promise', args)) return original(...rest);
      return interceptor.perform({ name, form: 'promise', args, invoke: (actual) => original(...actual.slice(1)) });
    });
  }
}

/** A Dir is closed by a call, by `using`, or by the end of a loop over it. */
export function watchDir(dir: fs.Dir, onClose: () => void): void {
  for (const key of ['close', 'closeSync', Symbol.asyncDispose]) {
    replaceMethod(dir, key, (original) => (...args) => {
      const result = original(...args);
      onClose();
      return result;
    });
  }
  for (const key of ['entries', Symbol.asyncIterator]) {
    replaceMethod(
      dir,
      key,
      (original) =>
        async function* () {
          try {
            yield* original() as AsyncIterable<fs.Dirent>;
          } finally {
            onClose();
          }
        },
    );
  }
}

/** Node removes the directory of `mkdtempDisposable` without going through `fs`. */
export function hookDisposable(disposable: { path: string }, sync: boolean): void {
  const remove = (): unknown => (sync ? fs.rmSync : fs.promises.rm)(disposable.path, { recursive: true, force: true });
  for (const key of ['remove', ...Object.getOwnPropertySymbols(disposable)])
    replaceMethod(disposable, key, () => remove);
}
