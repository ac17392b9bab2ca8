import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import { createContext } from '../../src/io/context.js';
import { findProgram, runProgram } from '../../src/io/process.js';
import { parseToml } from '../../src/io/toml.js';
import { checkIsa } from '../../src/isa/check.js';
import { Diagnostics } from '../../src/isa/diagnostics.js';
import { isaFromToml } from '../../src/isa/from-toml.js';
import { IsaSources } from '../../src/isa/load.js';
import { scratchFolder } from '../support/index.js';

/** Only the keys that every reader of ISA TOML knows. */
export const LAMPS = `name = "lamps"
version = "0.1"
width_bits = 16
reserved = [{ msb = 0, lsb = 0 }]

[[opcodes]]
name = "SET"
encoding = 0x1
opcode_field_bits = 4
description = "Light a lamp."
fields = [
  { name = "lamp", msb = 11, lsb = 9 },
  { name = "level", msb = 8, lsb = 1, description = "0 is dark" },
]

[[opcodes]]
name = "WAIT"
encoding = 0x2
opcode_field_bits = 4
fields = [{ name = "ticks", msb = 11, lsb = 1 }]
`;

export function checkToml(text: string) {
  const diagnostics = new Diagnostics();
  const isa = isaFromToml(parseToml(text, 'isa.toml'), diagnostics);
  if (isa) checkIsa(isa, diagnostics);
  return { isa: isa!, diagnostics: diagnostics.sorted() };
}

/** Checks and compares the named files, or what the project points to. */
export async function checkFiles(files: Record<string, string>, sources: string[]) {
  const context = createContext({ cwd: scratchFolder(files) });
  return (await IsaSources.open(sources, {}, context)).check(sources);
}

/** Runs a program that must succeed, and gives what it printed. */
export async function succeed(program: string, args: string[], cwd: string) {
  const { status, stdout, stderr } = await runProgram(program, args, { cwd });
  expect({ status, output: status === 0 ? '' : stdout + stderr }).toEqual({
    status: 0,
    output: '',
  });
  return stdout;
}

/** `test`, where Rust is present. CI does not install it, so its absence is no failure. */
export const testWithRust = findProgram('rustc')
  ? test
  : (name: string, body: () => Promise<void>) => test.skip(`${name} (skipped: no rustc)`, body);

/** Text that tries to leave the comment, string or markup that it is put in. */
export const AWKWARD_TEXT = '*/ """ \\"; #x $y {z} %w <b> & ~^ // `q` <% 1 %> \\\nnext line \\';

/** Keywords of each language, and names that generated code has its own use for. */
const FIELD_NAMES = [
  'async',
  'type',
  'reg',
  'word',
  'opcode',
  'fields',
  'Src',
  'a.b',
  'default',
  'x',
];

export interface Case {
  mnemonic: string;
  values: bigint[];
  word: bigint;
}

/** A valid ISA of any width, with gaps, and words put together here from strings of bits. */
export const anyIsa = fc.gen().map((pick) => {
  const between = (min: number, max: number) => pick(fc.integer, { min, max });
  const width = [8, 32, 64, 65, 128, between(9, 127)][between(0, 5)];
  const opcodeBits = between(2, Math.min(width - 1, 70));
  const bodyBits = width - opcodeBits;
  const isLow = between(0, 3) === 0;
  const bits = (count: number) => pick(fc.bigInt, { min: 0n, max: 2n ** BigInt(count) - 1n });
  const binary = (value: bigint, count: number) => value.toString(2).padStart(count, '0');
  const encodings = [...new Set([bits(opcodeBits), bits(opcodeBits), bits(opcodeBits)])];
  const cases: Case[] = [];

  const opcodes = encodings.map((encoding, index) => {
    const mnemonic = ['ADD.W', 'loop', 'NOP'][index];
    const parts: { name?: string; msb: number; count: number }[] = [];
    const names = [...FIELD_NAMES];
    for (let left = bodyBits; left > 0; left -= parts.at(-1)!.count) {
      const isField = between(0, 4) > 0;
      const name = isField ? names.splice(between(0, 9) % names.length, 1)[0] : undefined;
      parts.push({ name, msb: left - 1 + (isLow ? opcodeBits : 0), count: between(1, left) });
    }
    const fields = parts.filter(({ name }) => name);
    for (const valueOf of [bits, (count: number) => 2n ** BigInt(count) - 1n]) {
      const values = parts.map(({ name, count }) => (name ? valueOf(count) : 0n));
      const body = parts.map(({ count }, at) => binary(values[at], count)).join('');
      const head = binary(encoding, opcodeBits);
      const word = BigInt(`0b${isLow ? body + head : head + body}`);
      cases.push({ mnemonic, values: values.filter((_, at) => parts[at].name), word });
    }
    const text = `description = ${JSON.stringify(AWKWARD_TEXT)}`;
    return [
      `[[opcodes]]\nname = "${mnemonic}"\nencoding = "${encoding}"\n${text}`,
      `opcode_field_bits = ${opcodeBits}${isLow ? '\nopcode_lsb = 0' : ''}`,
      ...fields.map(
        ({ name, msb, count }) =>
          `[[opcodes.fields]]\nname = "${name}"\nmsb = ${msb}\nlsb = ${msb - count + 1}\n${text}`,
      ),
    ].join('\n');
  });
  return { toml: [`name = "any"\nwidth_bits = ${width}`, ...opcodes].join('\n'), cases };
});

/** A fixed batch of them, for tools that take too long to start once for each. */
export function sampleIsas(count: number) {
  return fc.sample(anyIsa, { seed: 5, numRuns: count }).map(({ toml, cases }, index) => ({
    isa: { ...checkToml(toml).isa, name: `isa${index}` },
    cases,
  }));
}
