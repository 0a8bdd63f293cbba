import type { AsyncRow } from './async-rows.js';
import { asyncSection } from './async-section.js';
import { containerSection } from './container-section.js';
import { number } from './markdown.js';
import type { Row } from './rows.js';

/** The text of docs/track-record.md. `command` is the one that gave the rows. */
export function page(containers: Row[], others: AsyncRow[], command: string): string {
  const faults = [...containers, ...others].reduce((sum, row) => sum + row.faults, 0);
  return `<!-- Written by \`npm run track-record\`. Edit bench/track-record/, not this file. -->

# Track record

What popular npm packages are left with when a function that you gave them fails, or a call of \`node:fs\` does.

This is behaviour to know about, not a list of bugs. These libraries mostly promise nothing about such failures, and all of
them kept to the rules in every run where nothing failed. It matters only if that failure can happen in your program. If so,
catch inside the callback, validate items before they go in, or build the object again after a failure.

${asyncSection(others)}

${containerSection(containers)}

## How this page is made

\`npm run track-record\` writes it, from the ${number(faults)} faults of this command. The seed fixes the results. Add
\`--target NAME\` to read one full report.

\`\`\`sh
${command}
\`\`\`

Each broken rule and each corrupt operation is shown again by a plain script that does not use the harness. Run one with
\`node\`. The page is not written unless the scripts and the harness agree.

A witness proves a failure, and the call that fails is in bold. A pass or a grade is only the best that no fault
contradicted: a longer search could lower it.
`;
}
