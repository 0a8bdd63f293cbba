import { resolve } from 'node:path';
import { CheckError } from '../base/check-error.js';
import { isRecord } from '../base/mistakes.js';
import { importSpec } from '../loader/import-spec.js';
import { explainFailure } from './load-spec.js';

/** What a config file exports, as JSON. */
export async function loadConfig(file: string): Promise<unknown> {
  const exports = await importSpec(resolve(file)).catch((error: unknown) => {
    throw explainFailure(file, error);
  });
  if (Object.keys(exports).length === 0) {
    throw new CheckError('usage', `${file} exports nothing. Put "export default" before its options.`);
  }
  return withoutLosses(await ('default' in exports ? exports.default : exports));
}

/** JSON would drop a function in silence. It becomes null, which no option takes. */
function withoutLosses(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(withoutLosses);
  if (value instanceof Date) return value.getTime();
  if (isRecord(value))
    return Object.fromEntries(Object.entries(value).map(([key, part]) => [key, withoutLosses(part)]));
  return ['function', 'symbol', 'bigint'].includes(typeof value) ? null : value;
}
