// The first import of each spec that `scan` or `init` checks.
import { installGuard } from './install.js';
import { REFUSED_EXIT_CODE } from './refusals.js';

const exit = process.exit.bind(process);

installGuard(process.env.PANIC_CHECK_TMP!, () => exit(REFUSED_EXIT_CODE));
