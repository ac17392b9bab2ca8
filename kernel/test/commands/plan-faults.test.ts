import { expect, test } from '@jest/globals';
import { pccx, scratchFolder } from '../support/index.js';

const LOG = 'world_size=12\n[rank9]: Traceback (most recent call last):\n[rank9]: OSError: x\n';

test.each([
  ['a replica larger than the default job', ['--tensor', '8', '--pipeline', '12'], 24, '0-7'],
  ['a degree that does not divide it', ['--tensor', '3'], 18, '0-7'],
  ['one node', ['--nodes', '1'], 1, '0-7'],
  ['a log that states ranks and no nodes', ['log'], 3, '8-11'],
])('the sizes left to plan faults fit %s', async (_, args, nodes, lost_ranks) => {
  const cwd = scratchFolder({ log: LOG });
  const { metrics, tables } = JSON.parse(
    (await pccx(['plan', 'faults', ...args, '--json'], { cwd })).stdout,
  );
  expect([tables.plans[0].nodes, metrics.lost_ranks]).toEqual([nodes, lost_ranks]);
});
