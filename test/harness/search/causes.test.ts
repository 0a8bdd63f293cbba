import * as fc from 'fast-check';
import { target } from 'panic-check';
import { priorityQueueTarget } from 'panic-check/targets';
import TinyQueue from 'tinyqueue';
import { expect, test } from 'vitest';
import { quickly, small } from '../support.js';

/** For each cause, the operations and sites at which it shows. */
async function causesOf(subject, options) {
  const { violations } = await quickly(subject, options);
  const causes = [...new Set(violations.map(({ cause }) => cause))];
  const placesOf = (cause) => violations.filter((each) => each.cause === cause).map((v) => `${v.operation}@${v.site}`);
  return causes.map((cause) => [...new Set(placesOf(cause))].sort((a, b) => (a < b ? -1 : 1)).join(' '));
}

class Door {
  isBusy = false;
  turns = 0;

  constructor(hooks) {
    this.hooks = hooks;
  }

  turn(by) {
    if (this.isBusy) throw new Error('busy');
    this.isBusy = true;
    this.hooks.before();
    this.hooks.after();
    this.turns += by;
    this.isBusy = false;
  }
}

const door = target('door', (faults) => new Door(faults.methods('hooks', { before() {}, after() {} })))
  .operation('open', [], (subject) => subject.turn(1))
  .operation('shut', [], (subject) => subject.turn(-1));

test.for([
  ['strong', door],
  ['basic', door.guarantee('basic')],
  ['an observer that hides the flag', door.observe(({ turns }) => turns)],
])('one missing finally is one cause, under %s', async ([, subject]) => {
  expect(await causesOf(subject)).toEqual(['open@hooks.after open@hooks.before shut@hooks.after shut@hooks.before']);
});

test('the cause names the function to mend', async () => {
  const heap = priorityQueueTarget('heap', ({ compare }) => new TinyQueue([], compare));
  const { violations } = await quickly(heap, { steps: 20 });
  expect(new Set(violations.map(({ cause }) => cause.split(' ')[0]))).toEqual(
    new Set(['TinyQueue._up', 'TinyQueue._down']),
  );
  expect(violations.length).toBeGreaterThan(2);
});

test('a helper that only passes the fault on does not join the bugs of its callers', async () => {
  function notify({ listener }) {
    listener();
  }
  const subject = target('list', (faults) => ({ items: [0], listener: faults.wrap('listener', () => {}) }))
    .operation('add', [small], (list, value) => (list.items.push(value), notify(list)))
    .operation('drop', [], (list) => (list.items.pop(), notify(list)));
  expect(await causesOf(subject)).toEqual(['add@listener', 'drop@listener']);
});

test('two branches of one function that damage different fields are two causes', async () => {
  function handle(shop, isOrder, faults) {
    shop[isOrder ? 'stock' : 'cash']--;
    faults.point(isOrder ? 'warehouse' : 'bank');
  }
  const subject = target('shop', () => ({ stock: 0, cash: 0 })).operation('handle', [fc.boolean()], handle);
  expect(await causesOf(subject)).toEqual(['handle@bank', 'handle@warehouse']);
});

test('two functions that damage one field in one operation are two causes', async () => {
  function sell(shop, faults) {
    shop.stock--;
    faults.point('till');
  }
  function discard(shop, faults) {
    shop.stock--;
    faults.point('bin');
  }
  const subject = target('shop', () => ({ stock: 0 })).operation('handle', [fc.boolean()], (shop, isSale, faults) =>
    (isSale ? sell : discard)(shop, faults),
  );
  expect(await causesOf(subject)).toEqual(['handle@bin', 'handle@till']);
});

test('one write before calls in two helpers is one cause', async () => {
  const debit = (faults) => faults.point('debit');
  const credit = (faults) => faults.point('credit');
  const subject = target('bank', () => ({ isLocked: false })).operation('transfer', [], (bank, faults) => {
    bank.isLocked = true;
    debit(faults);
    credit(faults);
    bank.isLocked = false;
  });
  expect(await causesOf(subject)).toEqual(['transfer@credit transfer@debit']);
});
