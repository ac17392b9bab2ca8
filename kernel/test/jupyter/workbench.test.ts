import { cpSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { beforeAll, expect, test } from '@jest/globals';
import { tableFromIPC } from 'apache-arrow';
import { VIEW_MIME, WORKBENCH_TARGET } from '../../../schemas/display/channels.js';
import { ViewModel } from '../../../schemas/view-model.js';
import { WorkbenchReply } from '../../../schemas/workbench.js';
import { runProgram } from '../../src/io/process.js';
import { builtModule } from '../../src/io/paths.js';
import { exampleNpu } from '../support/example-npu.js';
import { sharedKernel } from './support/client.js';

const kernel = sharedKernel({
  'my traces/a.csv':
    'core,name,start,duration\n0,DMA_READ,0,100\n1,MAC_COMPUTE,40,20\n1,MAC_COMPUTE,900,30\n',
});
const TRACE = { trace: ['my traces/a.csv'] };

beforeAll(async () => {
  cpSync(path.join(exampleNpu, 'rtl'), path.join(kernel.folder, 'rtl'), { recursive: true });
  await kernel.idle(
    kernel.send('comm_open', { comm_id: 'bench', target_name: WORKBENCH_TARGET, data: {} }),
  );
});

let lastId = 0;
function send(request: object, id = ++lastId) {
  kernel.send('comm_msg', { comm_id: 'bench', data: { ...request, id } });
  return id;
}

async function replyTo(id: number, types = ['done', 'window', 'error']) {
  const { content, buffers } = await kernel.next(
    ({ type, content: { data } = {} }) =>
      type === 'comm_msg' && data.id === id && types.includes(data.type),
  );
  WorkbenchReply.parse(content.data);
  return { ...content.data, buffers };
}

const run = (command: string, options: object, extra = {}) =>
  replyTo(send({ type: 'run', command, options, ...extra }));

async function inShell(line: string) {
  const script = `pccx() { "$0" "$CLI" "$@"; }; ${line}`;
  const env = { CLI: builtModule('cli/pccx.js') };
  return (await runProgram('sh', ['-c', script, process.execPath], { cwd: kernel.folder, env }))
    .stdout;
}

test.each([
  ['show', { name: 'npu_dma', paths: ['rtl'], view: 'block', define: ["A=it's"] }],
  ['trace totals', { ...TRACE, from: -5, to: '50' }],
  ['trace find', { ...TRACE, name: '_' }],
  ['analyze', TRACE],
  ['sql', { ...TRACE, query: `SELECT name, '$HOME "x"' AS text\nFROM events -- all` }],
])('the replay line of %s gives the same data in a shell', async (command, options) => {
  const { replay, json } = await run(command, options, { withData: true });
  expect(JSON.parse(await inShell(`${replay} --json`))).toEqual(JSON.parse(json));
});

test("a stream's pieces are what its replay line prints", async () => {
  const { id, replay } = await run('trace read', TRACE);
  const chunks = kernel.messages.filter(
    ({ content }) => content?.data?.id === id && content.data.type === 'chunk',
  );
  expect(chunks.map(({ content }) => content.data.text).join('')).toBe(await inShell(replay));
});

test('a window holds the visible spans as Arrow, and its replay line gives the same', async () => {
  const tracks = [{ part: 0, name: 'core 1' }];
  const { buffers, replay } = await replyTo(
    send({ type: 'window', viewer: 'v', trace: TRACE, start: 0, stop: 500, pixels: 500, tracks }),
  );
  const rows = tableFromIPC(Uint8Array.from(buffers[0])).toArray();
  const spans = rows.map(({ name, start, stop }) => ({
    name,
    start: Number(start),
    stop: Number(stop),
  }));
  expect(spans).toEqual([{ name: 'MAC_COMPUTE', start: 40, stop: 60 }]);
  expect(JSON.parse(await inShell(`${replay} --json`)).spans).toMatchObject(spans);
});

test('a window on a trace that is not there names the file', async () => {
  const request = {
    type: 'window',
    viewer: 'gone',
    trace: { trace: ['gone.csv'] },
    start: 0,
    stop: 5,
    pixels: 5,
    tracks: [],
  };
  expect((await replyTo(send(request))).message).toContain('gone.csv');
});

test('a command can be cancelled, and cells run meanwhile', async () => {
  const id = send({
    type: 'run',
    command: 'sql',
    options: { query: 'SELECT sum(range) FROM range(1e15::BIGINT)' },
  });
  await kernel.run('%services');
  send({ type: 'cancel' }, id);
  expect(await replyTo(id)).toMatchObject({ type: 'error', message: 'Stopped.' });
});

test("the interface reads the notebook's memory on request, and never changes it", async () => {
  await kernel.run('%pccx trace totals "my traces/a.csv"');
  await run('trace totals', { trace: ['a.csv'] }, { folder: 'my traces' });
  expect((await run('trace totals', {}, { recall: true })).replay).toBe(
    "pccx trace totals 'my traces/a.csv'",
  );
  expect((await run('trace totals', {})).message).toContain('TRACE is missing');
});

test('unsaved text is read in place of its file, with the rest of the design', async () => {
  const file = 'rtl/npu_dma.sv';
  const saved = readFileSync(path.join(kernel.folder, file), 'utf8');
  const line = 'module draft (input npu_pkg::status_t fresh); endmodule';
  const unsaved = { [file]: `${line}\n${saved}` };
  const check = (extra: object) =>
    run('docs check', { paths: ['rtl'] }, { withData: true, ...extra });
  const { json, replay } = await check({ unsaved });
  expect(JSON.parse(json).diagnostics).toContainEqual(
    expect.objectContaining({ file, line: 1, sourceLine: line, column: line.indexOf('fresh') + 1 }),
  );
  expect(json).not.toContain('missing-package');
  expect(replay).toBe('pccx docs check rtl  # after saving');
  expect((await check({})).json).not.toContain('draft');
});

test('a request that makes no sense gets an answer', async () => {
  expect((await replyTo(send({ type: 'run' }))).type).toBe('error');
  expect((await run('nothing', {})).message).toContain('no command "nothing"');
});

test.each([
  'show npu_sequencer rtl',
  'trace timeline "my traces/a.csv"',
  'analyze "my traces/a.csv"',
  'trace totals "my traces/a.csv" --raw',
])(
  '%s saves the same outputs and valid models each time, with fallbacks and no absolute path',
  async (line) => {
    const { bundles, stdout, stderr } = await kernel.run(`%pccx ${line}`);
    expect(await kernel.run(`%pccx ${line}`)).toMatchObject({ bundles, stdout, stderr });
    for (const bundle of bundles) {
      ViewModel.parse(bundle[VIEW_MIME]);
      expect(bundle['text/html'] ?? bundle['image/svg+xml']).toBeDefined();
    }
    expect(JSON.stringify(bundles)).not.toContain(process.env.PCCX_TEST_SCRATCH);
  },
);

test('a service runs until its request is cancelled', async () => {
  const id = send({ type: 'run', command: 'lab', options: { noBrowser: true }, withData: true });
  const { url } = JSON.parse((await replyTo(id, ['started', 'error'])).json);
  const version = new URL('/api', url);
  expect((await fetch(version)).ok).toBe(true);
  send({ type: 'cancel' }, id);
  await replyTo(id);
  await expect(fetch(version)).rejects.toThrow();
}, 240_000);

test('%pccx lab shows its address without the token, in any form', async () => {
  const { messages } = await kernel.run('%pccx lab --no-browser');
  const asValue = await kernel.run(
    'const lab = %pccx lab --no-browser\nJSON.stringify(lab.status)',
  );
  await kernel.run('%stop');
  for (const shown of [messages, asValue.messages]) {
    expect(JSON.stringify(shown)).toMatch(/http:\/\/127\.0\.0\.1:\d+\/lab/);
    expect(JSON.stringify(shown)).not.toMatch(/token=/);
  }
}, 240_000);
