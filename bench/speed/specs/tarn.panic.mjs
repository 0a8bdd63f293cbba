import * as fc from 'fast-check';
import { target } from 'panic-check';
import { Pool } from 'tarn';

export default target(
  'tarn',
  (faults) =>
    new Pool({
      create: faults.wrap('create', async () => ({ isWorn: false, close: faults.acquire('connection') })),
      destroy: faults.wrap('destroy', async (connection) => connection.close()),
      // Without this, only the teardown would destroy a connection, and no fault fires there.
      validate: (connection) => !connection.isWorn,
      min: 0,
      max: 2,
    }),
)
  .operation('use', [fc.boolean()], async (pool, wears, faults) => {
    const connection = await pool.acquire().promise;
    try {
      return await faults.wrap('job', async () => 'done')();
    } finally {
      connection.isWorn = wears;
      pool.release(connection);
    }
  })
  .observe((pool) => ({ used: pool.numUsed(), waiting: pool.numPendingAcquires() }))
  .teardown((pool) => pool.destroy());
