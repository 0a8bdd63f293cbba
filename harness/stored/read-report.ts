import { createRequire } from 'node:module';
import { Ajv, type ValidateFunction } from 'ajv';
import type { Replay, Report } from '../base/result.js';
import { readStored, refusal } from './read-stored.js';

const schema = createRequire(import.meta.url)('panic-check/report.schema.json') as object;
// The schema is our own and is tested; checking and optimising it would only cost start-up time.
const ajv = new Ajv({ validateSchema: false, meta: false, code: { optimize: false } }).addSchema(schema, 'report');
const isReport = ajv.getSchema('report') as ValidateFunction<Report>;

export function isReplay(data: unknown): data is Replay {
  return ajv.validate('report#/definitions/replay', data);
}

/** A JSON report, checked against the published schema. Nothing in it is evaluated. */
export function readReport(file: string): Report {
  const data = readStored(file, 'report');
  if (!isReport(data)) {
    const { instancePath, message } = isReport.errors![0]!;
    throw refusal(file, 'report', `${instancePath || 'it'} ${message}`);
  }
  const why = contradiction(data);
  if (why !== undefined) throw refusal(file, 'report', why);
  return data;
}

/** What a schema cannot say. */
function contradiction({ shard, targets }: Report): string | undefined {
  if (shard && shard.index > shard.count) return `it calls itself shard ${shard.index} of ${shard.count}`;
  const seen = new Set<string>();
  for (const { target, status, error, violations } of targets) {
    if (seen.has(target)) return `it has two targets named "${target}"`;
    seen.add(target);
    const isOpen = violations.some(({ accepted }) => !accepted);
    if (status !== (error ? 'error' : isOpen ? 'violated' : 'passed')) {
      return `"${target}" has the status ${status}, which its violations and error do not bear out`;
    }
  }
  return undefined;
}
