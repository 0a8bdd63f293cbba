import type { EventEmitter } from 'node:events';
import type { Writable } from 'node:stream';
import { WriteStream } from 'node:tty';
import { escapeUnprintable } from '../../reports/describe/printable.js';
import { CheckError } from '../base/check-error.js';

export type Output = Writable & { isTTY?: boolean; columns?: number };

/** What the command uses of its process. */
export interface Terminal {
  stdout: Output;
  stderr: Output;
  env: NodeJS.ProcessEnv;
  signals: Pick<EventEmitter, 'on' | 'off'>;
  exit: (code: number) => void;
}

export function terminalOf(host: NodeJS.Process): Terminal {
  const { stdout, stderr, env } = host;
  // Unheard, a closed pipe would crash the process. `print` learns of errors through its callback.
  for (const stream of [stdout, stderr]) stream.on('error', () => {});
  return { stdout, stderr, env, signals: host, exit: (code) => host.exit(code) };
}

/** Node's own rule covers NO_COLOR, FORCE_COLOR and TERM. */
export function wantsColor({ stdout, env }: Terminal): boolean {
  if (!stdout.isTTY && env.FORCE_COLOR === undefined) return false;
  return WriteStream.prototype.getColorDepth(env) > 1;
}

export function printError({ stderr }: Terminal, { message }: CheckError): void {
  const lines = message.split(/\r?\n/).map((line) => escapeUnprintable(line.replaceAll('\t', '  ')));
  stderr.write(`error: ${lines.join('\n')}\n`);
}

export function print({ stdout }: Terminal, text: string): Promise<void> {
  return new Promise((resolve, reject) => {
    stdout.write(text, (error?: NodeJS.ErrnoException | null) => {
      // A reader such as `head` has had enough; the verdict stands.
      if (!error || error.code === 'EPIPE') resolve();
      else reject(new CheckError('usage', `Cannot write to standard output: ${error.message}.`));
    });
  });
}
