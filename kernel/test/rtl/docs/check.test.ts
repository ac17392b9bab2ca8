import { readFileSync } from 'node:fs';
import path from 'node:path';
import { expect, test } from '@jest/globals';
import { RULES } from '../../../../schemas/config/check.js';
import { createContext } from '../../../src/io/context.js';
import { packageRoot } from '../../../src/io/paths.js';
import { checkDocs } from '../../../src/rtl/docs/check.js';
import { pccx, scratchFolder } from '../../support/index.js';

const FAULTY = `/** \\module engin Runs.
 * \\port strat Starts.
 * \\port clk
 * \\param Widht The width.
 * \\fsm stat The control.
 * \\see helpr
 * \\see helper.nothing
 * \\layout up clk
 * \\layout left clck
 * \\diagram flow
 * \\terminal HALTED
 * \\terminal RUN
 * \\cycel Two.
 * \\port rst Reset.
 * \\port rst Again.
 * \\see helper.a
 * \\see https://example.org/manual
 */
module engine #(Width = 8) (input clk, rst, start);
  enum {IDLE, RUN,
    HALT,
    LOST} state;
  always @(posedge clk) if (rst) state <= IDLE; else case (state) IDLE: state <= RUN; RUN: state <= HALT; LOST: state <= IDLE; endcase
endmodule
module helper(input a); endmodule
`;

const check = (files: Record<string, string>) =>
  checkDocs({ paths: ['.'] }, createContext({ cwd: scratchFolder(files) }));

test('each fault is reported at its place, with the nearest name', async () => {
  const { diagnostics, passed } = await check({ 'engine.sv': FAULTY });
  const listed = diagnostics.filter(({ severity }) => severity !== 'info');
  expect(
    listed.map(({ line, column, code, message }) =>
      `${line}:${column} ${code} ${/Did you mean "(\w+)"/.exec(message)?.[1] ?? ''}`.trim(),
    ),
  ).toEqual([
    '1:5 wrong-module-name engine',
    '2:4 unknown-port start',
    '3:4 malformed-tag',
    '4:4 unknown-param Width',
    '5:4 unknown-fsm state',
    '6:4 broken-see helper',
    '7:4 broken-see',
    '8:4 malformed-tag',
    '9:4 unknown-layout-name clk',
    '10:4 malformed-tag',
    '11:4 unknown-state HALT',
    '13:4 unknown-tag cycle',
    '15:4 duplicate-tag',
    '20:15 not-terminal',
    '21:5 terminal-state',
    '22:5 unreachable-state',
    '25:8 missing-module-doc',
  ]);
  expect([passed, listed[1].sourceLine]).toEqual([false, ' * \\port strat Starts.']);
});

test('pccx.toml sets the level of a rule, or turns it off', async () => {
  const config = '[check.rules]\nmissing-port-doc = "error"\nmissing-module-doc = "off"';
  const { diagnostics, passed } = await check({
    'm.sv': 'module m(input a); endmodule',
    'pccx.toml': config,
  });
  expect([passed, diagnostics.map(({ severity, code }) => `${severity} ${code}`)]).toEqual([
    false,
    ['error missing-port-doc'],
  ]);
});

test('a misspelt rule is refused with the nearest one', async () => {
  await expect(
    check({ 'm.sv': 'module m; endmodule', 'pccx.toml': '[check.rules]\nbroken-se = "off"' }),
  ).rejects.toThrow(/pccx.toml:2:.*"broken-see"/);
});

test('--fail-under decides the exit status', async () => {
  const cwd = scratchFolder({ 'm.sv': '/// Half.\nmodule m(input a); endmodule' });
  const [met, missed] = await Promise.all(
    ['50', '50.1'].map((limit) => pccx(['docs', 'check', '.', '--fail-under', limit], { cwd })),
  );
  expect([met.status, missed.status]).toEqual([0, 1]);
  expect(missed.stdout).toContain('Coverage of 50% is below the required 50.1%.');
});

test('the totals call each severity what its diagnostics do', async () => {
  const cwd = scratchFolder({ 'm.sv': 'module m (input a); endmodule' });
  const { stdout } = await pccx(['docs', 'check', '.'], { cwd });
  expect(stdout).toMatch(/: info: [^]*, 1 info\.\n$/);
});

test('--format sarif prints only a SARIF log', async () => {
  const { stdout } = await pccx(['docs', 'check', '.', '--format', 'sarif'], {
    cwd: scratchFolder({ 'a b.sv': '\nmodule m; endmodule' }),
  });
  const location = {
    artifactLocation: { uri: 'a%20b.sv' },
    region: { startLine: 2, startColumn: 8 },
  };
  expect(JSON.parse(stdout)).toMatchObject({
    version: '2.1.0',
    runs: [
      {
        tool: { driver: { rules: [{ id: 'missing-module-doc' }] } },
        results: [
          {
            ruleId: 'missing-module-doc',
            level: 'warning',
            locations: [{ physicalLocation: location }],
          },
        ],
      },
    ],
  });
});

const page = (name: string) => readFileSync(path.join(packageRoot, 'docs', name), 'utf8');

test("the handbook's worked example is fully documented and clean", async () => {
  const [, source] = /```systemverilog\n([^]*?)```/.exec(page('doc-comments.md'))!;
  const { diagnostics, coverage } = await check({ 'uart_tx.sv': source });
  expect([diagnostics, coverage.percent]).toEqual([[], 100]);
});

test('the manual lists every rule with its level', () => {
  const listed = [
    ...page('check-and-port.md').matchAll(/^\| `([a-z-]+)` +\| (error|warning|info) /gm),
  ];
  expect(listed.map(([, code, level]) => [code, level])).toEqual(
    Object.entries(RULES).map(([code, [level]]) => [code, level]),
  );
});

test('a finding about a state points at its name among others on the line', async () => {
  const { diagnostics } = await check({
    'm.sv': `module m(input clk, rst);
  enum {IDLE, HALT_SOON, HALT, LOST} state;
  always @(posedge clk) if (rst) state <= IDLE;
    else case (state) IDLE: state <= HALT_SOON; HALT_SOON: state <= HALT; LOST: state <= IDLE; endcase
endmodule
`,
  });
  const pointedAt = diagnostics
    .filter(({ code }) => code.endsWith('-state'))
    .map(({ sourceLine, column }) => /^\w+/.exec(sourceLine!.slice(column! - 1))?.[0]);
  expect(pointedAt.sort()).toEqual(['HALT', 'LOST']);
});
