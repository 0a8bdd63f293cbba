import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Result } from '../../harness/base/result.js';
import { ROOT } from '../track-record/run-command.js';
import { page } from './page.js';
import { rowsOf } from './rows.js';
import { FLAGS, installPackages, runConfirmations, scan, VERSIONS } from './run.js';
import { FIELDS } from './subjects.js';

const PAGE = 'docs/track-record-scan.md';

installPackages();
const confirmations = runConfirmations();
const scanned = Object.entries(FIELDS).flatMap(([field, subjects]) =>
  subjects.flatMap((subject) => {
    console.log(`Scanning ${subject}`);
    return scan(subject).map((result): [string, Result] => [field, result]);
  }),
);
writeFileSync(join(ROOT, PAGE), page(rowsOf(scanned, confirmations), VERSIONS, FLAGS));
console.log(`Wrote ${PAGE}: ${scanned.length} exports.`);
