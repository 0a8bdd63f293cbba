import childProcess from 'node:child_process';
import dgram from 'node:dgram';
import dns from 'node:dns';
import { mkdirSync } from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import net from 'node:net';
import { join } from 'node:path';
import v8 from 'node:v8';
import threads from 'node:worker_threads';
import { guardFiles } from './files.js';
import { interceptor } from './intercept.js';

const queriesOf = (owner: object): string[] =>
  Object.getOwnPropertyNames(owner).filter((name) => /^(lookup|resolve|reverse)/.test(name));

/**
 * From now on this process changes no file outside `directory`, starts no process and opens no connection.
 * Such a call throws, once `onRefusal` has been told what it would have done. This stops accidents, not hostile code.
 */
export function installGuard(directory: string, onRefusal: (deed: string) => void): void {
  const intercept = interceptor(onRefusal);
  const refuse = (deed: string, owner: object, ...names: string[]): void => intercept(owner, names, () => deed);

  const scratch = join(directory, 'scratch');
  mkdirSync(scratch, { recursive: true });
  Object.assign(process.env, { TMPDIR: scratch, TMP: scratch, TEMP: scratch });
  guardFiles(intercept, directory);
  refuse('writes a dump of the process', v8, 'writeHeapSnapshot');
  refuse('writes a dump of the process', process.report, 'writeReport');

  refuse('starts a process', childProcess.ChildProcess.prototype, 'spawn');
  refuse('starts a process', childProcess, 'spawnSync', 'execSync', 'execFileSync');
  refuse('starts a process', process, 'execve');
  intercept(process, ['kill'], ([, signal]) => signal !== 0 && 'signals a process');
  // Neither a thread nor native code would be under this guard.
  refuse('starts a thread', threads, 'Worker');
  refuse('loads native code', process, 'dlopen');

  refuse('opens a connection', net.Socket.prototype, 'connect');
  refuse('opens a connection', dgram.Socket.prototype, 'bind', 'connect', 'send');
  refuse('opens a connection', globalThis, 'fetch');
  refuse('listens for connections', net.Server.prototype, 'listen');
  for (const owner of [dns, dns.promises, dns.Resolver.prototype, dns.promises.Resolver.prototype])
    refuse('looks up a host', owner, ...queriesOf(owner));
  syncBuiltinESMExports();
}
