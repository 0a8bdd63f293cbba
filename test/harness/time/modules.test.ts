import { expect, test } from 'vitest';
import { delay, kindsOf } from '../support.js';
import { briefly, counting, expectRightVerdicts } from './support.js';

test('a module may share one interval among its users, and has it afterwards too', async () => {
  const waiting = [];
  let ticker;
  const nextTick = (period) => {
    ticker ??= setInterval(() => waiting.splice(0).forEach((wake) => wake()), period);
    return new Promise((wake) => waiting.push(wake));
  };
  await expectRightVerdicts((isSound) => counting(() => nextTick(200), isSound));
  await nextTick();
  clearInterval(ticker);
});

test('a module may share a timer that one subject starts and the next waits for', async () => {
  const waiting = [];
  let timer;
  const enqueue = (work) => {
    waiting.push(work);
    timer ??= setTimeout(() => ((timer = undefined), waiting.splice(0).forEach((each) => each())), 60_000).unref();
  };
  await expectRightVerdicts((isSound) => counting(() => new Promise(enqueue).then(() => enqueue(() => {})), isSound));
});

test('the pollers of earlier subjects do not run in later ones', async () => {
  let [newest, strays] = [0, 0];
  const create = () => {
    const number = ++newest;
    setInterval(() => (strays += number < newest - 1), 1000);
  };
  expect((await briefly(counting(() => delay(5000), true, create))).status).toBe('passed');
  expect(strays).toBe(0);
});

test('a module may remember when its next turn is', async () => {
  let next = 0;
  const throttled = () => delay((next = Math.max(next, Date.now()) + 10_000) - Date.now());
  const result = await briefly(counting(throttled), { runs: 10 });
  expect(result).toMatchObject({ status: 'passed', notes: [expect.stringContaining('A module remembers the time')] });
  expect(kindsOf(await briefly(counting(throttled, false)))).toEqual(['changed']);
});

test('a module may remember a time that only a failure reaches', async () => {
  let latest = 0;
  const stamp = () => {
    if (Date.now() < latest) throw new Error('the clock went backwards');
    latest = Date.now();
  };
  const retrying = async (_, faults) => {
    stamp();
    await faults
      .wrap('send', async () => {}, { as: 'rejection' })()
      .catch(() => delay(60_000));
    stamp();
  };
  const result = await briefly(counting(retrying));
  expect(result).toMatchObject({ status: 'passed', notes: [expect.stringContaining('A module remembers the time')] });
});

test('damage to a module is still found in a subject that waits', async () => {
  let isBusy = false;
  const exclusive = async (_, faults) => {
    if (isBusy) throw new Error('busy');
    isBusy = true;
    await delay(1000);
    faults.point('body');
    isBusy = false;
  };
  expect(kindsOf(await briefly(counting(exclusive)))).toEqual(['contaminated']);
});
