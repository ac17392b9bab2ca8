import { expect, test } from '@jest/globals';
import { pccx, scratchFolder } from '../support/index.js';

test.each([
  [['plan', 'ring', 'sub/none.csv'], 'pccx: sub/none.csv: no such file'],
  [['report', '--synth', 'none.rpt'], 'pccx: none.rpt: no such file'],
])('%j names its path as it was typed', async (args, start) => {
  expect((await pccx(args, { cwd: scratchFolder() })).stderr).toContain(start);
});
