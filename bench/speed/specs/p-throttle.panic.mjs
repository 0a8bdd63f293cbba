import * as fc from 'fast-check';
import pThrottle from 'p-throttle';
import { target } from 'panic-check';

export default target('p-throttle', (faults) =>
  pThrottle({ limit: 2, interval: 1000 })(faults.wrap('request', async (id) => id)),
)
  .operation('request', [fc.nat()], (request, id) => request(id))
  .observe((request) => request.queueSize);
