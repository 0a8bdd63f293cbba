import { basename } from 'node:path';
import type { Grade, Violation } from '../../harness/base/result.js';
import { stepText } from '../../reports/describe/steps.js';
import type { Row } from './rows.js';

const code = (text: string): string => `\`${text}\``;
const number = (value: number): string => value.toLocaleString('en-US');
const gradeText = (grade: Grade): string => (grade === 'none' ? '**corrupt**' : grade);
const link = (path: string): string => `[${basename(path)}](../${path})`;
const distinct = (values: string[]): string[] => [...new Set(values)];

function table(head: string[], rows: string[][]): string {
  const line = (cells: string[]): string => `| ${cells.map((cell) => cell.replaceAll('|', '\\|')).join(' | ')} |`;
  return [head, head.map(() => '---'), ...rows].map(line).join('\n');
}

function witnessText({ steps, later, site, fault, kind }: Violation): string {
  const calls = steps.map((step) => code(stepText(step)));
  const failure = fault ? `${code(site)} throws at call ${fault.call}` : 'throws by itself';
  const after = later.length > 0 ? `, then ${later.map((step) => code(stepText(step))).join(' ')}` : '';
  const verdict = `[${kind}](fixing-a-violation.md#${kind})`;
  return `${[...calls.slice(0, -1), `**${calls.at(-1)}**`].join(' ')} (${failure})${after}: ${verdict}`;
}

function section(spec: string, rows: Row[]): string {
  const title = basename(spec, '.panic.ts').replaceAll('-', ' ');
  const cells = rows.map((row) => [
    row.target,
    row.version,
    code(row.operation),
    gradeText(row.grade),
    number(row.faults),
    row.witness ? witnessText(row.witness) : '',
  ]);
  return [
    `## ${title.charAt(0).toUpperCase()}${title.slice(1)}`,
    `Spec: ${link(spec)}.`,
    table(['Package', 'Version', 'Operation', 'Grade', 'Faults', 'Shortest witness'], cells),
  ].join('\n\n');
}

function confirmationTable(rows: Row[]): string {
  const cells = rows.flatMap(({ target, operation, confirmation }) =>
    confirmation ? [[target, code(operation), confirmation.seen, link(confirmation.script)]] : [],
  );
  return table(['Package', 'Operation', 'What the script saw', 'Script'], cells);
}

/** The text of docs/track-record.md. `command` is the one that gave the rows. */
export function page(rows: Row[], command: string): string {
  const packagesOf = (some: Row[]): number => distinct(some.map((row) => row.package)).length;
  const corrupt = rows.filter(({ grade }) => grade === 'none');
  const strong = rows.filter(({ grade }) => grade === 'strong');
  const faults = rows.reduce((sum, row) => sum + row.faults, 0);
  const sections = distinct(rows.map((row) => row.spec))
    .sort()
    .map((spec) =>
      section(
        spec,
        rows.filter((row) => row.spec === spec),
      ),
    );
  return `<!-- Written by \`npm run track-record\`. Edit bench/track-record/page.ts, not this file. -->

# Track record

What ${packagesOf(rows)} popular npm packages are left with when a callback that you gave them throws: a comparator, a key's
\`hashCode\`, an eviction listener. Of ${rows.length} operations that call one, ${strong.length} leave the container as it was, and ${corrupt.length}, in
${packagesOf(corrupt)} of the packages, can leave it corrupt.

This is behaviour to know about, not a list of bugs. These libraries mostly promise nothing about callbacks that throw,
and all of them agreed with the model in every run where nothing threw. It matters only if your callback can throw and
your program goes on using the container. If so, validate items before they go in, catch inside the callback, or build
the container again after a failure.

| Grade | After the throw |
| --- | --- |
| strong | The container is as it was. |
| atomic | It is as it was, or as if the call had succeeded. |
| basic | It works, and may hold part of the change. |
| **corrupt** | It has lost an item, its order, size or lookups are wrong, it exceeds its bound, or later calls fail. The JSON report says \`none\`. |

A witness proves that a grade is no better. The grade itself is only the best that no fault contradicted: a longer search
could lower it. In a witness, the call that fails is in bold. Operations have the names that the
[ready-made targets](targets.md) give them, so \`add\` may be a package's \`insert\`. Those that never call the callback are
left out.

\`npm run track-record\` writes this page, from the ${number(faults)} faults of this command:

\`\`\`sh
${command}
\`\`\`

The seed fixes the results. Add \`--target NAME\` to read the full report on one container.

${sections.join('\n\n')}

## Confirmed without the harness

Each corrupt row is shown again by a plain script, which makes the callback throw at a fixed call. Run one with \`node\`.
The page is not written unless the scripts and the harness agree.

${confirmationTable(rows)}
`;
}
