// Random calls of node:fs. Every path, link and descriptor stays within `root`.
import fs from 'node:fs';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { pathToFileURL } from 'node:url';

const NAMES = ['a', 'a', 'b', 'd', 'd/x', 'd/e', 'empty', 'new', 'new', 'new/deep', 'to-a', 'to-d', 'to-d/x', 'broken'];
// No string or whole number, which could be taken for a file of someone else's.
const BAD = [undefined, null, true, {}, [], 1.5, Number.NaN, 'a\0'];
const NOT_OPEN = 2 ** 30;
const HANDLE_METHODS = {
  fchmod: 'chmod',
  fchown: 'chown',
  fdatasync: 'datasync',
  fstat: 'stat',
  fsync: 'sync',
  ftruncate: 'truncate',
  futimes: 'utimes',
};

/** Gives a function that draws the next call, as `{ name, args, run }`. `open` holds the `fd` and the `handle`. */
export function randomCalls(random, root, open) {
  const pick = (...choices) => choices[random(choices.length)];
  const text = () => `${root}/${pick(...NAMES)}${random(5) ? '' : pick('/', '/', '/.', '//')}`;
  const path = () => pick(String, String, String, String, (name) => Buffer.from(name), pathToFileURL)(text());
  const buffer = () =>
    pick(Buffer.from('abcdef'), Buffer.alloc(0), new Uint16Array([1, 2]), new DataView(new ArrayBuffer(3)));
  const data = () => pick('text', 'é', '', '6869', buffer(), buffer());
  const encoding = () => pick('utf8', 'hex', 'latin1', 'buffer', 'unknown');
  const flag = () => pick('r', 'r+', 'w', 'w+', 'wx', 'a', 'a+', fs.constants.O_RDWR);
  const mode = () => pick(0o700, 0o755, '750');
  const position = () => pick(null, 0, 2, 20, -1, 1n, -2);
  const time = () => pick(1, 2.5, '3', new Date(4000));
  const yes = () => pick(true, true, true, false, 1);
  const signal = () => pick(AbortSignal.abort(), new AbortController().signal);
  const owner = () => [pick(-1, process.getuid()), process.getgid()];
  const some = (makers) =>
    Object.fromEntries(Object.entries(makers).flatMap(([key, make]) => (random(2) ? [[key, make()]] : [])));
  const maybe = (...args) => args.slice(0, random(3) ? args.length : random(args.length));
  const range = () =>
    pick(maybe(pick(0, 1, null), pick(0, 2, 9), position()), [some({ offset: () => 1, length: () => 2, position })]);
  const filter = () =>
    pick(
      () => ({}),
      () => null,
      (from) => !from.endsWith('x'),
      async () => 1,
    );

  const stat = () => maybe(some({ bigint: yes, throwIfNoEntry: () => false }));
  const reading = () => maybe(pick(encoding(), some({ encoding, flag }), some({ encoding, signal })));
  const writing = () => [
    data(),
    ...maybe(pick(encoding(), some({ encoding, flag, mode }), some({ flush: yes, signal }))),
  ];
  const onPaths = {
    access: () => maybe(pick(0, 2, 9)),
    appendFile: writing,
    chmod: () => [mode()],
    chown: owner,
    copyFile: () => [path(), ...maybe(pick(0, 1))],
    // Node looks at both paths at once, so with two bad ones either error may come first.
    cp: () => [
      `${root}/${pick('new', 'new', 'a', 'empty', 'to-d')}`,
      some({ recursive: yes, force: yes, errorOnExist: yes, preserveTimestamps: yes, filter }),
    ],
    exists: () => [],
    lchown: owner,
    link: () => [path()],
    lstat: stat,
    lutimes: () => [time(), time()],
    mkdir: () => maybe(pick(mode(), some({ recursive: yes, mode }))),
    mkdtemp: () => maybe(pick('utf8', 'buffer')),
    open: () => maybe(flag(), mode()),
    opendir: () => maybe(some({ bufferSize: () => 1 })),
    readdir: () => maybe(some({ recursive: yes, withFileTypes: yes })),
    readFile: reading,
    readlink: () => maybe(pick('utf8', 'buffer')),
    realpath: () => maybe(pick('utf8', 'buffer')),
    rename: () => [path()],
    rm: () => maybe(some({ recursive: yes, force: yes })),
    rmdir: () => maybe(some({ recursive: yes })),
    stat,
    statfs: () => [],
    truncate: () => maybe(pick(0, 2, 20, -1)),
    unlink: () => [],
    utimes: () => [time(), time()],
    writeFile: writing,
  };
  const onDescriptors = {
    appendFile: writing,
    fchmod: () => [mode()],
    fchown: owner,
    fdatasync: () => [],
    fstat: stat,
    fsync: () => [],
    ftruncate: onPaths.truncate,
    futimes: onPaths.utimes,
    read: () => pick([buffer(), ...range()], [buffer(), 0, 2, position()], maybe(some({ buffer, position }))),
    readFile: reading,
    readv: () => [maybe(buffer(), buffer()), ...maybe(position())],
    write: () => pick([buffer(), ...range()], [data(), ...maybe(position(), encoding())]),
    writeFile: writing,
    writev: () => [maybe(buffer(), buffer()), ...maybe(position())],
  };

  function spoil(args) {
    if (random(8)) return args;
    return args.with(random(args.length), pick(...BAD));
  }

  function inSomeForm(name, args) {
    const form = pick('sync', 'callback', 'promise');
    const native = name === 'realpath' && form !== 'promise' && random(2) === 0;
    const found = form === 'promise' ? fs.promises[name] : fs[form === 'sync' ? `${name}Sync` : name];
    const fn = native ? found.native : found;
    if (fn === undefined) return inSomeForm(name, args);
    const run = () => (form === 'callback' ? calledBack(fn, args) : fn(...args));
    return { name: `${form} ${name}${native ? '.native' : ''}`, args, run };
  }

  function onPath() {
    const name = pick(...Object.keys(onPaths));
    // Node takes a descriptor for a name in `realpath`, and crashes on a Buffer in a recursive `readdir`.
    const file = name === 'readdir' ? text() : random(30) || name === 'realpath' ? path() : pick(open.fd, open.handle);
    return inSomeForm(name, spoil([file, ...onPaths[name]()]));
  }

  function onDescriptor() {
    const name = pick(...Object.keys(onDescriptors));
    const file = pick(open.fd, open.fd, open.fd, open.fd, open.handle, pick(NOT_OPEN, path()));
    return inSomeForm(name, spoil([file, ...onDescriptors[name]()]));
  }

  function onHandle() {
    const { handle } = open;
    const name = pick(...Object.keys(onDescriptors));
    const method = HANDLE_METHODS[name] ?? name;
    const sound = onDescriptors[name]();
    // Node 20 aborts the process on a bad length there.
    const args = name === 'read' ? sound : spoil([handle, ...sound]).slice(1);
    const call = () => handle[method](...args);
    if (random(12)) return { name: `handle.${method}`, args: [handle, ...args], run: call };
    const close = () => handle.close();
    const order = pick([call, close], [close, call]);
    const run = () => Promise.allSettled(order.map((start) => start()));
    return { name: `handle.${method} ${order[0] === call ? 'before' : 'after'} close`, args: [handle, ...args], run };
  }

  function streaming() {
    const chunks = [data(), 'more'].filter((chunk) => typeof chunk === 'string' || Buffer.isBuffer(chunk));
    const [name, args, use] = pick(
      [
        'createReadStream',
        [path(), some({ start: () => 1, end: () => 2, highWaterMark: () => 2 })],
        (stream) => closing(stream, stream.toArray()),
      ],
      [
        'createWriteStream',
        [path(), some({ flags: flag, start: () => 1, flush: yes })],
        (stream) => closing(stream, pipeline(Readable.from(chunks), stream)),
      ],
      ['openAsBlob', [`${root}/${pick('a', 'd/x', 'new')}`], (blob) => readBlob(blob, root)],
    );
    if (random(4)) return { name, args, run: () => use(fs[name](...args)) };
    return { name: 'writeFile of chunks', args, run: () => fs.promises.writeFile(args[0], chunks) };
  }

  const symlink = () => inSomeForm('symlink', [pick('a', 'x', 'missing', 'new'), path()]);
  return () =>
    pick(
      onPath,
      onPath,
      onPath,
      onPath,
      onPath,
      onDescriptor,
      onDescriptor,
      onHandle,
      onHandle,
      pick(streaming, streaming, symlink),
    )();
}

/** All that the callback is given. It throws at once if the call does. */
function calledBack(fn, args) {
  let settle;
  const values = new Promise((resolve) => (settle = resolve));
  fn(...args, (...given) => settle({ given }));
  return values;
}

async function readBlob(opening, root) {
  const blob = await opening;
  fs.statSync(`${root}/a`, { throwIfNoEntry: false });
  return blob.text();
}

function closing(stream, work) {
  const closed = new Promise((resolve) => stream.on('close', resolve));
  return work.finally(() => closed);
}
