import { basename } from 'node:path';
import type { Step, Violation } from '../../harness/base/result.js';
import { stepText } from '../../reports/describe/steps.js';
import type { Row } from './rows.js';
import { packageOf } from './subjects.js';

const code = (text: string): string => `\`${text}\``;
const calls = (steps: Step[]): string[] => steps.map((step) => code(stepText(step)));
const packagesOf = (rows: Row[]): number => new Set(rows.map(({ result }) => packageOf(result.scanned!.module))).size;
const failedIn = ({ result }: Row): number =>
  Object.values(result.operations).filter(({ faults }) => faults > 0).length;
const sum = (values: number[]): number => values.reduce((total, value) => total + value, 0);

function table(head: string[], rows: string[][]): string {
  const line = (cells: string[]): string => `| ${cells.map((cell) => cell.replaceAll('|', '\\|')).join(' | ')} |`;
  return [head, head.map(() => '---'), ...rows].map(line).join('\n');
}

function witnessText({ steps, later, site, kind }: Violation): string {
  const texts = calls(steps);
  const after = later.length > 0 ? `, then ${calls(later).join(' ')}` : '';
  // The site of a leak is what was left behind.
  const failure = kind === 'leak' ? '' : ` (${code(site)} fails)`;
  return `${[...texts.slice(0, -1), `**${texts.at(-1)}**`].join(' ')}${failure}${after}: ${kind}`;
}

function section(field: string, rows: Row[], versions: Record<string, string>): string {
  const cells = rows.map((row) => {
    const { scanned, gaps = [] } = row.result;
    const violated = row.findings.map(({ witness }) => code(witness.operation)).join(', ');
    const codes = [...new Set(gaps.map((gap) => gap.code))].join(', ');
    return [
      scanned!.module,
      versions[packageOf(scanned!.module)]!,
      code(scanned!.export),
      String(failedIn(row)),
      violated,
      codes,
    ];
  });
  return `## ${field}\n\n${table(['Package', 'Version', 'Export', 'Operations made to fail', 'Damaged by', 'Gaps'], cells)}`;
}

function witnesses(rows: Row[]): string {
  const cells = rows.flatMap(({ name, findings }) =>
    findings.map(({ witness, confirmation: { seen, script } }) => [
      name,
      witnessText(witness),
      `${seen} ([${basename(script)}](../${script}))`,
    ]),
  );
  return table(['Export', 'Witness', 'What a plain script saw'], cells);
}

/** The text of docs/track-record-scan.md. */
export function page(rows: Row[], versions: Record<string, string>, flags: string[]): string {
  const damaged = rows.filter(({ findings }) => findings.length > 0);
  const sections = [...new Set(rows.map(({ field }) => field))].map((field) =>
    section(
      field,
      rows.filter((row) => row.field === field),
      versions,
    ),
  );
  return `<!-- Written by \`npm run scan-record\`. Edit bench/scan-record/page.ts, not this file. -->

# Track record of scan

What [\`scan\`](scan.md) finds with no spec in ${packagesOf(rows)} popular npm packages. Of ${sum(rows.map(failedIn))} operations that call a function which you gave
them, ${sum(rows.map(({ findings }) => findings.length))}, in ${packagesOf(damaged)} of the packages, can leave damage when that function throws: an item is lost, the order or the size is
wrong, a later call fails or never settles, or a listener is left behind.

This is behaviour to know about, not a list of bugs. These libraries mostly promise nothing about callbacks that throw. It
matters only if your callback can throw and your program goes on using the object. An empty cell is no proof: \`scan\`
[knows fewer rules](scan.md#what-a-pass-means) than a spec does.

\`npm run scan-record\` writes this page. Each row is from this command, run in \`bench/scan-record\`:

\`\`\`sh
npx panic-check scan PACKAGE --export EXPORT ${flags.join(' ')}
\`\`\`

${sections.join('\n\n')}

## Confirmed without the harness

A plain script shows damage by each of those operations, though not always with the same steps. The page is not written unless
the scripts and \`scan\` agree. In a witness, the call that fails is in bold.

<details><summary>Witnesses</summary>

${witnesses(damaged)}

</details>
`;
}
