import { readFileSync } from 'node:fs';
import path from 'node:path';
import { expect, test } from '@jest/globals';
import type { Isa } from '../../../schemas/isa.js';
import { lowerName, Scope, upperName } from '../../src/isa/code-text.js';
import { isaToC } from '../../src/isa/emit/c.js';
import { isaToRust } from '../../src/isa/emit/rust.js';
import { isaToSystemVerilog } from '../../src/isa/emit/systemverilog.js';
import { exampleNpu } from '../support/example-npu.js';
import { scratchFolder, testPython, testWithTool } from '../support/index.js';
import { type Case, checkFiles, checkToml, sampleIsas, succeed, testWithRust } from './support.js';

/** The example has an enum and flags; the last has opcodes of two widths and a field over one. */
const samples = [
  ...sampleIsas(24),
  {
    isa: checkToml(readFileSync(path.join(exampleNpu, 'isa.toml'), 'utf8')).isa,
    cases: [
      { mnemonic: 'BARRIER', values: [5n], word: 0x5a00000000000000n },
      { mnemonic: 'REQUANT', values: [255n, 0n, 2n], word: 0x4ff0400000000000n },
    ],
  },
  {
    isa: checkToml(`name = "mixed-widths"
width_bits = 8
opcodes = [
  { name = "A", encoding = 1, opcode_field_bits = 1, fields = [{ name = "x", msb = 7, lsb = 0 }] },
  { name = "B", encoding = 2, opcode_field_bits = 4 },
]`).isa,
    cases: [
      { mnemonic: 'A', values: [0x7fn], word: 0xffn },
      { mnemonic: 'B', values: [], word: 0x20n },
    ],
  },
];

const filesOf = (extension: string, emit: (isa: Isa) => string) =>
  Object.fromEntries(samples.map(({ isa }) => [`${lowerName(isa.name)}.${extension}`, emit(isa)]));

const checksOf = (write: (isa: Isa, each: Case, index: number) => string) =>
  samples
    .flatMap(({ isa, cases }) => cases.map((each, index) => write(isa, each, index)))
    .join('\n');

function fieldNames(isa: Isa, mnemonic: string, scope: Scope) {
  const { operands } = isa.instructions.find(({ name }) => name === mnemonic)!;
  return operands.map(({ name }) => scope.declare(name));
}

test('the samples have words on both sides of 64 bits', () => {
  expect(samples.map(({ isa }) => isa.width)).toEqual(expect.arrayContaining([8, 64, 65, 128]));
});

for (const [compiler, standard] of [
  ['gcc', 'c99'],
  ['g++', 'c++20'],
]) {
  testWithTool(compiler)(`the C header encodes and decodes as ${standard}`, async () => {
    const wide = (value: bigint) => `WIDE(${value >> 64n}ull, ${BigInt.asUintN(64, value)}ull)`;
    const checks = checksOf((isa, { mnemonic, values, word }) => {
      const call = (verb: string) => `${lowerName(isa.name)}_${verb}_${lowerName(mnemonic)}`;
      const names = fieldNames(isa, mnemonic, new Scope('C'));
      return [
        `assert(${call('encode')}(${values.map(wide).join(', ')}) == ${wide(word)});`,
        `assert(${call('is')}(${wide(word)}));`,
        ...names.map(
          (name, at) => `assert(${call('decode')}(${wide(word)}).${name} == ${wide(values[at])});`,
        ),
      ].join('\n');
    });
    const headers = filesOf('h', isaToC);
    const folder = scratchFolder({
      ...headers,
      'main.c': [
        '#include <assert.h>',
        ...Object.keys(headers).map((file) => `#include "${file}"`),
        '#define WIDE(high, low) (__extension__ (unsigned __int128)(high) << 64 | (low))',
        `int main(void) {\n${checks}`,
        'assert(NPU_ISA_BARRIER_UNITS_LOAD_MASK == 4 && NPU_ISA_ACT_LEAKY == 2);\n}\n',
      ].join('\n'),
    });
    const flags = [`-std=${standard}`, '-Wall', '-Wextra', '-Wpedantic', '-Werror'];
    await succeed(compiler, [...flags, 'main.c', '-o', 'main'], folder);
    await succeed(path.join(folder, 'main'), [], folder);
  });
}

