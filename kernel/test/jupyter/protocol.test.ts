import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, test } from '@jest/globals';
import { builtModule } from '../../src/io/paths.js';
import { runProgram } from '../../src/io/process.js';
import { scratchFolder } from '../support/index.js';
import { KernelClient, sharedKernel } from './support/client.js';
import { BLINKER } from './support/designs.js';

const largeDesign = Array.from({ length: 400 }, (_, file) => [
  `large/${file}.sv`,
  Array.from({ length: 40 }, (_, index) => BLINKER.replace('blinker', `m${file}_${index}`)).join(
    '',
  ),
]);
const kernel = sharedKernel(Object.fromEntries(largeDesign));
const ENDLESS_QUERY = 'SELECT count(*) FROM range(1000000000000) t(n) WHERE hash(n) = 1';

describe('execute', () => {
  test('a silent cell runs, shows nothing and is not counted', async () => {
    const before = (await kernel.run('')).reply.execution_count;
    const { messages, reply } = await kernel.run("const quiet = 1; console.log('x'); quiet", {
      silent: true,
    });
    expect(messages.map(({ type }) => type)).toEqual(['status', 'status']);
    expect(reply.execution_count).toBe(before);
    expect(await kernel.value('quiet')).toBe('1');
  });

  test('a cell without store_history is shown but not remembered', async () => {
    await kernel.run("'kept'");
    expect((await kernel.run("'forgotten'", { store_history: false })).text).toBe("'forgotten'");
    const { history } = await kernel.request('history_request', {
      hist_access_type: 'tail',
      n: 1,
      output: true,
    });
    expect(history[0][2]).toEqual(["'kept'", "'kept'"]);
  });

  test.each([
    [true, 'aborted'],
    [false, 'ok'],
  ])('with stop_on_error %s, a cell queued behind a failure is %s', async (stop, status) => {
    const failing = kernel.begin("await input(); throw new Error('stop');", {
      stop_on_error: stop,
      allow_stdin: true,
    });
    const queued = kernel.begin('1');
    await kernel.next(({ parent, type }) => parent === failing && type === 'input_request');
    kernel.send('input_reply', { value: '' }, { channel: 'stdin' });
    expect((await kernel.reply(queued)).status).toBe(status);
    expect(await kernel.value('2')).toBe('2');
  });

  test('each user expression has its own value or error', async () => {
    const { reply } = await kernel.run('const lanes = 4;', {
      user_expressions: { good: 'lanes * 2', bad: 'absent' },
    });
    expect(reply.user_expressions).toMatchObject({
      good: { status: 'ok', data: { 'text/plain': '8' } },
      bad: { status: 'error' },
    });
  });
});

describe('a bundle that a cell makes', () => {
  test('carries bytes as base64, and JSON unpacked', async () => {
    const { bundles } = await kernel.run(
      "display({ 'image/png': Uint8Array.of(1, 2, 3), 'application/json': { a: 1 } }, { raw: true });",
    );
    expect(bundles).toEqual([{ 'image/png': 'AQID', 'application/json': { a: 1 } }]);
  });

  test('has plain text as a result, also when it comes late', async () => {
    const { bundles } = await kernel.run(
      "({ [Symbol.for('Jupyter.display')]: async () => ({ 'text/html': '<b>late</b>' }) })",
    );
    expect(Object.keys(bundles[0])).toEqual(['text/plain', 'text/html']);
  });

  test.each(["'text'", "{ 'text/html': 5 }"])(
    '%s, which no notebook may hold, is refused',
    async (bundle) => {
      expect((await kernel.attempt(`display(${bundle}, { raw: true })`)).error).toContain(
        'MIME bundle',
      );
    },
  );
});

describe('stdin', () => {
  test('input() asks the front end', async () => {
    const id = kernel.begin("await input('Key? ', { password: true })", { allow_stdin: true });
    const request = await kernel.next(
      ({ parent, type }) => parent === id && type === 'input_request',
    );
    expect(request.content).toEqual({ prompt: 'Key? ', password: true });
    kernel.send('input_reply', { value: '한글' }, { channel: 'stdin' });
    expect((await kernel.finish(id)).text).toBe("'한글'");
  });

  test('input() fails at once where the front end cannot ask', async () => {
    expect((await kernel.attempt('await input()', { allow_stdin: false })).error).toContain(
      'front end',
    );
  });
});

