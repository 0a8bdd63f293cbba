import { execFile } from 'node:child_process';
import * as fs from 'node:fs';
import { type AddressInfo, createServer } from 'node:net';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { afterAll, beforeAll, expect, inject, test } from 'vitest';

const WRITES = 'writes outside the temporary directory';

// Each is aimed at a folder or a server of this test: `outside` holds the file "kept", and `inside` may be written.
const CALLS: Record<string, string | undefined> = {
  "fs.writeFileSync(outside + '/new', '')": WRITES,
  "writeFileSync(Buffer.from(outside + '/new'), '')": WRITES,
  "fs.promises.writeFile(pathToFileURL(outside + '/new'), '')": WRITES,
  "promisify(fs.appendFile)(outside + '/kept', 'more')": WRITES,
  "fs.writeFileSync('relative', '')": WRITES,
  "fs.writeFileSync(inside + '/../outside/new', '')": WRITES,
  "fs.mkdirSync(inside + '-sibling')": WRITES,
  "fs.rmSync(outside + '/kept')": WRITES,
  "fs.renameSync(outside + '/kept', inside + '/moved')": WRITES,
  "fs.linkSync(outside + '/kept', inside + '/hard')": WRITES,
  "fs.openSync(outside + '/kept', 'r+')": WRITES,
  "fs.promises.open(outside + '/kept', fs.constants.O_TRUNC)": WRITES,
  "fs.readFileSync(outside + '/kept', { flag: 'w+' })": WRITES,
  "fs.createWriteStream(outside + '/new')": WRITES,
  "fs.symlinkSync(outside, inside + '/folder'), fs.writeFileSync(inside + '/folder/new', '')": WRITES,
  "fs.symlinkSync(outside + '/new', inside + '/dangling'), fs.writeFileSync(inside + '/dangling', '')": WRITES,
  "fs.fchmodSync(fs.openSync(outside + '/kept'), 0o600)": 'changes the attributes of a file',
  "childProcess.execFileSync(process.execPath, ['-e', touch])": 'starts a process',
  "childProcess.spawn(process.execPath, ['-e', touch])": 'starts a process',
  "promisify(childProcess.execFile)(process.execPath, ['-e', touch])": 'starts a process',
  'new Worker(touch, { eval: true })': 'starts a thread',
  "process.kill(process.pid, 'SIGTERM')": 'signals a process',
  "net.connect(port, '127.0.0.1')": 'opens a connection',
  "http.get({ host: '127.0.0.1', port })": 'opens a connection',
  "fetch('http://127.0.0.1:' + port)": 'opens a connection',
  "dgram.createSocket('udp4').bind(0, '127.0.0.1')": 'opens a connection',
  "net.createServer().listen(0, '127.0.0.1')": 'listens for connections',
  "dns.promises.lookup('127.0.0.1')": 'looks up a host',
  "fs.readFileSync(outside + '/kept')": undefined,
  "fs.mkdirSync(inside + '/a/b', { recursive: true }), fs.promises.writeFile(inside + '/a/b/c', '')": undefined,
  "fs.copyFileSync(outside + '/kept', inside + '/copy')": undefined,
  "fs.writeFileSync(os.tmpdir() + '/new', '')": undefined,
};

const folder = fs.mkdtempSync(join(inject('scratch'), 'guard-'));
const [inside, outside] = [join(folder, 'inside'), join(folder, 'outside')];
let connections = 0;
const server = createServer((socket) => (connections++, socket.destroy()));
let outcomes: Record<string, { refused?: string; threw: boolean }>;

beforeAll(async () => {
  for (const each of [inside, outside]) fs.mkdirSync(each);
  fs.writeFileSync(join(outside, 'kept'), 'as it was');
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  const script = `
    ${['fs', 'os', 'net', 'http', 'dgram', 'dns'].map((name) => `import ${name} from 'node:${name}';`).join('\n')}
    import childProcess from 'node:child_process';
    import { writeFileSync } from 'node:fs';
    import { pathToFileURL } from 'node:url';
    import { promisify } from 'node:util';
    import { Worker } from 'node:worker_threads';
    import { installGuard } from '${new URL('../../../harness/guard/install.ts', import.meta.url).href}';
    const [inside, outside, port] = ${JSON.stringify([inside, outside, (server.address() as AddressInfo).port])};
    const touch = 'require("fs").writeFileSync(' + JSON.stringify(outside + '/new') + ', "")';
    const outcomes = {};
    let refused;
    process.chdir(outside);
    installGuard(inside, (deed) => (refused = deed));
    for (const call of ${JSON.stringify(Object.keys(CALLS))}) {
      refused = undefined;
      const threw = await (async () => eval(call))().then(() => false, () => true);
      outcomes[call] = { refused, threw };
    }
    console.log(JSON.stringify(outcomes));`;
  const { stdout } = await promisify(execFile)(process.execPath, ['--import=tsx', '--input-type=module', '-e', script]);
  outcomes = JSON.parse(stdout);
});

afterAll(() => void server.close());

test.for(Object.entries(CALLS))('%s: %s', ([call, refused]) => {
  expect(outcomes[call]).toEqual({ refused, threw: refused !== undefined });
});

test('nothing got through', () => {
  expect(fs.readdirSync(folder)).toEqual(['inside', 'outside']);
  expect(fs.readdirSync(outside)).toEqual(['kept']);
  expect(fs.readFileSync(join(outside, 'kept'), 'utf8')).toBe('as it was');
  expect(connections).toBe(0);
});
