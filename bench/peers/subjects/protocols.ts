import { subject } from '../subject.js';

const CALLS = ['open', 'login', 'select', 'begin', 'lock', 'write', 'flush', 'prepare', 'commit', 'ping'];

/** `commit` is unsafe only after exactly these calls. Any other call starts them again. */
const protocol = (name: string, order: string[]) =>
  subject({
    name,
    kind: 'deep',
    create: (world) => ({ at: 0, calls: 0, commits: 0, send: world.fallible('send', () => {}) }),
    operations: Object.fromEntries(
      // Sorted, so that taking them in turn does not lead to the bug.
      CALLS.toSorted().map((call) => [
        call,
        (session) => {
          if (call === 'commit' && session.at === order.length) session.commits++;
          session.send();
          session.calls++;
          session.at = call === order[session.at] ? session.at + 1 : 0;
        },
      ]),
    ),
    read: ({ at, commits }) => [at, commits],
  });

export const PROTOCOLS = [
  protocol('8 exact steps', CALLS.slice(0, 8)),
  protocol('14 exact steps', [...CALLS.slice(0, 8), 'write', 'write', 'flush', 'lock', 'ping', 'prepare']),
];
