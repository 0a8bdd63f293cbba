import assert from 'node:assert/strict';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import genericPool from 'generic-pool';
import { Pool as SequelizePool } from 'sequelize-pool';
import { Pool as TarnPool } from 'tarn';
import { confirmed } from '../../fuse.js';

const failure = new Error('The callback failed.');
const fail = () => Promise.reject(failure);
const open = async () => ({});
const destroy = async () => {};
const GENERIC = 'generic-pool (testOnBorrow)';

async function assertUnhandled(action) {
  const unhandled = once(process, 'unhandledRejection');
  await action();
  assert.equal((await unhandled)[0], failure);
}

{
  const pool = genericPool.createPool({ create: open, destroy }, { max: 2 });
  await assert.rejects(
    pool.use(() => {
      throw failure;
    }),
  );
  await sleep(10);
  assert.equal(pool.borrowed, 1);
  confirmed(
    GENERIC,
    'job',
    'A function given to `use()` throws before it returns a promise; its connection stays borrowed.',
  );
}

{
  const pool = genericPool.createPool({ create: open, destroy, validate: fail }, { max: 1, testOnBorrow: true });
  let hasSettled = false;
  await assertUnhandled(() => void pool.acquire().finally(() => (hasSettled = true)));
  await sleep(50);
  assert.ok(!hasSettled);
  confirmed(GENERIC, 'validate', '`validate` rejects; the rejection is unhandled, and `acquire()` goes on waiting.');
}

{
  let [tries, hasTimerFired] = [0, false];
  setTimeout(() => (hasTimerFired = true));
  const create = () => (++tries <= 20_000 ? fail() : open());
  await genericPool.createPool({ create, destroy }, { max: 1 }).acquire();
  assert.ok(tries > 20_000 && !hasTimerFired);
  confirmed(
    GENERIC,
    'open',
    '`create` rejects 20,000 times; it is tried again at once each time, and no timer fires meanwhile.',
  );
}

{
  const pool = new SequelizePool({ create: open, destroy: fail, validate: () => true, min: 0, max: 1, maxUses: 1 });
  await assertUnhandled(async () => pool.release(await pool.acquire()));
  confirmed(
    'sequelize-pool (maxUses)',
    'destroy',
    '`destroy` rejects for a connection that is used up; the rejection is unhandled.',
  );
}

{
  let arrive;
  const create = () => new Promise((resolve) => (arrive = resolve));
  const pool = new TarnPool({
    create,
    destroy: fail,
    min: 0,
    max: 1,
    createTimeoutMillis: 5,
    propagateCreateError: true,
  });
  await assert.rejects(pool.acquire().promise);
  await assertUnhandled(() => arrive({}));
  await pool.destroy();
  confirmed(
    'tarn',
    'destroy',
    'A connection comes after its timeout, and `destroy` rejects for it; the rejection is unhandled.',
  );
}
