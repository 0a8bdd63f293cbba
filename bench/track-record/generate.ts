import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { asyncRowsOf } from './async-rows.js';
import { runConfirmations } from './confirmations.js';
import { page } from './page.js';
import { rowsOf } from './rows.js';
import { ROOT, runCommand } from './run-command.js';

const PAGE = 'docs/track-record.md';
const SPECS = 'bench/track-record/specs/**/*.panic.ts';
const FLAGS = ['--seed', '1'];

const { targets } = runCommand([SPECS, ...FLAGS, '--workers', '2'], 'hidden');
const byName = targets.toSorted((a, b) => (a.target < b.target ? -1 : 1));
const others = byName.filter(({ file }) => file?.includes('/async/'));
const containers = byName.filter((result) => !others.includes(result));
const text = page(
  rowsOf(containers, runConfirmations('confirm')),
  asyncRowsOf(others, runConfirmations('confirm/async')),
  `npx panic-check '${SPECS}' ${FLAGS.join(' ')}`,
);
writeFileSync(join(ROOT, PAGE), text);
console.log(`Wrote ${PAGE}: ${targets.length} targets.`);
