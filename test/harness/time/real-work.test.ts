import { execFile, spawn } from 'node:child_process';
import { pbkdf2 } from 'node:crypto';
import { once } from 'node:events';
import { createServer as createHttpServer } from 'node:http';
import { connect, createServer } from 'node:net';
import { promisify } from 'node:util';
import { expect, onTestFinished, test } from 'vitest';
import { delay, kindsOf } from '../support.js';
import { briefly, counting, expectRightVerdicts } from './support.js';

const kept = { setTimeout, now: Date.now };
const ONCE = { runs: 1, steps: 1 };

function within(milliseconds, promise) {
  let timer;
  const deadline = new Promise((_, reject) => (timer = setTimeout(reject, milliseconds, new Error('timed out'))));
  return Promise.race([promise, deadline]).finally(() => clearTimeout(timer));
}

async function listening(server) {
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void (server.closeAllConnections?.(), server.close()));
  return server.address().port;
}

/** A connection that all subjects share, to a server that answers after a moment or not at all. */
async function sharedClient() {
  const answer = (socket) =>
    socket.on('data', (data) => String(data) === 'ask' && setTimeout(() => socket.write('ok'), 3));
  const socket = connect(await listening(createServer(answer)), '127.0.0.1');
  onTestFinished(() => void socket.destroy());
  await once(socket, 'connect');
  return (text = 'ask') => (socket.write(text), once(socket, 'data'));
}

test('a request to a server is not timed out, however slowly its answer comes', async () => {
  const port = await listening(
    createHttpServer((_, response) => (response.write('o'), setTimeout(() => response.end('k'), 3))),
  );
  const get = async () => (await fetch(`http://127.0.0.1:${port}`, { signal: AbortSignal.timeout(30_000) })).text();
  await expectRightVerdicts((isSound) => counting(get, isSound), ONCE);
});

test('nor is one on a shared connection, which does not stop the clock while it is idle', async () => {
  const ask = await sharedClient();
  const work = async () => {
    await within(30_000, ask());
    await delay(3_600_000);
  };
  expect(await briefly(counting(work), ONCE)).toMatchObject({ status: 'passed', notes: [] });
});

test('a timer fires once its delay has really passed, if no answer comes', async () => {
  const ask = await sharedClient();
  const work = () => expect(within(5, ask('silence') && new Promise(() => {}))).rejects.toThrow('timed out');
  expect((await briefly(counting(work), ONCE)).status).toBe('passed');
});

test('a child process is not timed out', async () => {
  const run = () => within(30_000, promisify(execFile)('true'));
  await expectRightVerdicts((isSound) => counting(run, isSound), ONCE);
});

test('nor is one that all subjects talk to', async () => {
  const child = spawn(process.execPath, ['-e', 'process.on("message", (m) => process.send(m))'], {
    stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
  });
  onTestFinished(() => void child.kill());
  const ask = () => (child.send('ask'), once(child, 'message'));
  await ask();
  await expectRightVerdicts((isSound) => counting(() => within(30_000, ask()), isSound), ONCE);
});

test('nor is work of the thread pool', async () => {
  const hash = () => within(30_000, promisify(pbkdf2)('word', 'salt', 2000, 8, 'sha256'));
  await expectRightVerdicts((isSound) => counting(hash, isSound), ONCE);
});

test('code that kept setTimeout waits in real time, and the clock goes along', async () => {
  const poll = async () => {
    for (const end = Date.now() + 4; Date.now() < end; ) await new Promise((wake) => kept.setTimeout(wake, 2));
  };
  await expectRightVerdicts((isSound) => counting(() => within(1000, poll()), isSound), ONCE);
});

test('code that needs the real clock gets it, with a note', async () => {
  const wait = async () => {
    const began = Reflect.apply(kept.now, Date, []);
    await delay(4);
    if (Date.now() - began > 500) throw new Error('the two clocks disagree');
  };
  const result = await briefly(counting(wait, false), { ...ONCE, now: Date.now() + 3_600_000 });
  expect([kindsOf(result), result.notes]).toEqual([['changed'], [expect.stringContaining('went on in real time')]]);
});

test('an abort ends a check whose subject waits for real', async () => {
  const controller = new AbortController();
  const timers = [];
  const wait = () => (controller.abort(), new Promise((wake) => timers.push(kept.setTimeout(wake, 3_000_000))));
  const { error } = await briefly(counting(wait), { signal: controller.signal, timeout: '1h' });
  timers.forEach(clearTimeout);
  expect(error.code).toBe('interrupted');
});
