import * as fc from 'fast-check';
import pRetry from 'p-retry';
import { target } from 'panic-check';

// By default it retries ten times, and its waits add up to 17 minutes.
export default target('p-retry', () => ({ sent: [] })).operation('send', [fc.nat()], ({ sent }, message, faults) =>
  pRetry(faults.wrap('send', async () => void sent.push(message))),
);
