import { execFileSync } from 'node:child_process';
import path from 'node:path';
import { expect, jest, test } from '@jest/globals';
import { scale, sync } from '../../src/commands/plan/run.js';
import { createContext } from '../../src/io/context.js';
import { packageRoot } from '../../src/io/paths.js';
import { INPUT, ranksFolder } from '../cluster/support.js';
import { scratchFolder } from '../support/index.js';

jest.setTimeout(120_000);

const LISTS = { job: [], gpus: [], stepSeconds: [], maxRows: 200 };

test("a job's measurements replace defaults, and options replace both", async () => {
  const cwd = scratchFolder();
  execFileSync(process.execPath, [
    path.join(packageRoot, 'examples/notebooks/synthetic-failed-job.mjs'),
    cwd,
  ]);
  const plan = await scale({ ...LISTS, job: ['.'], tflops: 300 } as never, createContext({ cwd }));
  expect(plan).toMatchObject({ basis: 'projected', charts: [expect.anything()] });
  expect(
    Object.fromEntries(
      plan.assumptions.map(({ name, value, source }) => [name, `${value} ${source}`]),
    ),
  ).toMatchObject({
    gpus: '16 measured',
    parameters: '7000000000 measured',
    batch: '384 measured',
    'bandwidth-gbps': '45 measured',
    'latency-us': '3 measured',
    tflops: '300 user',
    layers: '32 default',
  });
});

test("sync takes each rank's computation from its profile, without the waiting", async () => {
  const { tables } = await sync(
    { ...LISTS, job: [INPUT] } as never,
    createContext({ cwd: ranksFolder() }),
  );
  expect(tables.ranks!.map(({ step_seconds }) => step_seconds)).toEqual(
    [100, 150, 200, 250].map((time) => expect.closeTo(time / 1e6, 9)),
  );
});

test('an input out of range is refused by its flag', async () => {
  await expect(scale({ ...LISTS, overlap: 2 } as never, createContext())).rejects.toThrow(
    '--overlap must be at most 1',
  );
});
