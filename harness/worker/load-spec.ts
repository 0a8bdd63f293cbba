import { spawnSync } from 'node:child_process';
import { resolve } from 'node:path';
import { CheckError } from '../base/check-error.js';
import { type AnyTarget, isTarget } from '../describe/description.js';
import { importSpec } from '../loader/import-spec.js';
import { framesOf } from '../source/stack.js';
import { describeError } from '../state/describe-error.js';

/** Node keeps the place of a syntax error in a module out of the error, and gives it only when it prints one. */
function placeOfSyntaxError(path: string): string | undefined {
  if (!/\.[cm]?js$/.test(path)) return undefined;
  const { stderr } = spawnSync(process.execPath, ['--check', path], { encoding: 'utf8' });
  const line = /^.*:(\d+)$/m.exec(stderr ?? '')?.[1];
  return line && `line ${line}`;
}

export function explainFailure(file: string, error: unknown): CheckError {
  if (error instanceof CheckError) return error;
  const { stack, name } = Object(error) as Partial<Error>;
  const frame = framesOf(String(stack)).find((location) => !location.file.includes('node_modules/'));
  const place = frame ? `${frame.file}:${frame.line}` : name === 'SyntaxError' && placeOfSyntaxError(resolve(file));
  return new CheckError('usage', `${file} cannot be loaded${place ? ` (${place})` : ''}: ${describeError(error)}`);
}

/** The targets of a spec file, each with the name of its export. An exported array may hold several. */
export async function loadSpec(file: string): Promise<[string, AnyTarget][]> {
  const exports = await importSpec(resolve(file)).catch((error: unknown) => {
    throw explainFailure(file, error);
  });
  const named = Object.entries(exports).flatMap(([name, value]): [string, unknown][] =>
    Array.isArray(value) ? value.map((item, index) => [`${name}[${index}]`, item]) : [[name, value]],
  );
  const found = named.filter((entry): entry is [string, AnyTarget] => isTarget(entry[1]));
  if (found.length > 0) return found;
  throw new CheckError('usage', `${file} exports no target. Put "export default" before target(name, create).`);
}