describe('comms', () => {
  test('carry binary buffers both ways, and are listed while open', async () => {
    await kernel.run(
      "comms.register('mirror', (comm) => { comm.onMessage = ({ data, buffers }) => comm.send(data, buffers.map((each) => each.reverse())); });",
    );
    kernel.send('comm_open', { comm_id: 'c1', target_name: 'mirror', data: {} });
    const id = kernel.send(
      'comm_msg',
      { comm_id: 'c1', data: { n: 1 } },
      { buffers: [[0, 1, 255]] },
    );
    const echo = await kernel.next(({ parent, type }) => parent === id && type === 'comm_msg');
    expect([echo.content.data, echo.buffers]).toEqual([{ n: 1 }, [[255, 1, 0]]]);
    const listed = async (target: string) =>
      (await kernel.request('comm_info_request', { target_name: target })).comms;
    expect([await listed('mirror'), await listed('other')]).toEqual([
      { c1: { target_name: 'mirror' } },
      {},
    ]);
    kernel.send('comm_close', { comm_id: 'c1', data: {} });
    expect(await listed('mirror')).toEqual({});
  });

  test('what a handler prints belongs to its message', async () => {
    await kernel.run("comms.register('loud', () => console.log('opened'));");
    const id = kernel.send('comm_open', { comm_id: 'c3', target_name: 'loud', data: {} });
    const { parent } = await kernel.next(({ content }) => content?.text === 'opened\n');
    expect(parent).toBe(id);
  });

  test('one to an unknown target is closed', async () => {
    const id = kernel.send('comm_open', { comm_id: 'c2', target_name: 'nobody', data: {} });
    expect(
      (await kernel.next(({ parent, type }) => parent === id && type === 'comm_close')).content
        .comm_id,
    ).toBe('c2');
  });

  test('a cell can open one', async () => {
    const { messages } = await kernel.run(
      "const opened = comms.open('panel', { a: 1 }, [Uint8Array.of(7)]);",
    );
    expect(messages.find(({ type }) => type === 'comm_open')).toMatchObject({
      content: { target_name: 'panel' },
      buffers: [[7]],
    });
  });
});

describe('bad messages', () => {
  test('one with a wrong signature is dropped', async () => {
    const forged = kernel.send('execute_request', { code: 'const forged = 1;' }, { key: 'wrong' });
    expect((await kernel.attempt('forged')).error).toContain("Cannot find name 'forged'");
    expect(kernel.messages.filter(({ parent }) => parent === forged)).toEqual([]);
  });

  test.each([
    ['execute_request', { code: 3 }],
    ['debug_request', {}],
  ])('%s with %j gets an error reply', async (type, content) => {
    expect(await kernel.request(type, content)).toMatchObject({
      status: 'error',
      ename: 'BadRequest',
    });
  });

  test('the reply to a malformed cell has the execution count', async () => {
    const { execution_count } = (await kernel.run('')).reply;
    expect(await kernel.request('execute_request', {})).toMatchObject({ execution_count });
  });
});

