import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import { parseInteger } from '../../src/io/integers.js';
import { decode, encode } from '../../src/isa/codec.js';
import { anyIsa, checkToml, LAMPS } from './support.js';

const { isa: lamps } = checkToml(LAMPS);

test('operands are given by name or in order', () => {
  expect(encode(lamps, 'SET', ['level=0x80', 'lamp=5'])).toBe(0x1b00n);
  expect(encode(lamps, 'set', ['5', "8'h80"])).toBe(0x1b00n);
});

test('words of up to 128 bits are encoded exactly, and decode to their operands', () => {
  const property = fc.property(anyIsa, ({ toml, cases }) => {
    const { isa, diagnostics } = checkToml(toml);
    expect(diagnostics.filter(({ severity }) => severity === 'error')).toEqual([]);
    for (const { mnemonic, values, word } of cases) {
      expect(encode(isa, mnemonic, values.map(String))).toBe(word);
      const { instruction, fields, problems } = decode(isa, word);
      expect([instruction, fields.map(({ value }) => BigInt(value)), problems]).toEqual([
        mnemonic,
        values,
        [],
      ]);
    }
  });
  fc.assert(property, { seed: 3, numRuns: 100 });
});

test.each([
  [['SET', 'lamp=8'], 'lamp: 8 does not fit in 3 bits. Give 0 to 7.'],
  [['SET', 'lamp=-1'], 'does not fit'],
  [['SET', 'lamp='], 'is not a number'],
  [['SET', 'lmap=1'], 'Did you mean "lamp"?'],
  [['SET', 'lamp=1', 'lamp=2'], 'given more than once'],
  [['SET', '1', '2', '3'], 'SET takes 2 operands'],
  [['WIAT'], 'Did you mean "WAIT"?'],
])('encoding %j is refused', ([mnemonic, ...operands], message) => {
  expect(() => encode(lamps, mnemonic, operands)).toThrow(message);
});

test('a field that reaches into the opcode cannot change it', () => {
  const { isa } = checkToml(LAMPS.replace('msb = 11, lsb = 9', 'msb = 13, lsb = 9'));
  expect(() => encode(isa, 'SET', ['lamp=16'])).toThrow('would change the opcode');
});

test('a set reserved bit is reported', () => {
  expect(decode(lamps, 0x1b01n).problems).toEqual(['Reserved bit 0 must be zero.']);
});

test('a word that is too wide, or has no known opcode, is refused', () => {
  expect(() => decode(lamps, 0x11b00n)).toThrow('does not fit in the 16 bits');
  expect(() => decode(lamps, 0xf000n)).toThrow('has no opcode of lamps');
});

test('a bare hexadecimal number is not guessed at', () => {
  expect(parseInteger('1B00')).toBeUndefined();
});
