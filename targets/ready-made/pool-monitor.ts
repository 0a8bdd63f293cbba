import { count } from '../../reports/describe/printable.js';
import type { Faults } from '../../harness/environment/faults.js';
import { quiet, type Rule } from './monitor.js';
import type { Connection, Pool, PoolKit } from './pool.js';
import { show } from './rules.js';
import { Call, falseSuccess, SlotMonitor } from './slots.js';

const PASS_SIZE = 'Pass the "size" of the kit on to the pool, or state its own in the options, as in { size: 4 }.';

const WITHIN_SIZE: Rule = {
  kind: 'leak',
  about: 'within the size',
  hint: 'Destroy each connection that the pool lets go of, also one that comes after its caller gave up, before another is opened.',
  cure: `${PASS_SIZE} Give it the "destroy" of the kit too.`,
};
const NO_LOST_SLOT: Rule = {
  kind: 'leak',
  about: 'no lost slot',
  hint: 'Give the slot back on every way out: when opening, validating, the job or destroying fails. Then serve the next in line.',
  cure: `${PASS_SIZE} "use" must call the job, and release the connection afterwards.`,
};
const SOUND_LOAN: Rule = {
  kind: 'invariant',
  about: 'sound loan',
  hint: 'Let each connection take one way back: to the idle ones, once, or to be destroyed.',
  cure: '"use" must call the job with a connection from the "open" of the kit, and keep it until the job has settled.',
};
const NO_FALSE_SUCCESS: Rule = {
  kind: 'invariant',
  about: 'no false success',
  hint: 'When there is no connection to lend, or the job fails, clean up and then pass the error on to the caller.',
  cure: '"use" must call the job, and return a promise that settles after it.',
};
const VALID_LOAN: Rule = {
  kind: 'invariant',
  about: 'valid loan',
  hint: 'Take a validation that rejects for one that says no: destroy the connection, or validate it again before it is lent.',
};
const NONE_LEFT_OPEN: Rule = {
  kind: 'leak',
  about: 'none left open',
  hint: 'Keep track of each connection until it is destroyed, and go on with the others when destroying one fails.',
  cure: 'Give the pool the "destroy" of the kit, and let "close" wait until the pool has ended.',
};

export class PoolMonitor<Adapter extends Pool> extends SlotMonitor<Adapter> {
  isClosing = false;
  readonly #stalls: boolean;
  readonly #open = new Set<unknown>();
  readonly #destroyed = new Set<unknown>();
  /** Their latest validation failed. */
  readonly #suspect = new Set<unknown>();
  /** The pool may have given up on these, and gets until all is quiet to destroy them. */
  readonly #late = new Set<unknown>();
  readonly #lent = new Map<Call, unknown>();
  #opened = 0;
  #hasClosed = false;

  constructor(faults: Faults, size: number, stalls: boolean) {
    super(faults, size);
    this.#stalls = stalls;
  }

  get kit(): PoolKit {
    const { faults } = this;
    const opener = (): PoolKit['open'] => this.#opener();
    const validator = (): PoolKit['validate'] => this.#validator();
    const destroyer = (): PoolKit['destroy'] => this.#destroyer();
    // Getters, so that a site exists only if the factory takes it.
    return {
      size: this.slots,
      faults,
      get open() {
        return opener();
      },
      get validate() {
        return validator();
      },
      get destroy() {
        return destroyer();
      },
    };
  }

  get canClose(): boolean {
    return this.adapter.close !== undefined && !this.isClosing && this.pending === 0;
  }

  async use(hold?: Promise<void>): Promise<void> {
    const call = new Call(undefined, hold);
    const outcome = await this.make(call, (job) =>
      this.adapter.use((connection) => {
        this.#lend(call, connection);
        return job();
      }),
    );
    if ('error' in outcome) throw outcome.error;
    const wrong = falseSuccess(call, outcome.value);
    if (wrong) this.breaks(NO_FALSE_SUCCESS, wrong);
  }

  /** The pool is filled first, with no fault, so that there is more to close after a `destroy` that fails. */
  async fillAndClose(): Promise<void> {
    const { injector } = this.environment;
    const { armed } = injector;
    this.isClosing = true;
    injector.armed = false;
    await this.fill(this.slots);
    await quiet();
    injector.armed = armed;
    await this.#close();
  }

  async probe(): Promise<void> {
    if (this.isClosing) return;
    this.#requireWithinSize(this.#open.size);
    const lent = await this.fill();
    if (lent < this.slots)
      this.breaks(NO_LOST_SLOT, `a slot is lost: ${lent} of ${this.slots} connections can be lent`);
    this.#requireWithinSize(this.#open.size);
  }

  override async close(): Promise<void> {
    if (this.adapter.close === undefined || this.pending > 0) return super.close();
    if (!this.isClosing) await this.#close();
    // One that has reported its failure may leave the rest to a second call.
    else if (!this.#hasClosed && this.#open.size > 0) await this.#close().catch(() => {});
    if (!(await this.soon(() => this.#open.size === 0)))
      this.breaks(NONE_LEFT_OPEN, `close() leaves ${count(this.#open.size, 'connection')} open`);
    this.throwIfBroken();
  }

  protected callHeld(hold: Promise<void>): Promise<void> {
    return this.use(hold);
  }

  async #close(): Promise<void> {
    await this.adapter.close!();
    this.#hasClosed = true;
  }

  #opener(): PoolKit['open'] {
    const as = this.#stalls ? (['rejection', 'stall', 'late'] as const) : 'rejection';
    const open = this.faults.wrap('open', async () => ({ id: ++this.#opened }), { as });
    return async () => {
      const began = performance.now();
      const connection = await open();
      this.#open.add(connection);
      if (this.#stalls && performance.now() > began) this.#late.add(connection);
      this.#requireWithinSize([...this.#open].filter((each) => !this.#late.has(each)).length);
      return connection;
    };
  }

  #validator(): PoolKit['validate'] {
    const validate = this.faults.wrap('validate', async (_connection: Connection) => true, { as: 'rejection' });
    return async (connection) => {
      try {
        await validate(connection);
      } catch (error) {
        this.#suspect.add(connection);
        throw error;
      }
      this.#suspect.delete(connection);
      return true;
    };
  }

  #destroyer(): PoolKit['destroy'] {
    const destroy = this.faults.wrap('destroy', async (_connection: Connection) => {}, { as: 'rejection' });
    return (connection) => {
      if (this.#open.delete(connection)) this.#destroyed.add(connection);
      this.changed();
      return destroy(connection);
    };
  }

  #lend(call: Call, connection: Connection): void {
    if (this.#destroyed.has(connection))
      this.breaks(SOUND_LOAN, `connection ${connection.id} is lent after it was destroyed`);
    else if (!this.#open.has(connection))
      this.breaks(SOUND_LOAN, `a job is lent ${show(connection)}, which is no connection`);
    else if (this.running.some((other) => this.#lent.get(other) === connection))
      this.breaks(SOUND_LOAN, `connection ${connection.id} is lent to two jobs at once`);
    else if (this.#suspect.has(connection))
      this.breaks(VALID_LOAN, `connection ${connection.id} is lent though its validation failed`);
    this.#lent.set(call, connection);
  }

  #requireWithinSize(open: number): void {
    if (open > this.slots) this.breaks(WITHIN_SIZE, `${open} connections are open, over the size of ${this.slots}`);
  }
}
