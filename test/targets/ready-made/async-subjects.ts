// Each factory is sound unless it is given a flaw, and each flaw needs a failure to show.

/** Takes turns in `limit` slots. */
function slots(limit) {
  const line = new Set<() => void>();
  let free = limit;
  return {
    line,
    take: (start) => (free > 0 ? (free--, start()) : line.add(start)),
    give: () => {
      const [next] = line;
      if (next && line.delete(next)) next();
      else free++;
    },
  };
}

export const limiter =
  (flaw?: string) =>
  ({ limit }) => {
    const { line, take, give } = slots(limit);
    const rejecters = new Set<(error: unknown) => void>();
    const turn = (signal) =>
      new Promise<void>((resolve, reject) => {
        signal?.throwIfAborted();
        const stopWaiting = () => (rejecters.delete(leave), signal?.removeEventListener('abort', abort));
        const start = () => (stopWaiting(), resolve());
        const leave = (error) => (stopWaiting(), flaw === 'aborted stays in line' || line.delete(start), reject(error));
        const abort = () => leave(signal.reason);
        signal?.addEventListener('abort', abort);
        rejecters.add(leave);
        take(start);
      });
    const run = async (job, { signal }) => {
      await turn(signal);
      if (flaw === 'misses a throw') return job().finally(give);
      try {
        return await job();
      } catch (error) {
        if (flaw === 'frees twice') give();
        if (flaw === 'fails the line') for (const reject of rejecters) reject(error);
        if (flaw !== 'swallows')
          throw flaw === 'drops the error' ? new Error('failed') : new Error('failed', { cause: error });
      } finally {
        give();
      }
    };
    return { run };
  };

export const pool =
  (flaw?: string) =>
  ({ size, open, destroy }) => {
    const { take, give } = slots(size);
    const idle = [];
    const drop = (connection) => destroy(connection).catch(() => {});
    const openInTime = () =>
      new Promise((resolve, reject) => {
        let arrive = resolve;
        const timer = setTimeout(() => {
          if (flaw !== 'forgets a late one') arrive = drop;
          reject(new Error('timed out'));
        }, 50);
        open()
          .finally(() => clearTimeout(timer))
          .then((connection) => arrive(connection), reject);
      });
    const use = async (job) => {
      await new Promise(take);
      let connection;
      try {
        connection = idle.pop() ?? (await openInTime());
        await job(connection);
        idle.push(connection);
      } catch (error) {
        if (connection && flaw === 'returns it twice') idle.push(connection, connection);
        else if (connection && flaw !== 'forgets to destroy') void drop(connection);
        if (connection && flaw === 'keeps a destroyed one') idle.push(connection);
        if (flaw !== (connection ? 'swallows a failed job' : 'swallows a failed open')) throw error;
      } finally {
        if (connection || flaw !== 'keeps the slot') give();
      }
    };
    const close = async () => {
      if (flaw === 'stops closing') for (const connection of idle.splice(0)) await destroy(connection);
      while (idle.length > 0) await destroy(idle.pop());
    };
    return { use, close };
  };

export const memo =
  (flaw?: string) =>
  ({ load }) => {
    const entries = new Map();
    let last;
    let hasFailed = false;
    const get = async (key) => {
      if (hasFailed && flaw === 'stops keeping') return load(key);
      if (!entries.has(key)) {
        if (flaw === 'stays in flight') entries.set(key, new Promise(() => {}));
        if (flaw === 'files the key first') entries.set(key, last);
        entries.set(key, (last = load(key)));
      }
      try {
        return await entries.get(key);
      } catch (error) {
        hasFailed = true;
        if (flaw !== 'keeps a rejection') entries.delete(key);
        throw error;
      }
    };
    return { get };
  };

export function store(flaw?: string) {
  const shared = [];
  return () => {
    const listeners = new Set<(value: number) => void>();
    const due = flaw === 'shares its queue' ? shared : [];
    let [value, depth, hasFailed] = [0, 0, false];
    const flush = () => {
      const errors = [];
      while (depth === 0 && due.length > 0) {
        const [owner, listener, news] = due.shift();
        try {
          if (owner.has(listener) || flaw === 'calls the ended') listener(news);
        } catch (error) {
          if (['stops at a throw', 'calls the ended', 'shares its queue'].includes(flaw)) throw error;
          hasFailed = true;
          errors.push(error);
        }
      }
      if (errors.length > 0) throw errors[0];
    };
    return {
      get: () => value,
      set(next) {
        if (!hasFailed || flaw !== 'stops writing') value = next;
        for (const listener of listeners) due.push([listeners, listener, next]);
        flush();
      },
      subscribe(listener) {
        if (flaw === 'adds first') listeners.add(listener);
        listener(value);
        listeners.add(listener);
        return () => listeners.delete(listener);
      },
      transaction(body) {
        const [before, queued] = [value, due.length];
        depth++;
        try {
          body();
        } catch (error) {
          value = before;
          if (flaw !== 'sends what it undid') due.length = queued;
          if (flaw !== 'stays open') depth--;
          throw error;
        }
        depth--;
        flush();
      },
    };
  };
}
