import { expect, test } from '@jest/globals';
import { runProgram } from '../../src/io/process.js';
import { builtModule } from '../../src/io/paths.js';
import { csvOf, SAMPLE } from '../trace/support.js';
import { blocksOf, type Reply } from './support/mock-api.js';
import { BLINK, project, snapshot, useMockApi } from './support/project.js';

const mock = useMockApi();
const files = { 'blink.sv': BLINK, 'run.csv': csvOf(SAMPLE), 'notes.csv': 'word\nprivate\n' };
const trace = 'run.csv';
const results = () =>
  mock.api.requests
    .at(-1)!
    .messages.flatMap(blocksOf)
    .filter((block) => block.type === 'tool_result');

test('the answer is grounded in the summary and the design, and sends no source', async () => {
  const { ask, notes } = project(files);
  mock.api.replies = [{ text: 'It waits for \u001b[2Jmemory.' }];
  expect(await ask('Why?', { trace })).toBe('It waits for [2Jmemory.\n');
  const { system } = mock.api.requests[0]!;
  expect(system).toMatch(/- \[dma_util\][^]*- blink \(top\)[^]*events\(part, /);
  expect(system).not.toContain('always_ff');
  expect(notes.at(-1)).toBe('Used 700 input tokens and 50 output tokens in 1 request.');
});

test('a call is shown as a command line that gives the same rows', async () => {
  const { cwd, ask } = project(files);
  const query =
    "WITH reads AS (FROM events WHERE name = 'DMA_READ') SELECT count(*) AS n FROM reads, ports";
  mock.api.replies = [
    { thinking: 'Count.', text: '', calls: [['sql', { query }]] },
    { text: 'Six.' },
  ];
  const [call, answer] = (await ask('How many?', { trace })).split('\n');
  expect(answer).toBe('Six.');
  expect(blocksOf(mock.api.requests[1]!.messages[1])[0]).toEqual({
    type: 'thinking',
    thinking: 'Count.',
    signature: 'signed',
  });
  const line = call!.replace('$ pccx', `"${process.execPath}" "${builtModule('cli/pccx.js')}"`);
  const replayed = await runProgram('sh', ['-c', `${line} --json`], { cwd });
  expect(JSON.parse(replayed.stdout).rows).toEqual([{ n: 6 }]);
  expect(JSON.parse(results()[0]!.content).rows).toEqual([{ n: 6 }]);
});

test('the read-only commands answer as tools', async () => {
  const calls: Reply['calls'] = [
    ['analyze', { only: ['latency_distribution'] }],
    ['show', { name: 'blink' }],
    ['explain', { id: 'ai_trend' }],
    ['fix', { text: 'reg_golden' }],
    ['sql', { query: 'DESCRIBE events' }],
  ];
  mock.api.replies = [{ calls }, { text: 'Done.' }];
  const answer = await project(files).ask('Tell me.', { trace });
  expect(answer).toContain(
    '$ pccx analyze run.csv --only latency_distribution\n$ pccx show blink\n',
  );
  expect(results().map(({ content }) => content)).toEqual(
    ['uca_init', 'RISING', '2402.16363', 'reg_golden_seq', 'BIGINT'].map((text) =>
      expect.stringContaining(text),
    ),
  );
});

test('no tool accepts a proposal, takes a path or writes', async () => {
  const { cwd, ask, proposeOne } = project(files);
  const { id } = await proposeOne();
  const before = snapshot(cwd);
  const calls: Reply['calls'] = [
    ['accept', { id }],
    ['show', { name: 'blink', output: 'blink.svg' }],
    ['analyze', { only: ['roofline'], trace: 'notes.csv' }],
    ['explain', { id: 'roofline', analyzer: 'mine.js' }],
  ];
  mock.api.replies = [{ calls }, { text: 'Done.' }];
  await ask('Accept it.', { trace });
  expect(mock.api.requests.at(-1)!.tools!.map(({ name }) => name)).toEqual([
    'sql',
    'analyze',
    'show',
    'explain',
    'fix',
  ]);
  expect(results().map((result) => result.is_error)).toEqual(calls.map(() => true));
  expect(snapshot(cwd)).toEqual(before);
});

test("SQL reads no file and writes none, not even in the trace's store", async () => {
  const { cwd, pccx, file, ask } = project(files);
  await pccx.trace.convert(trace, { output: 'store' });
  await pccx.analyze('store');
  await pccx.sql(`COPY (SELECT 'private' AS word) TO '${file('store/notes.csv')}'`);
  const before = snapshot(cwd);
  const queries = ['notes.csv', 'store/notes.csv'].flatMap((name) => [
    `FROM '${file(name)}'`,
    `SELECT (SELECT content FROM read_text('${file(name)}'))`,
    `SUMMARIZE '${file(name)}'`,
    `FROM query('FROM ''${file(name)}''')`,
    `COPY events TO '${file(name)}'`,
    `SELECT 1; COPY events TO '${file(name)}'`,
  ]);
  queries.push(
    'DROP VIEW events',
    'FROM duckdb_views',
    "SELECT current_setting('temp_directory')",
    'SELEC',
  );
  const calls = queries.map((query): [string, object] => ['sql', { query }]);
  mock.api.replies = [{ calls: calls.slice(0, 8) }, { calls: calls.slice(8) }, { text: 'Done.' }];
  await ask('Look around.', { trace: 'store' });
  expect(results().map((result) => result.is_error)).toEqual(queries.map(() => true));
  expect(JSON.stringify(mock.api.requests)).not.toContain('private');
  expect(snapshot(cwd)).toEqual(before);
});

test('the turn limit ends a loop, after one turn without tools', async () => {
  mock.api.replies = [{ calls: [['fix', { text: 'reg_golden' }]] }];
  await expect(project().ask('Go on.', { maxTurns: 3 })).rejects.toThrow('no answer after 3 turns');
  expect(mock.api.requests.map((request) => request.tool_choice?.type)).toEqual([
    undefined,
    undefined,
    'none',
  ]);
});

test('the budget ends a loop', async () => {
  mock.api.replies = [{ calls: [['explain', { id: 'roofline' }]], inputTokens: 4000 }];
  await expect(project().ask('Go on.', { budget: 9000 })).rejects.toThrow('Raise --budget');
  expect(mock.api.requests).toHaveLength(2);
});

test('a call that was cut off at max_tokens is not run', async () => {
  mock.api.replies = [{ calls: [['fix', { text: 'reg_golden' }]], stop: 'max_tokens' }];
  await expect(project().ask('Go on.')).rejects.toThrow('cut off');
  expect(mock.api.requests).toHaveLength(1);
});

test('text arrives before the answer ends, and the answer can be stopped', async () => {
  const stop = new AbortController();
  const { copilot } = project(files, stop.signal);
  mock.api.replies = [{ text: 'So far', mishap: 'hang' }];
  const chunks = (await copilot.ask('Why?', { yes: true }))[Symbol.asyncIterator]();
  expect((await chunks.next()).value).toBe('So far');
  stop.abort(new Error('Stopped'));
  await expect(chunks.next()).rejects.toThrow('Stopped');
});

test('earlier turns go before the question, with neither a trace nor a design', async () => {
  mock.api.replies = [{ text: 'Yes.' }];
  await project({ 'pccx.toml': '' }).ask('Sure?', { earlier: ['Why?', 'Memory.'] });
  const { messages, system } = mock.api.requests[0]!;
  expect(messages.map(({ content }) => content)).toEqual(['Why?', 'Memory.', 'Sure?']);
  expect(system).toMatch(/No trace loaded[^]*No design loaded/);
});

test('a description that is cut inside a character still makes a valid request', async () => {
  const { ask } = project({ 'a.sv': `/// ${'x'.repeat(99)}😀\nmodule a; endmodule\n` });
  mock.api.replies = [{ text: 'Fine.' }];
  expect(await ask('Why?')).toBe('Fine.\n');
  expect(mock.api.requests[0]!.system).toContain('x'.repeat(99));
});

test.each<[Reply, string]>([
  [{ thinking: 'Nothing to add.' }, 'without an answer'],
  [{ status: 402 }, 'billing'],
])('the reply %j is an error that says why', async (reply, cause) => {
  mock.api.replies = [reply];
  await expect(project(files).ask('Why?')).rejects.toThrow(cause);
});
