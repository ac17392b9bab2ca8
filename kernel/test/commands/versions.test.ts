import { expect, test } from '@jest/globals';
import { pccx, scratchFolder } from '../support/index.js';

const INPUTS = {
  'a.sv': 'module a; endmodule\n',
  'run.csv': 'core,name,start,duration\n0,DMA_READ,0,1\n',
};

test.each([
  ['pccx.toml', 'ingest a.sv'],
  ['docstrings.toml', 'ingest a.sv'],
  ['board.toml', 'analyze run.csv --hardware board.toml'],
])('a newer %s is refused for its version, and not for its keys', async (file, line) => {
  const cwd = scratchFolder({ ...INPUTS, [file]: 'version = 2\nlater_key = 1\n' });
  const { status, stderr } = await pccx(line.split(' '), { cwd });
  expect({ status, stderr }).toEqual({
    status: 1,
    stderr: `pccx: ${file}: format version 2 is newer than this pccx reads (1). Upgrade pccx.\n`,
  });
});
