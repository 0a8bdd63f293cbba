import AsyncLock from 'async-lock';
import { Mutex, Semaphore, withTimeout } from 'async-mutex';
import { Sema } from 'async-sema';
import Bottleneck from 'bottleneck';
import fastq from 'fastq';
import pLimit from 'p-limit';
import PQueue from 'p-queue';
import pThrottle from 'p-throttle';
import { limiterTarget } from 'panic-check/targets';
import throat from 'throat';

type Job = () => Promise<string>;

export const asyncLock = limiterTarget(
  'async-lock',
  () => {
    const lock = new AsyncLock();
    return { run: (job) => lock.acquire('key', job) };
  },
  { limit: 1 },
);

export const mutex = limiterTarget(
  'async-mutex Mutex (withTimeout)',
  () => {
    const lock = withTimeout(new Mutex(), 50);
    return { run: (job) => lock.runExclusive(job) };
  },
  { limit: 1 },
);

export const semaphore = limiterTarget('async-mutex Semaphore', ({ limit }) => {
  const slots = new Semaphore(limit);
  return { run: (job) => slots.runExclusive(job) };
});

export const sema = limiterTarget('async-sema', ({ limit }) => {
  const slots = new Sema(limit);
  return {
    run: (job) =>
      slots
        .acquire()
        .then(job)
        .finally(() => slots.release()),
  };
});

export const bottleneck = limiterTarget('bottleneck', ({ limit }) => {
  const limiter = new Bottleneck({ maxConcurrent: limit, minTime: 100 });
  return { run: (job) => limiter.schedule(job) };
});

export const fastQueue = limiterTarget('fastq (promise)', ({ limit }) => {
  const queue = fastq.promise(async (job: Job) => job(), limit);
  return { run: (job) => queue.push(job) };
});

export const limited = limiterTarget('p-limit', ({ limit }) => {
  const limiter = pLimit(limit);
  return { run: (job) => limiter(job) };
});

export const queued = limiterTarget(
  'p-queue (timeout, signal)',
  ({ limit }) => {
    const queue = new PQueue({ concurrency: limit, timeout: 1000 });
    return { run: (job, { signal }) => queue.add(job, { signal }) };
  },
  { abortable: true },
);

export const throttled = limiterTarget(
  'p-throttle',
  () => {
    const run = pThrottle({ limit: 2, interval: 1000 })((job: Job) => job());
    return { run: (job) => run(job) };
  },
  { limit: Infinity },
);

export const throated = limiterTarget('throat', ({ limit }) => {
  const limiter = throat(limit);
  return { run: (job) => limiter(job) };
});
