import { expect, test } from '@jest/globals';
import { pccx } from '../support/index.js';
import { DUMMY_KEY, MockApi } from './support/mock-api.js';
import { BLINK, project, snapshot, useMockApi } from './support/project.js';

const mock = useMockApi();

test('nothing is sent without consent, and the refusal says what would be', async () => {
  const { propose, ask } = project();
  await expect(propose({ yes: false })).rejects.toThrow(
    /Nothing was sent[^]*source of each module[^]*--agree/,
  );
  await expect(ask('Why?', { yes: false })).rejects.toThrow('Nothing was sent');
  expect(mock.api.requests).toEqual([]);
});

test('a dry run needs no key and shows the very request that is sent later', async () => {
  const { propose } = project();
  delete process.env.ANTHROPIC_API_KEY;
  const { requests } = await propose({ dryRun: true });
  await expect(propose()).rejects.toThrow('Set ANTHROPIC_API_KEY');
  expect(mock.api.requests).toEqual([]);
  process.env.ANTHROPIC_API_KEY = DUMMY_KEY;
  await propose();
  expect(mock.api.requests).toEqual([{ ...requests[0], stream: true }]);
});

test('consent is kept outside the project, for that project alone, until it is revoked', async () => {
  const { cwd, copilot, propose } = project();
  const before = snapshot(cwd);
  await copilot.consent({ agree: true });
  expect(snapshot(cwd)).toEqual(before);
  await expect(project().propose({ yes: false })).rejects.toThrow('Nothing was sent');
  expect((await propose({ yes: false })).proposals).toHaveLength(1);
  expect((await copilot.consent({ revoke: true })).hasConsent).toBe(false);
});

test('the flag agrees for one run only', async () => {
  const { copilot, propose } = project();
  await propose({ yes: true });
  expect((await copilot.consent()).hasConsent).toBe(false);
});

test('consent does not carry over to another address', async () => {
  const { copilot } = project();
  await copilot.consent({ agree: true });
  process.env.ANTHROPIC_BASE_URL = `${mock.api.address}/other`;
  expect((await copilot.consent()).hasConsent).toBe(false);
});

test.each(['base_url', 'consent'])("a project's config cannot set %s", async (key) => {
  const config = `sources = ["."]\n[copilot]\n${key} = "${mock.api.address}"\n`;
  await expect(project({ 'blink.sv': BLINK, 'pccx.toml': config }).propose()).rejects.toThrow(
    `pccx.toml:3: copilot.${key}: unknown key`,
  );
  expect(mock.api.requests).toEqual([]);
});

test('a redirect is not followed', async () => {
  const other = await new MockApi().start();
  mock.api.replies = [{ status: 307, headers: { location: `${other.address}/v1/messages` } }];
  const { diagnostics } = await project()
    .propose()
    .finally(() => other.stop());
  expect(diagnostics[0]?.message).toContain('redirects');
  expect(other.requests).toEqual([]);
});

test.each([
  ['accepted', DUMMY_KEY, 0],
  ['refused and quoted', 'another-dummy-key', 1],
])('a key that is %s appears in no output and no file', async (_, key, status) => {
  const { cwd } = project();
  const env = { ...process.env, ANTHROPIC_API_KEY: key, ANTHROPIC_LOG: 'debug' };
  const run = await pccx(['copilot', 'propose', '--yes', '--json'], { cwd, env });
  expect([run.status, mock.api.requests.length]).toEqual([status, 1]);
  const files = [cwd, process.env.PCCX_STATE_DIR!, process.env.PCCX_CACHE_DIR!].map(snapshot);
  expect(JSON.stringify([run, files])).not.toContain(key);
});
