import { target } from 'panic-check';

export const ORDER = ['open', 'login', 'select', 'begin', 'lock', 'write'];

/** Sound but for `commit`, which goes wrong only after the whole of ORDER. Any other call starts that again. */
export const SESSION = `(send) => ({
  send, order: ${JSON.stringify(ORDER)}, at: 0, commits: 0, calls: 0, lastId: '',
  do(name) {
    if (name === 'commit' && this.at === this.order.length) this.commits++;
    this.send(name);
    [this.calls, this.lastId] = [this.calls + 1, crypto.randomUUID()];
    this.at = name === this.order[this.at] ? this.at + 1 : 0;
  },
})`;

/** Sorted, so that taking them in turn does not lead to the bug. */
export const NAMES = [...ORDER, 'commit', 'ping'].sort();

export const protocol = (create) =>
  NAMES.reduce(
    (spec, name) => spec.operation(name, [], (session) => session.do(name)),
    target('protocol', (faults) => create(faults.wrap('send', () => {}))),
  );
