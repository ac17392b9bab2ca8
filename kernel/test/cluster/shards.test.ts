import { exec } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { createServer, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import path from 'node:path';
import { text } from 'node:stream/consumers';
import { afterEach, beforeEach, expect, jest, test } from '@jest/globals';
import { convert, type ConvertOptions } from '../../src/commands/trace/convert.js';
import { type Context, createContext } from '../../src/io/context.js';
import { convertedView } from '../../src/render/report/trace-info.js';
import { RayJobs } from '../../src/trace/cluster/ray-jobs.js';
import { runShards } from '../../src/trace/cluster/run-shards.js';
import { scratchFolder } from '../support/index.js';
import { findingsOf, INPUT, RANKS, ranksFolder } from './support.js';

jest.setTimeout(180_000);
beforeEach(() => {
  for (const name of ['MODE', 'TOKEN', 'TOKEN_PATH']) delete process.env[`RAY_AUTH_${name}`];
});

const run = (cwd: string, options: Partial<ConvertOptions>) =>
  convert({ trace: [INPUT], output: 'store', retries: 0, ...options }, createContext({ cwd }));

test('shards run at once, or twice, give the findings of a local run', async () => {
  const cwd = ranksFolder();
  await Promise.all(['0/3', '1/3', '1/3', '2/3'].map((shard) => run(cwd, { shard })));
  const derived = () => readdirSync(path.join(cwd, 'store/derived'), { recursive: true }).sort();
  const summarised = derived();
  expect(await findingsOf(cwd, 'store')).toEqual(await findingsOf(cwd, INPUT));
  expect(derived()).toEqual(summarised);
});

test('a store names the shards that it lacks', async () => {
  const cwd = ranksFolder();
  await run(cwd, { shard: '1/3' });
  await expect(findingsOf(cwd, 'store')).rejects.toThrow(/rank2.json.*--shard I\/3, for I = 0,2\./);
});

test("a shard's figures are called its own, and it says whether the store is whole", async () => {
  const cwd = ranksFolder();
  const shown = async (shard: string) => JSON.stringify(convertedView(await run(cwd, { shard })));
  expect(await shown('0/2')).toMatch(
    /Shard 0\/2 of store: 10 events.*2 of 4 parts.*lacks shard 1\./,
  );
  expect(await shown('1/2')).toContain('The store is now whole: 20 events in 4 parts.');
});

test('a shard with no files is done', async () => {
  expect((await run(ranksFolder(), { shard: `${RANKS}/9` })).parts).toEqual([]);
});

test.each(['3/3', '1', '0/0', '-1/2'])('--shard %s is refused', async (shard) => {
  await expect(run(ranksFolder(), { shard })).rejects.toThrow('I from 0 to N-1');
});

let server: Server | undefined;
afterEach(() => void server?.close().closeAllConnections());

/** A stand-in for the Jobs API. `outcome` gives a job's last status; `trouble` an HTTP error to answer with. */
async function mockRay(
  outcome: (id: string, entrypoint: string) => string | Promise<string>,
  trouble: (method: string) => number | undefined = () => undefined,
) {
  const jobs = new Map<string, string>();
  const tokens = new Set<string | undefined>();
  const answer = (url: string, body: string) => {
    const [id = '', action] = url.split('/').slice(3);
    if (id === '') {
      const { submission_id, entrypoint } = JSON.parse(body) as Record<
        'submission_id' | 'entrypoint',
        string
      >;
      jobs.set(submission_id, 'RUNNING');
      void Promise.resolve(outcome(submission_id, entrypoint)).then((status) =>
        jobs.set(submission_id, status),
      );
      return { submission_id };
    }
    if (action === 'stop') jobs.set(id, 'STOPPED');
    if (jobs.get(id) === 'QUEUED')
      return {
        status: 'FAILED',
        error_type: 'JOB_SUPERVISOR_ACTOR_START_TIMEOUT',
        message: 'Not started.',
      };
    return {
      status: jobs.get(id),
      driver_exit_code: 1,
      logs: 'begun\ndisk is full\n',
    };
  };
  server = createServer((request, response) => {
    tokens.add(request.headers.authorization);
    // As Ray does for what looks like a browser.
    if (request.headers['sec-fetch-mode']) return void response.writeHead(405).end();
    void text(request).then((body) => {
      const content = JSON.stringify(answer(request.url!, body));
      response.writeHead(trouble(request.method!) ?? 200).end(content);
    });
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return { jobs, tokens, address: `127.0.0.1:${(server.address() as AddressInfo).port}` };
}

const twoShards = (address: string, context: Partial<Context> = {}) =>
  runShards(
    new RayJobs(address),
    { commands: ['a', 'b'], retries: 1, pollMs: 5 },
    createContext(context),
  );

test('the commands sent to Ray make the store of a local run', async () => {
  const { address, jobs } = await mockRay(
    (_, entrypoint) =>
      new Promise((resolve) =>
        exec(entrypoint, (error) => resolve(error ? 'FAILED' : 'SUCCEEDED')),
      ),
  );
  const cwd = ranksFolder();
  await run(cwd, { ray: address, shards: 2 });
  expect(jobs.size).toBe(2);
  expect(await findingsOf(cwd, 'store')).toEqual(await findingsOf(cwd, INPUT));
});

test('jobs that succeed without writing to the store are found out', async () => {
  const { address } = await mockRay(() => 'SUCCEEDED');
  await expect(run(ranksFolder(), { ray: address })).rejects.toThrow('rank0.json of shard 0/4');
});

test('a failed shard is tried again, and progress counts shards', async () => {
  const { address, jobs } = await mockRay((id) => (id.endsWith('-1-0') ? 'FAILED' : 'SUCCEEDED'));
  const done: unknown[] = [];
  await twoShards(address, { progress: (update) => done.push(update.done) });
  expect([jobs.size, done]).toEqual([3, [0, 1, 2]]);
});

test('a shard that keeps failing is named with its reason, and the others are stopped', async () => {
  const { address, jobs } = await mockRay((_, command) => (command === 'b' ? 'FAILED' : 'RUNNING'));
  await expect(twoShards(address)).rejects.toThrow('Shard 1/2 failed 2 times on Ray: disk is full');
  expect([...jobs.values()].sort()).toEqual(['FAILED', 'FAILED', 'STOPPED']);
});

test('cancelling stops every job', async () => {
  const stop = new AbortController();
  const { address, jobs } = await mockRay(() => {
    if (jobs.size === 2) stop.abort(new Error('cancelled'));
    return 'RUNNING';
  });
  await expect(twoShards(address, { signal: stop.signal })).rejects.toThrow('cancelled');
  expect([...jobs.values()]).toEqual(['STOPPED', 'STOPPED']);
});

test('a job whose submission went unanswered is not submitted twice', async () => {
  const submitted: string[] = [];
  const { address } = await mockRay(
    (_, command) => (submitted.push(command), 'SUCCEEDED'),
    (method) => (method === 'POST' ? 503 : undefined),
  );
  await twoShards(address);
  expect(submitted.sort()).toEqual(['a', 'b']);
});

test.each([
  [401, 'RAY_AUTH_TOKEN'],
  [404, "not Ray's Jobs API"],
  [500, 'Ray answered 500'],
])('HTTP %d is explained', async (status, message) => {
  const { address } = await mockRay(
    () => 'RUNNING',
    () => status,
  );
  await expect(twoShards(address)).rejects.toThrow(message);
});

test("the address of Ray's client port is refused", () => {
  expect(() => new RayJobs('ray://127.0.0.1:10001')).toThrow('dashboard');
});

test("a job that waits too long in Ray's queue has not failed while another runs", async () => {
  let finish: (status: string) => void;
  const first = new Promise<string>((resolve) => (finish = resolve));
  const { address } = await mockRay(async (id, command) => {
    if (command === 'a') return first;
    if (id.endsWith('-4')) finish('SUCCEEDED');
    return id.endsWith('-4') ? 'SUCCEEDED' : 'QUEUED';
  });
  await expect(twoShards(address)).resolves.toBeUndefined();
});

test('a cluster that starts no job fails the run', async () => {
  const { address } = await mockRay(() => 'QUEUED');
  await expect(twoShards(address)).rejects.toThrow('failed 2 times on Ray: Not started.');
});

test.each([
  [{ RAY_AUTH_TOKEN: 'dummy' }, 'Bearer dummy'],
  [{ RAY_AUTH_MODE: 'token', RAY_AUTH_TOKEN_PATH: 'FILE' }, 'Bearer dummy-in-file'],
  [{ RAY_AUTH_MODE: 'disabled', RAY_AUTH_TOKEN: 'dummy' }, undefined],
])('with %j the token sent is %s', async (variables, sent) => {
  const file = path.join(scratchFolder({ token: 'dummy-in-file\n' }), 'token');
  for (const [name, value] of Object.entries(variables))
    process.env[name] = value === 'FILE' ? file : value;
  const { address, tokens } = await mockRay(() => 'SUCCEEDED');
  await twoShards(address);
  expect([...tokens]).toEqual([sent]);
});
