import { readFileSync } from 'node:fs';
import path from 'node:path';
import { expect, test } from '@jest/globals';
import { packageRoot } from '../../src/io/paths.js';
import { runProgram } from '../../src/io/process.js';
import { pccx, scratchFolder, testWithTool } from '../support/index.js';

const npu = path.join(packageRoot, 'examples/npu/rtl');
const hostile = path.join(packageRoot, 'kernel/test/fixtures/hostile');

test('a module is shown with its ports, block diagram and state chart', async () => {
  const { stdout } = await pccx(['show', 'npu_csr', npu]);
  expect(stdout).toMatch(/s_axil_awaddr +input +8/);
  expect(stdout).toContain('State chart of write_state');
  expect((await pccx(['show', 'npu_top', npu])).stdout).toContain('u_queue -> u_decoder');
});

test('the format follows the name of the output file', async () => {
  const cwd = scratchFolder();
  await pccx(['show', 'npu_sequencer', npu, '--view', 'fsm', '-o', 'chart.mmd'], { cwd });
  expect(readFileSync(path.join(cwd, 'chart.mmd'), 'utf8')).toMatch(/^stateDiagram-v2\n/);
});

test.each([
  [['npu_tpo', npu], 'Did you mean "npu_top"?'],
  [['npu_pe', npu, '--view', 'fsm'], 'npu_pe has no state machine'],
  [['npu_pkg', npu, '--format', 'svg'], 'npu_pkg is not a module'],
])('show %j fails with: %s', async (args, message) => {
  expect(await pccx(['show', ...args])).toMatchObject({
    status: 1,
    stdout: '',
    stderr: expect.stringContaining(message),
  });
});

for (const [design, module, view, printed] of [
  [npu, 'npu_top', 'block', 'u_mac_array'],
  [npu, 'npu_top', 'buses', 'AXI-Lite'],
  [npu, 'npu_top', 'hierarchy', 'npu_pe ×16'],
  [hostile, 'graph', 'symbol', 'a|b"c`d$e%f{g}h#i;j\\k&l^m~n_'],
  [hostile, 'graph', 'fsm', '$$x$$'],
] as const) {
  testWithTool('xelatex', 'pdftotext')(
    `xelatex sets the ${view} view of ${module}, with ${printed} as text`,
    async () => {
      const cwd = scratchFolder();
      await pccx(['show', module, design, '--view', view, '-o', 'figure.tex'], { cwd });
      const { status, stdout } = await runProgram(
        'xelatex',
        ['-halt-on-error', '-interaction=batchmode', 'figure.tex'],
        { cwd },
      );
      expect({ status, stdout }).toMatchObject({ status: 0 });
      expect((await runProgram('pdftotext', ['figure.pdf', '-'], { cwd })).stdout).toContain(
        printed,
      );
    },
  );
}
