import { CheckError } from '../../base/check-error.js';

export interface InstrumentRequest {
  patterns: string[];
  sites: 'foreign' | 'all';
}

export interface InstrumentSettings extends InstrumentRequest {
  /** Where globs start. */
  root: string;
}

export const SITES: readonly InstrumentRequest['sites'][] = ['foreign', 'all'];

export function instrumentRequest(
  patterns: string[] = [],
  sites?: InstrumentRequest['sites'],
): InstrumentRequest | undefined {
  if (patterns.length > 0) return { patterns: [...new Set(patterns)], sites: sites ?? 'foreign' };
  if (sites === undefined) return undefined;
  throw new CheckError('usage', '--sites has no effect without --instrument. Add --instrument PACKAGE or GLOB.');
}

/** For `Report.flags`. */
export function toFlags({ patterns, sites }: InstrumentRequest): string[] {
  return [...patterns.flatMap((pattern) => ['--instrument', pattern]), ...(sites === 'all' ? ['--sites', sites] : [])];
}

/** Takes back what `toFlags` wrote and nothing else, so that a report cannot steer the command. */
export function fromFlags(flags: string[], reportFile: string): InstrumentRequest | undefined {
  const patterns: string[] = [];
  let sites: InstrumentRequest['sites'] | undefined;
  for (let index = 0; index < flags.length; index += 2) {
    const pair = flags.slice(index, index + 2);
    const [flag, value] = pair;
    const named = SITES.find((known) => known === value);
    if (flag === '--instrument' && value) patterns.push(value);
    else if (flag === '--sites' && named && flags.includes('--instrument')) sites = named;
    else {
      throw new CheckError(
        'usage',
        `${reportFile} has ${JSON.stringify(pair)} among its flags, where only --instrument and its --sites belong. Write the report again.`,
      );
    }
  }
  return instrumentRequest(patterns, sites);
}