describe('interrupt', () => {
  test.each([
    ['a busy loop', 'while (true) {}'],
    ['a loop after an await', 'await (async () => { await 0; for (;;); })();'],
    ['a loop that catches', 'do { try { for (;;); } catch {} } while (true);'],
    ['a loop of awaits', 'for (;;) await 0;'],
    ['a loop that prints', "for (;;) console.log('more');"],
    ['a pending await', 'await new Promise(() => {});'],
    ['a prompt', 'await input();'],
    ['a regular expression', "/(a+)+$/.test('a'.repeat(60) + '!');"],
    ['a regular expression after an await', "await 0; /(a+)+$/.test('a'.repeat(60) + '!');"],
    ['a query', `await pccx.query('${ENDLESS_QUERY}');`],
    ['an ingest', '%pccx ingest large --no-cache'],
  ])('stops %s and keeps the variables', async (name, code) => {
    const id = kernel.begin(`const survivor = '${name}'; console.log('started');\n${code}`, {
      allow_stdin: true,
    });
    const next = kernel.begin('survivor');
    await kernel.printed(id, 'started');
    await sleep(200);
    await kernel.interrupt();
    expect((await kernel.reply(id)).ename).toBe('Interrupted');
    expect((await kernel.finish(next)).text).toBe(`'${name}'`);
  });

  test('an interrupted cell does not go on when what it awaited settles', async () => {
    const id = kernel.begin(
      "let wake: () => void; let woke = false;\n{ await new Promise<void>((done) => { wake = done; console.log('started'); }); woke = true; }",
    );
    await kernel.printed(id, 'started');
    await kernel.interrupt();
    const { text, stderr } = await kernel.run('wake(); await new Promise(setImmediate); woke');
    expect([text, stderr]).toEqual(['false', '']);
  });

  test('a paused generator outlives an interrupt', async () => {
    await kernel.run(
      'const ids = (function* () { for (let id = 0; ; id++) yield id; })(); ids.next();',
    );
    await kernel.interrupt();
    expect(await kernel.value('ids.next().value')).toBe('1');
  });

  test('the heartbeat and the control channel answer during a busy loop', async () => {
    const id = kernel.begin("console.log('started'); for (;;);");
    await kernel.printed(id, 'started');
    kernel.send('ping', {}, { channel: 'hb' });
    await kernel.next(({ channel }) => channel === 'hb');
    expect((await kernel.request('kernel_info_request', {}, 'control')).protocol_version).toBe(
      '5.3',
    );
    await kernel.interrupt();
    expect((await kernel.reply(id)).ename).toBe('Interrupted');
  });
});

describe('the end', () => {
  /** An orphan stays a zombie in a container without an init process. */
  function isRunning(pid: number) {
    try {
      process.kill(pid, 0);
      return !(existsSync('/proc') && /\) Z /.test(readFileSync(`/proc/${pid}/stat`, 'utf8')));
    } catch {
      return false;
    }
  }

  /** The connection file is the client's. */
  const filesIn = (folder: string) => readdirSync(folder).filter((name) => !name.endsWith('.json'));

  async function busyKernel() {
    const temporary = scratchFolder();
    const client = await new KernelClient().start({}, { TMPDIR: temporary });
    await client.run('%pccx trace generate --tiles 10 -o small.pccx');
    const id = client.begin(`%%sql --trace small.pccx --no-cache\n${ENDLESS_QUERY}`);
    await client.next(
      ({ parent, content }) => parent === id && content.data?.['text/plain'] === 'Querying...',
    );
    expect(filesIn(temporary)).not.toEqual([]);
    return { client, temporary };
  }

  test('shutdown is answered during a query, once no temporary file is left', async () => {
    const { client, temporary } = await busyKernel();
    expect(await client.request('shutdown_request', { restart: true }, 'control')).toEqual({
      status: 'ok',
      restart: true,
    });
    expect(filesIn(temporary)).toEqual([]);
    expect((await client.next(({ channel }) => channel === 'exit')).status).toBe(0);
  });

  test('the kernel exits when its parent is killed, and leaves no temporary file', async () => {
    const { client, temporary } = await busyKernel();
    client.bridge.kill('SIGKILL');
    await once(client.bridge, 'exit');
    while (isRunning(client.pid)) await sleep(50);
    expect(filesIn(temporary)).toEqual([]);
  });

  test('a wrong connection file gets one plain message', async () => {
    const cwd = scratchFolder({ 'empty.json': '' });
    const { status, stderr } = await runProgram(
      process.execPath,
      [builtModule('jupyter/main.js'), 'empty.json'],
      { cwd },
    );
    expect(status).toBe(1);
    expect(stderr).toMatch(/^pccx kernel: empty.json: not a Jupyter connection file .*\n$/);
  });
});
