import { isCrashSchedule, type SearchOptions } from '../base/options.js';
import type { Result } from '../base/result.js';
import type { Description } from '../describe/description.js';
import { mistakesIn, NO_RESTART } from '../describe/description-mistakes.js';
import { blankResult } from './blank-result.js';
import { amend } from './conclude.js';

/** The result for a target that cannot be checked as it is described, or with these options. */
export function unfit(description: Description, options: SearchOptions, more: string[] = []): Result | undefined {
  const names = description.operations.map(({ name }) => name);
  const unknown = (options.operations ?? []).filter((name) => !names.includes(name));
  const crashes = (options.schedules ?? description.defaults.schedules)?.some(isCrashSchedule);
  const mistakes = [
    ...more,
    ...mistakesIn(description),
    ...(crashes && !description.restart ? [NO_RESTART] : []),
    ...unknown.map((name) => `It has no operation "${name}", only ${names.map((known) => `"${known}"`).join(', ')}.`),
  ];
  if (mistakes.length === 0) return undefined;
  const message = [`Target "${description.name}" cannot be checked.`, ...mistakes].join('\n');
  return amend(blankResult(description.name, options), [], { code: 'usage', message });
}
