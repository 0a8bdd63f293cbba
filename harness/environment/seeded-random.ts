import crypto from 'node:crypto';
import { realTimers } from '../base/real-time.js';
import { asHarness } from '../context/running.js';
import type { Callable } from '../faults/failure.js';
import type { Environment } from './environment.js';
import { installRoutes, type Route } from './routes.js';

type Bytes = ArrayBufferView | ArrayBuffer;

function fill(environment: Environment, target: Bytes, offset = 0, size?: number): Bytes {
  const width = (target as Partial<Uint8Array>).BYTES_PER_ELEMENT ?? 1;
  const all = ArrayBuffer.isView(target)
    ? new Uint8Array(target.buffer, target.byteOffset, target.byteLength)
    : new Uint8Array(target);
  const bytes = all.subarray(offset * width, size === undefined ? undefined : (offset + size) * width);
  const { ids } = environment;
  for (let index = 0; index < bytes.length; index++) bytes[index] = ids.next();
  return target;
}

function uuid(environment: Environment): string {
  const bytes = fill(environment, Buffer.alloc(16)) as Buffer;
  bytes[6] = (bytes[6]! & 0x0f) | 0x40;
  bytes[8] = (bytes[8]! & 0x3f) | 0x80;
  return bytes.toString('hex').replace(/^(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-');
}

/** Answers through a callback, if the last argument is one. */
function answering(draw: Route['run']): Route['run'] {
  return (environment, args, original) => {
    const callback = args.at(-1);
    if (typeof callback !== 'function') return draw(environment, args, original);
    return void realTimers.setImmediate(callback as Callable, null, draw(environment, args.slice(0, -1), original));
  };
}

// Node's own function runs first, so that wrong arguments meet its errors.
const bytes: Route['run'] = (environment, args, original) => fill(environment, original(...args) as Bytes);
const { randomFillSync } = crypto;
const filled: Route['run'] = (environment, args) =>
  fill(
    environment,
    asHarness(() => Reflect.apply(randomFillSync, crypto, args) as Bytes),
    ...(args.slice(1) as number[]),
  );
const integer: Route['run'] = ({ ids }, args, original) => {
  original(...args);
  const [min, max] = (args[1] === undefined ? [0, args[0]] : args) as [number, number];
  return min + Math.floor((ids.fraction() + ids.below(2 ** 16) / 2 ** 48) * (max - min));
};

/** Seeds `Math.random`, and the random functions of `crypto`. Gives the functions that undo it. */
export function installSeededRandom(): (() => void)[] {
  const web = Object.getPrototypeOf(crypto.webcrypto) as object;
  const ids: Route[] = [
    { holder: crypto, key: 'randomUUID', run: uuid },
    { holder: crypto, key: 'randomBytes', run: answering(bytes) },
    { holder: crypto, key: 'randomFillSync', run: filled },
    { holder: crypto, key: 'randomFill', run: answering(filled) },
    { holder: crypto, key: 'randomInt', run: answering(integer) },
    { holder: web, key: 'randomUUID', run: uuid },
    { holder: web, key: 'getRandomValues', run: bytes },
  ];
  return [
    ...installRoutes([{ holder: Math, key: 'random', run: ({ draws }) => draws.nextNumber() }], () => true),
    ...installRoutes(ids, ({ simulation }) => simulation.mode.ids === 'seeded'),
  ];
}
