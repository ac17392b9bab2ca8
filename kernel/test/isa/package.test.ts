import { expect, test } from '@jest/globals';
import type { Isa } from '../../../schemas/isa.js';
import { rangeText } from '../../src/isa/bits.js';
import { segmentsOf } from '../../src/isa/layout.js';
import { checkFiles } from './support.js';

const PACKAGE = `package dsp_pkg;
  typedef logic [3:0] index_t;  // A register.
  typedef enum logic { SLOW, FAST } speed_e;
  typedef enum logic [1:0] { SIN, COS } wave_e;
  typedef enum logic [2:0] { ROUTE = {COS, FAST} } route_e;
  typedef struct packed { logic round; logic reserved; logic clip; } mode_t;
  typedef struct packed { logic mute; logic [1:0] reserved; } tone_flags_t;
  typedef enum logic [3:0] {
    OP_ADD = 4'h0,  // Adds.
    OP_SUB = 4'h1,
    OP_TONE = 4'hA
  } opcode_e;
  typedef struct packed { logic [11:0] bits; } instruction_op_x16_t;
  typedef struct packed {
    index_t dst;  // [11:8] 4-bit
    index_t src;  // [7:4] The addend.
    mode_t mode;
    logic reserved;
  } ADD_op_x16_t;
  typedef ADD_op_x16_t SUB_op_x16_t;
  typedef struct packed {
    logic [1:0] wave;
    logic [2:0] flags;
    speed_e speed;
    logic [5:0] pitch;
  } tone_op_x16_t;
  typedef struct packed { index_t dst; } add_uop_t;
endpackage
`;

async function read(text: string, config?: string) {
  const files = { 'isa.sv': text, ...(config && { 'pccx.toml': config }) };
  const { isas, diagnostics } = await checkFiles(files, ['isa.sv']);
  return { isa: isas[0], diagnostics };
}

function layouts(isa: Isa) {
  return isa.instructions.map((instruction) => {
    const parts = segmentsOf(isa, instruction).map(
      (part) => `${part.kind === 'operand' ? part.operand.name : part.kind} ${rangeText(part)}`,
    );
    return `${instruction.name}=${instruction.opcode.value}: ${parts.join(', ')}`;
  });
}

test('structs are matched to opcodes by name, through aliases and past micro-ops', async () => {
  const { isa, diagnostics } = await read(PACKAGE);
  expect(diagnostics).toEqual([]);
  expect(layouts(isa)).toEqual([
    'ADD=0: opcode 15:12, dst 11:8, src 7:4, mode 3:1, reserved 0',
    'SUB=1: opcode 15:12, dst 11:8, src 7:4, mode 3:1, reserved 0',
    'TONE=10: opcode 15:12, wave 11:10, flags 9:7, speed 6, pitch 5:0',
  ]);
});

test('a nested struct gives flags, at their bits in the word', async () => {
  const { isa } = await read(PACKAGE);
  expect(isa.instructions[0].operands[2].subfields).toMatchObject([
    { name: 'round', msb: 3 },
    { name: 'clip', msb: 1 },
  ]);
});

test('a plain vector is explained by the type of its name and width', async () => {
  const { isa } = await read(PACKAGE);
  expect(isa.instructions[2].operands).toMatchObject([
    { enum: 'wave_e' },
    { subfields: [{ name: 'mute', lsb: 9 }] },
    { enum: 'speed_e' },
    { enum: null },
  ]);
});

test('enums that no operand uses are kept, with computed values', async () => {
  const { isa } = await read(PACKAGE);
  expect(isa.enums.at(-1)).toMatchObject({ name: 'route_e', members: [{ value: '3' }] });
});

test('descriptions lose their bit ranges, and fall back on the type', async () => {
  const { description, operands } = (await read(PACKAGE)).isa.instructions[0];
  expect([description, operands[0].description, operands[1].description]).toEqual([
    'Adds.',
    'A register.',
    'The addend.',
  ]);
});

test.each([
  ['stale-bit-comment', 16, '[7:4] The', '[8:5] The'],
  ['layout-width', 26, '[5:0] pitch', '[4:0] pitch'],
  ['missing-layout', 10, 'SUB_op_x16_t', 'minus_t'],
  ['ambiguous-layout', 19, 'add_uop_t', 'add_instr_t'],
  ['unknown-encoding', 26, '[5:0] pitch', '[other_pkg::Bits:0] pitch'],
  ['syntax', 24, 'speed_e speed;', 'speed_e speed ) ;'],
])('%s is reported on line %d', async (code, line, from, to) => {
  const { diagnostics } = await read(PACKAGE.replace(from, to));
  expect(diagnostics).toContainEqual(expect.objectContaining({ code, line }));
});

const ODD_NAMES = `package core_pkg;
  typedef enum logic [1:0] { MOVE, STOP } kind_e;
  typedef enum logic [1:0] { NORTH, SOUTH } compass_e;
  typedef struct packed { logic [3:0] steps; logic [1:0] way; } walk_t;
  typedef struct packed { logic [5:0] rest; kind_e kind; } whole_t;
endpackage
`;

const STATED = `[isa]
opcode_enum = "kind_e"
layouts = { MOVE = "walk_t", STOP = "" }
field_types = { "MOVE.way" = "compass_e" }
`;

test('a package whose names say nothing is refused with the fix', async () => {
  await expect(read(ODD_NAMES)).rejects.toThrow('opcode_enum and layouts under [isa] in pccx.toml');
});

test('pccx.toml says outright what names do not, and a whole-word struct places the opcode', async () => {
  const { isa, diagnostics } = await read(ODD_NAMES, STATED);
  expect(diagnostics).toEqual([]);
  expect(layouts(isa)).toEqual([
    'MOVE=0: steps 7:4, way 3:2, opcode 1:0',
    'STOP=1: reserved 7:2, opcode 1:0',
  ]);
  expect(isa.instructions[0].operands[1].enum).toBe('compass_e');
});

test.each([
  ['"kind_e"', '"knid_e"', 'kind_e'],
  ['"walk_t"', '"wlak_t"', 'walk_t'],
  ['MOVE =', 'MOEV =', 'MOVE'],
])('a misspelt name in pccx.toml gets the nearest one: %s', async (from, to, nearest) => {
  await expect(read(ODD_NAMES, STATED.replace(from, to))).rejects.toThrow(
    `Did you mean "${nearest}"?`,
  );
});

test('a package in a source file is preferred to one in a header', async () => {
  const files = { 'rtl/isa.sv': PACKAGE, 'rtl/old.svh': PACKAGE.replace('dsp_pkg', 'old_pkg') };
  expect((await checkFiles(files, ['rtl'])).isas).toMatchObject([{ file: 'rtl/isa.sv' }]);
});

test("widths come from the project's other packages", async () => {
  const files = {
    'pccx.toml': 'sources = ["rtl"]',
    'rtl/sizes.sv': 'package sizes_pkg; localparam int Top = 5; endpackage',
    'rtl/isa.sv': PACKAGE.replace('[5:0] pitch', '[sizes_pkg::Top:0] pitch'),
  };
  const { isas, diagnostics } = await checkFiles(files, ['rtl/isa.sv']);
  expect([isas[0].instructions.length, diagnostics]).toEqual([3, []]);
});
