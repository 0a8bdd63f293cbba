import { execFileSync } from 'node:child_process';
import { globSync } from 'tinyglobby';
import { ROOT } from './run-command.js';

export interface Confirmation {
  target: string;
  /** The operation of a container, or else the site that fails. */
  about: string;
  /** What the script did and saw. */
  seen: string;
  script: string;
}

/** Runs each plain script in a process of its own. One that does not see the damage that it expects fails. */
export function runConfirmations(folder: 'confirm' | 'confirm/async'): Confirmation[] {
  const scripts = globSync(`bench/track-record/${folder}/*.js`, { cwd: ROOT }).sort();
  return scripts.flatMap((script) => {
    const output = execFileSync(process.execPath, [script], { cwd: ROOT, encoding: 'utf8', timeout: 60_000 });
    return [...output.matchAll(/^(.+) › (\S+): (.+)$/gm)].map(([, target = '', about = '', seen = '']) => ({
      target,
      about,
      seen,
      script,
    }));
  });
}
