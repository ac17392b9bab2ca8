import { readFileSync } from 'node:fs';
import path from 'node:path';
import { expect, test } from '@jest/globals';
import { invoke } from '../../src/commands/invoke.js';
import { Memory } from '../../src/commands/memory.js';
import { commands } from '../../src/commands/table.js';
import { createContext } from '../../src/io/context.js';
import { LAMPS } from '../isa/support.js';
import { GENERATED_PACKAGE, SLAVE } from '../rtl/registers/support.js';
import { exampleNpu } from '../support/example-npu.js';
import { pccx, scratchFolder } from '../support/index.js';

const inExample = (...args: string[]) => pccx(args, { cwd: exampleNpu });

test("the example's ISA TOML agrees with its RTL", async () => {
  const { sources, diagnostics } = JSON.parse((await inExample('isa', 'check', '--json')).stdout);
  expect(sources).toMatchObject([{ file: 'isa.toml' }, { file: 'rtl/npu_isa_pkg.sv' }]);
  expect(diagnostics).toEqual([]);
});

test.each([[['api', 'check']], [['docs', 'check']]])(
  'the example is clean under %j',
  async (args) => {
    const { stdout } = await inExample(...args, '--json');
    expect(JSON.parse(stdout).diagnostics).toEqual([]);
  },
);

test('what decode prints, encode takes', async () => {
  const [line] = (await inExample('isa', 'decode', '0x4804C00000000000')).stdout.split('\n');
  expect(line).toBe('REQUANT dst_addr=128 shift=9 activation=ACT_LEAKY');
  const { stdout } = await inExample('isa', 'encode', 'rtl/npu_isa_pkg.sv', ...line.split(' '));
  expect(stdout).toBe('0x4804C00000000000\n');
});

test('an illegal word is decoded, and fails', async () => {
  const run = await inExample('isa', 'decode', 'isa.toml', '0x6000000000000001');
  expect(run).toMatchObject({ status: 1, stdout: expect.stringMatching(/^FINISH /) });
});

test('the Markdown reference has the encodings and the operands', async () => {
  const cwd = scratchFolder({ 'isa.toml': LAMPS });
  const { stdout } = await pccx(['isa', 'emit', '--lang', 'markdown'], { cwd });
  expect(stdout).toMatch(/^# lamps 0\.1\n/);
  expect(stdout).toContain(
    '| `0x1` | [`SET`](#op-SET) | A | `lamp[11:9]`, `level[8:1]` | Light a lamp. |',
  );
});

test('nothing is generated from a description with errors', async () => {
  const cwd = scratchFolder({ 'isa.toml': LAMPS.replace('0x2', '0x1') });
  const run = await pccx(['isa', 'emit', '--lang', 'c'], { cwd });
  expect(run).toMatchObject({
    status: 1,
    stdout: '',
    stderr: expect.stringContaining('isa.toml:16: opcodes[1]'),
  });
});

test('an output never replaces its source', async () => {
  const cwd = scratchFolder({ 'isa.toml': LAMPS });
  const { status } = await pccx(['isa', 'emit', '--lang', 'c', '-o', './isa.toml'], { cwd });
  expect([status, readFileSync(path.join(cwd, 'isa.toml'), 'utf8')]).toEqual([2, LAMPS]);
});

test('one of several register maps is chosen by name', async () => {
  const cwd = scratchFolder({ 'a.sv': SLAVE, 'b.sv': GENERATED_PACKAGE });
  const emit = (...more: string[]) =>
    pccx(['registers', 'emit', '.', '--lang', 'c', ...more], { cwd });
  expect((await emit()).stderr).toContain('Choose one with --map: led, pwm.');
  expect((await emit('--map', 'led_reg_pkg')).stdout).toContain('#define LED_COUNT_OFFSET 0x4u');
});

test('overlapping registers fail docs check', async () => {
  const cwd = scratchFolder({
    'a.sv': '/*! A block.\n\\reg A 0\n\\reg B 0\n*/\nmodule m; endmodule',
  });
  const run = await pccx(['docs', 'check', 'a.sv'], { cwd });
  expect(run).toMatchObject({
    status: 1,
    stdout: expect.stringMatching(/a\.sv:3.* error: .*\[register-overlap\]/),
  });
});

test('a notebook finds the ISA and the API of the design that it has open', async () => {
  const [memory, context] = [new Memory(), createContext({ cwd: path.dirname(exampleNpu) })];
  const command = (name: string) => commands.find((each) => each.name === name)!;
  memory.keep(command('ingest'), { paths: ['npu/rtl'] });
  for (const kind of ['isa', 'api']) {
    const outcome = await invoke(command(`${kind} show`), {}, context, memory);
    expect(outcome).toMatchObject({ value: { file: `npu/${kind}.toml` } });
  }
});
