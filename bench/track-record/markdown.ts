import { basename } from 'node:path';
import type { Violation } from '../../harness/base/result.js';
import { stepText } from '../../reports/describe/steps.js';

export const code = (text: string): string => `\`${text}\``;
export const number = (value: number): string => value.toLocaleString('en-US');
export const link = (path: string): string => `[${basename(path)}](../${path})`;
export const distinct = (values: string[]): string[] => [...new Set(values)];

export function table(head: string[], rows: string[][]): string {
  const line = (cells: string[]): string => `| ${cells.map((cell) => cell.replaceAll('|', '\\|')).join(' | ')} |`;
  return [head, head.map(() => '---'), ...rows].map(line).join('\n');
}

export function folded(summary: string, ...blocks: string[]): string {
  return [`<details><summary>${summary}</summary>`, ...blocks, '</details>'].join('\n\n');
}

/** Such as `Hash maps`. */
export function titleOf(spec: string): string {
  const title = basename(spec, '.panic.ts').replaceAll('-', ' ');
  return `${title.charAt(0).toUpperCase()}${title.slice(1)}`;
}

function failureText({ site, fault }: Violation): string {
  if (fault === undefined) return 'throws by itself';
  const how = fault.failure === 'throw' ? `${code(site)} throws` : `${code(site)}: ${fault.failure}`;
  const more = fault.secondSite
    ? `, then ${code(fault.secondSite)} fails`
    : fault.schedule === 'persistent'
      ? ' and on'
      : '';
  return `${how} at call ${fault.call}${more}`;
}

export function witnessText(violation: Violation): string {
  const { steps, later, kind } = violation;
  const calls = steps.map((step) => code(stepText(step)));
  const after = later.length > 0 ? `, then ${later.map((step) => code(stepText(step))).join(' ')}` : '';
  const verdict = `[${kind}](fixing-a-violation.md#${kind})`;
  return `${[...calls.slice(0, -1), `**${calls.at(-1)}**`].join(' ')} (${failureText(violation)})${after}: ${verdict}`;
}
