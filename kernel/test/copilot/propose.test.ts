import { writeFileSync } from 'node:fs';
import { expect, test } from '@jest/globals';
import { draftAll, type Reply } from './support/mock-api.js';
import { BLINK, project, snapshot, useMockApi, WIRE } from './support/project.js';

const mock = useMockApi();
const two = () => project({ 'blink.sv': BLINK, 'through.sv': WIRE });
const AT_ONCE = { 'retry-after-ms': '1' };

function draft(fields: object) {
  mock.api.replies = [
    { text: JSON.stringify({ description: '', parameters: [], ports: [], fsms: [], ...fields }) },
  ];
}

test('a proposal is a diff in the queue, and neither the project nor its design changes', async () => {
  const { cwd, pccx, copilot, proposeOne } = project();
  const before = snapshot(cwd);
  const proposal = await proposeOne();
  expect(proposal.diff).toContain('+/// \\port led All about led.');
  expect((await copilot.list()).proposals).toEqual([proposal]);
  expect(snapshot(cwd)).toEqual(before);
  expect(JSON.stringify(await pccx.design())).not.toContain('All about');
});

test('the estimate comes first and the usage after', async () => {
  const { notes, propose } = project();
  mock.api.replies = [(request) => (notes.push('sent'), draftAll(request))];
  expect((await propose()).usage).toEqual({ inputTokens: 700, outputTokens: 50, requests: 1 });
  expect(notes).toEqual([expect.stringMatching(/^1 module to send and 0 cached: about/), 'sent']);
});

test('a huge module is cut to about 5,000 tokens, and says what is left', async () => {
  const ports = Array.from({ length: 300 }, (_, index) => `input logic [7:0] port_${index}`);
  const source = `module big (\n${ports.join(',\n')});\n${'initial $display("a line");\n'.repeat(900)}endmodule\n`;
  const { estimate, diagnostics } = await project({ 'big.sv': source }).propose({ dryRun: true });
  expect(estimate.inputTokens + estimate.outputTokens).toBeLessThanOrEqual(5000);
  expect(diagnostics[0]?.message).toContain('261 items did not fit');
});

test('ports, parameters and states that do not exist are flagged', async () => {
  draft({
    description:
      "Blinks `led` until `enable` falls, for max_count of `Period` cycles from `8'hFF`.",
    parameters: [{ name: 'Width', description: 'Bits.' }],
    ports: [{ name: 'rst', description: 'Reset.' }],
    fsms: [{ name: 'phase', description: 'Leaves `DARK`.', states: ['DARK', 'IDLE'] }],
  });
  const { flags, diff } = await project().proposeOne();
  expect(flags.map((flag) => /"(\w+)"/.exec(flag)?.[1])).toEqual([
    'Width',
    'rst',
    'IDLE',
    'enable',
    'max_count',
  ]);
  expect(diff).not.toMatch(/Bits|Reset/);
});

test('reformatting costs nothing', async () => {
  const { file, copilot, propose } = project();
  await propose();
  writeFileSync(
    file('blink.sv'),
    BLINK.replaceAll('  ', '\t').replaceAll('\n', '\r\n\r\n').replaceAll(' == ', '=='),
  );
  const { cached, proposals } = await propose();
  expect([cached, mock.api.requests.length]).toEqual([1, 1]);
  expect((await copilot.list()).proposals).toEqual(proposals);
});

test.each([
  ['code', BLINK.replace('== LIT', '!= DARK'), {}],
  ['prose', BLINK.replace('  assign', '  // Drives a red LED.\n  assign'), {}],
  ['model', BLINK, { model: 'claude-haiku-5-5' }],
  ['language', BLINK, { language: 'ko' }],
])('a change of %s is drafted anew', async (_, source, options) => {
  const { file, propose } = project();
  await propose();
  writeFileSync(file('blink.sv'), source);
  await propose(options);
  expect(mock.api.requests).toHaveLength(2);
});

test('the budget limits the answer, and stops the run with what is done kept', async () => {
  const { proposals, diagnostics } = await two().propose({ budget: 1600 });
  expect(mock.api.requests).toHaveLength(1);
  expect(mock.api.requests[0]!.max_tokens).toBeLessThan(1000);
  expect(proposals.map(({ module }) => module)).toEqual(['blink']);
  expect(diagnostics).toMatchObject([{ code: 'over-budget', file: 'through.sv' }]);
});

test('after a 429 it waits as long as it is told to', async () => {
  mock.api.replies = [{ status: 429, headers: { 'retry-after': '1' } }, draftAll];
  expect((await project().propose()).proposals).toHaveLength(1);
  expect(mock.api.times[1]! - mock.api.times[0]!).toBeGreaterThan(950);
});

test.each<[string, Reply, RegExp, number]>([
  ['a 401', { status: 401 }, /401.*Check ANTHROPIC_API_KEY.*Not sent: 1 other module/, 1],
  ['a lasting 429', { status: 429, headers: AT_ONCE }, /rate limit/, 3],
  ['a lasting 529', { status: 529, headers: AT_ONCE }, /overloaded/, 3],
  ['a reset stream', { text: '{"desc', mishap: 'reset' }, /broke off/, 1],
  ['a stream that ends early', { text: '{"desc', mishap: 'end' }, /broke off/, 1],
  ['an error event', { text: '{"desc', mishap: 'overloaded' }, /broke off \(Overloaded\)/, 1],
])('%s ends the run', async (_, reply, message, requests) => {
  mock.api.replies = [reply];
  const { proposals, diagnostics } = await two().propose();
  expect(proposals).toEqual([]);
  expect(diagnostics).toMatchObject([
    { severity: 'error', message: expect.stringMatching(message) },
  ]);
  expect(mock.api.requests).toHaveLength(requests);
});

test.each<[string, Reply, RegExp]>([
  ['a refusal', { stop: 'refusal' }, /declined/],
  ['max_tokens', { text: '{"description": "Bl', stop: 'max_tokens' }, /cut off/],
  ['an answer of another form', { text: '{"summary": 1}' }, /not in the form/],
])('%s fails one module, is counted, and is not cached', async (_, reply, message) => {
  const { propose } = two();
  mock.api.replies = [reply, draftAll];
  const { proposals, diagnostics, usage } = await propose();
  expect(proposals.map(({ module }) => module)).toEqual(['through']);
  expect(diagnostics[0]?.message).toMatch(message);
  expect(usage.inputTokens).toBe(1400);
  expect(await propose()).toMatchObject({ cached: 1, diagnostics: [] });
});
