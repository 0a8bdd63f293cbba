import genericPool from 'generic-pool';
import { Pool as LightningPool } from 'lightning-pool';
import { type Connection, type Pool, poolTarget } from 'panic-check/targets';
import { Pool as SequelizePool } from 'sequelize-pool';
import { Pool as TarnPool } from 'tarn';

const lend =
  (acquire: () => Promise<Connection>, release: (connection: Connection) => unknown): Pool['use'] =>
  async (job) => {
    const connection = await acquire();
    try {
      return await job(connection);
    } finally {
      release(connection);
    }
  };

export const generic = poolTarget('generic-pool (testOnBorrow)', ({ size, open, validate, destroy }) => {
  const pool = genericPool.createPool({ create: open, validate, destroy }, { max: size, testOnBorrow: true });
  return { use: (job) => pool.use(job), close: () => pool.drain().then(() => pool.clear()) };
});

export const lightning = poolTarget('lightning-pool', ({ size, open, validate, destroy }) => {
  const pool = new LightningPool(
    { create: open, validate: (each) => validate(each).then(() => {}), destroy },
    { max: size },
  );
  return {
    use: lend(
      () => pool.acquire(),
      (each) => pool.release(each),
    ),
    close: () => pool.closeAsync(),
  };
});

export const sequelize = poolTarget('sequelize-pool (maxUses)', ({ size, open, destroy }) => {
  const pool = new SequelizePool({ create: open, destroy, validate: () => true, min: 0, max: size, maxUses: 2 });
  return {
    use: lend(
      () => pool.acquire(),
      (each) => pool.release(each),
    ),
    close: () => pool.drain().then(() => pool.destroyAllNow()),
  };
});

export const tarn = poolTarget(
  'tarn',
  ({ size, open, validate, destroy }) => {
    const pool = new TarnPool<Connection>({
      create: open,
      validate,
      destroy,
      min: 0,
      max: size,
      createTimeoutMillis: 10,
      acquireTimeoutMillis: 20,
    });
    return {
      use: lend(
        () => pool.acquire().promise,
        (each) => pool.release(each),
      ),
      close: () => pool.destroy(),
    };
  },
  { stalls: true },
);