testWithRust('the Rust module encodes and decodes', async () => {
  const checks = checksOf((isa, { mnemonic, values, word }) => {
    const module = lowerName(isa.name);
    const names = fieldNames(isa, mnemonic, new Scope('Rust'));
    const members = names.map((name, at) => `${name}: ${values[at]}`).join(', ');
    const variant = `${module}::Instruction::${upperName(mnemonic)} { ${members} }`;
    return [
      `assert!(${module}::encode_${lowerName(mnemonic)}(${values.join(', ')}) == ${word});`,
      `assert!(${module}::Instruction::decode(${word}) == Some(${variant}));`,
      `assert!(${variant}.encode() == ${word});`,
    ].join('\n');
  });
  const modules = samples.map(({ isa }) => `#[allow(dead_code)] mod ${lowerName(isa.name)};`);
  const folder = scratchFolder({
    ...filesOf('rs', isaToRust),
    'main.rs': `${modules.join('\n')}\nfn main() {\n${checks}\n}\n`,
  });
  await succeed('rustc', ['--edition=2021', '-Dwarnings', 'main.rs'], folder);
  await succeed(path.join(folder, 'main'), [], folder);
});

/** Both tools run the functions as they elaborate, and stop at an `$error`. */
function systemVerilogFolder(wrongBits = 0n) {
  const checks = checksOf((isa, { mnemonic, values, word }, index) => {
    const own = `${lowerName(isa.name)}_pkg::`;
    const { operands } = isa.instructions.find(({ name }) => name === mnemonic)!;
    const sized = values.map((value, at) => `${operands[at].msb - operands[at].lsb + 1}'d${value}`);
    const literal = `${isa.width}'d${word ^ wrongBits}`;
    const fields = `${lowerName(isa.name)}_${index}`;
    const names = fieldNames(isa, mnemonic, new Scope('SystemVerilog', ['opcode']));
    const conditions = [
      `${own}encode_${lowerName(mnemonic)}(${sized.join(', ')}) == ${literal}`,
      `${own}has_opcode(${literal})`,
      `${own}decode_opcode(${literal}) == ${own}OP_${upperName(mnemonic)}`,
      `$bits(${fields}) == ${isa.width}`,
      ...names.map((name, at) => `128'(${fields}.${name}) == 128'd${values[at]}`),
    ];
    return [
      `localparam ${own}${lowerName(mnemonic)}_fields_t ${fields} = ${literal};`,
      `if (!(${conditions.join(' && ')})) $error("${fields} is wrong");`,
    ].join('\n');
  });
  const packages = Object.values(filesOf('sv', isaToSystemVerilog));
  return scratchFolder({ 'all.sv': `${packages.join('')}module top;\n${checks}\nendmodule\n` });
}

testWithTool('verilator')(
  'the SystemVerilog package encodes and decodes in Verilator',
  async () => {
    const lint = ['--lint-only', 'all.sv'];
    await succeed('verilator', lint, systemVerilogFolder());
    await expect(succeed('verilator', lint, systemVerilogFolder(1n))).rejects.toThrow('is wrong');
  },
);

test('the SystemVerilog package encodes and decodes in slang', async () => {
  const script = `
import pyslang
from pyslang import ast, syntax
compilation = ast.Compilation()
compilation.addSyntaxTree(syntax.SyntaxTree.fromFile("all.sv"))
errors = [each for each in compilation.getAllDiagnostics() if each.isError()]
print(pyslang.DiagnosticEngine.reportAll(compilation.sourceManager, errors), end="")`;
  const run = async (folder: string) => succeed(await testPython(), ['-c', script], folder);
  expect(await run(systemVerilogFolder())).toBe('');
  expect(await run(systemVerilogFolder(1n))).toContain('is wrong');
});

test('a generated package reads back as the description that it came from', async () => {
  const toml = readFileSync(path.join(exampleNpu, 'isa.toml'), 'utf8');
  const files = { 'isa.toml': toml, 'isa.sv': isaToSystemVerilog(checkToml(toml).isa) };
  const { isas, diagnostics } = await checkFiles(files, ['isa.toml', 'isa.sv']);
  expect(isas.map(({ instructions }) => instructions.length)).toEqual([6, 6]);
  expect(diagnostics).toEqual([]);
});
