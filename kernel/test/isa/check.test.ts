import { expect, test } from '@jest/globals';
import { checkFiles, checkToml, LAMPS } from './support.js';

const changed = (from: string, to: string) => checkToml(LAMPS.replace(from, to)).diagnostics;

test('a description with only the basic keys is clean', () => {
  expect(checkToml(LAMPS).diagnostics).toEqual([]);
});

test('an opcode has six bits unless it says otherwise', () => {
  const { isa } = checkToml('name = "a"\nwidth_bits = 8\nopcodes = [{ name = "A", encoding = 1 }]');
  expect(isa.instructions[0].opcode).toEqual({ msb: 7, lsb: 2, value: '1' });
});

test('an encoding beyond 53 bits is read exactly', () => {
  const opcode = '{ name = "A", encoding = 0x7FFFFFFFFFFFFFFF, opcode_field_bits = 64 }';
  const { isa } = checkToml(`name = "a"\nwidth_bits = 64\nopcodes = [${opcode}]`);
  expect(isa.instructions[0].opcode.value).toBe('9223372036854775807');
});

const LAMP = 'msb = 11, lsb = 9';

test.each([
  ['error', 'word-width', 1, 'width_bits = 16', 'width_bits = 129'],
  ['error', 'word-width', 1, 'width_bits = 16', 'width_bits = 7'],
  ['error', 'blank-name', 1, '"lamps"', '" "'],
  ['error', 'duplicate-encoding', 16, '0x2', '0x1'],
  ['error', 'opcode-bits', 6, 'bits = 4', 'bits = 0'],
  ['error', 'opcode-bits', 6, 'bits = 4', 'bits = 17'],
  ['error', 'reversed-range', 12, LAMP, 'msb = 9, lsb = 11'],
  ['error', 'range-outside-word', 12, LAMP, 'msb = 16, lsb = 9'],
  ['error', 'field-overlap', 13, LAMP, 'msb = 11, lsb = 7'],
  ['error', 'field-in-reserved', 13, 'msb = 8, lsb = 1', 'msb = 8, lsb = 0'],
  ['warning', 'field-in-opcode', 12, LAMP, 'msb = 12, lsb = 9'],
  ['error', 'encoding-too-large', 16, '0x2', '0x12'],
  ['error', 'encoding-too-large', 16, '0x2', '-2'],
  ['error', 'duplicate-name', 16, '"WAIT"', '"set"'],
  ['error', 'duplicate-name', 13, '"level"', '"lamp"'],
  ['warning', 'mixed-opcode-bits', 16, '0x2\nopcode_field_bits = 4', '0x2\nopcode_field_bits = 3'],
  ['error', 'ambiguous-opcode', 16, '0x2\nopcode_field_bits = 4', '0x0\nopcode_field_bits = 3'],
  ['error', 'reversed-range', 4, 'msb = 0, lsb = 0', 'msb = 0, lsb = 1'],
  ['error', 'range-outside-word', 4, 'msb = 0, lsb = 0', 'msb = 40, lsb = 40'],
  ['error', 'opcode-in-reserved', 6, 'msb = 0, lsb = 0', 'msb = 12, lsb = 12'],
  ['warning', 'unassigned-bits', 6, LAMP, 'msb = 11, lsb = 10'],
  ['warning', 'encoding', 10, 'Light', 'L\ufffdght'],
  ['warning', 'keyword-name', 12, '"lamp"', '"async"'],
  ['error', 'unknown-enum', 12, LAMP, `${LAMP}, enum = "lamp_e"`],
  [
    'error',
    'subfield-outside-field',
    12,
    LAMP,
    `${LAMP}, subfields = [{ name = "a", msb = 2, lsb = 0 }]`,
  ],
])('%s %s on line %d, when %j becomes %j', (severity, code, line, from, to) => {
  expect(changed(from, to)).toContainEqual(
    expect.objectContaining({ severity, code, file: 'isa.toml', line }),
  );
});

test('one run reports every diagnostic', () => {
  const text = LAMPS.replace('0x2', '0x1').replace(LAMP, 'msb = 11, lsb = 7');
  const codes = checkToml(text).diagnostics.map(({ code }) => code);
  expect(codes).toEqual(['field-overlap', 'duplicate-encoding']);
});

test('a misspelt key is a warning with the nearest key, and the file still loads', () => {
  const { isa, diagnostics } = checkToml(LAMPS.replace('description = "L', 'descripton = "L'));
  expect(isa.instructions).toHaveLength(2);
  expect(diagnostics).toEqual([
    {
      severity: 'warning',
      code: 'unknown-key',
      file: 'isa.toml',
      line: 10,
      message: 'opcodes[0].descripton: unknown key, which is ignored. Did you mean "description"?',
    },
  ]);
});

test('a missing key names its misspelling', () => {
  expect(changed('encoding = 0x2', 'encodng = 0x2')[0]).toMatchObject({
    severity: 'error',
    line: 16,
    message: 'opcodes[1].encoding: this key is required. Is "encodng" a misspelling of it?',
  });
});

test('a value of the wrong type is reported with its line and key', () => {
  expect(changed('msb = 8', 'msb = "8"')).toMatchObject([
    {
      code: 'invalid-value',
      line: 13,
      message: expect.stringMatching(/^opcodes\[0\]\.fields\[1\]\.msb: /),
    },
  ]);
});

test('two sources are compared in every place', async () => {
  const other = LAMPS.replace('0x2', '0x3')
    .replace(LAMP, 'msb = 11, lsb = 10')
    .replace('msb = 8', 'msb = 9')
    .replace('"ticks"', '"tick"')
    .concat('[[opcodes]]\nname = "HALT"\nencoding = 9\nopcode_field_bits = 4\n');
  const { diagnostics } = await checkFiles({ 'a.toml': LAMPS, 'b.toml': other }, [
    'a.toml',
    'b.toml',
  ]);
  const messages = diagnostics
    .filter(({ code }) => code === 'sources-disagree')
    .map(({ file, line, message }) => `${file}:${line}${message.replace(/^\S+|\. [A-Z].*/g, '')}`);
  expect(messages).toEqual([
    'a.toml:12 SET.lamp is [11:9] here, but [11:10] at b.toml:12',
    'a.toml:13 SET.level is [8:1] here, but [9:1] at b.toml:13',
    'a.toml:16 the opcode of WAIT is 0x2 in [15:12] here, but 0x3 in [15:12] at b.toml:16',
    'a.toml:20 WAIT.ticks is missing from b.toml:16',
    'b.toml:20 WAIT.tick is missing from a.toml:16',
    'b.toml:21 opcode HALT is missing from a.toml:1',
  ]);
});
