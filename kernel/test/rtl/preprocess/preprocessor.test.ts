import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import { macrosFromDefines } from '../../../src/rtl/preprocess/macros.js';
import { preprocess } from '../../../src/rtl/preprocess/preprocessor.js';
import { Source } from '../../../src/rtl/preprocess/source-map.js';

function run(text: string, files: Record<string, string> = {}, defines: string[] = []) {
  const sources = new Map(
    Object.entries({ ...files, 'top.sv': text }).map(([name, body]) => [
      name,
      new Source(name, body),
    ]),
  );
  const host = { findInclude: (name) => sources.get(name), findMacro: () => undefined };
  const result = preprocess(sources.get('top.sv')!, macrosFromDefines(defines), host);
  return {
    ...result,
    words: result.output.text
      .replace(/\/\*`\w+\*\//g, '')
      .trim()
      .replace(/\s+/g, ' '),
  };
}

test.each([
  [
    'arguments and defaults',
    '`define F(a, b = 2, c = (1, 2)) a b c\n`F(x) `F(x, , z)',
    'x 2 (1, 2) x 2 z',
  ],
  [
    'commas within brackets and strings',
    '`define F(a, b) b a\n`F({1, 2}, "x, )")',
    '"x, )" {1, 2}',
  ],
  ['pasting', '`define N(a, b) a``_``b\n`N(x, y)', 'x_y'],
  ['a pasted macro name', '`define A_1 one\n`define PICK(n) `A_``n\n`PICK(1)', 'one'],
  ['stringifying', '`define V 3\n`define S(a) `"a is `\\`"`V`\\`"`"\n`S(x)', '"x is \\"3\\""'],
  ['no substitution in strings', '`define F(a) "a" a\n`F(1) "`F(2)"', '"a" 1 "`F(2)"'],
  [
    'continuation lines with comments',
    '`define M a \\\r\n  // note \\\r\n  b // end\r\n`M c',
    'a b c',
  ],
  ['a macro in its own argument', '`define F(a) (a)\n`F(`F(1))', '((1))'],
  ['a space before the parenthesis of a body', '`define F (a)\n`F', '(a)'],
  ['conditionals in a body', '`define M `ifdef X x `else y `endif\n`M\n`define X\n`M', 'y x'],
  [
    'elsif and undef',
    '`define B\n`ifdef A a `elsif B b `else c `endif\n`undef B\n`ifndef B d `endif',
    'b d',
  ],
  [
    'conditions with operators',
    '`define A\n`ifdef (A && !(B || C)) yes `endif `ifdef (!A || B) no `endif',
    'yes',
  ],
  ['directives in comments', '// `ifdef X\n/* `define Y */ a', 'a'],
  ['a size from a macro', "`define N 8\n`define W `N\n`W'hFF `N'd1", "8'hFF 8'd1"],
  ['other directives', '`timescale 1ns / 1ps\n`default_nettype none\n`resetall a `__LINE__', 'a 3'],
])('%s', (_name, text, expected) => {
  expect(run(text)).toMatchObject({ words: expected, diagnostics: [] });
});

test('defines from the command line have a value, or else 1', () => {
  expect(run('`A `B', {}, ['A', 'B=x=y']).words).toBe('1 x=y');
});

test('positions lead back through includes, and macros to their call', () => {
  const { output } = run(
    '`include `NAME\n/* a\nb */ own `M',
    { 'h.svh': '`define M made\n\n  inner' },
    ['NAME="h.svh"'],
  );
  expect(
    ['inner', 'own', 'made'].map((word) => output.position(output.text.indexOf(word))),
  ).toEqual([
    { file: 'h.svh', line: 3, column: 3 },
    { file: 'top.sv', line: 3, column: 6 },
    { file: 'top.sv', line: 3, column: 10 },
  ]);
});

test.each([
  ['a recursive macro', '`define A `B `B\n`define B `A `A\n`A', 'limit'],
  ['a recursive include', '`include "top.sv"\n`include "top.sv"', 'limit'],
  [
    'a macro that doubles forty times',
    `${Array.from({ length: 40 }, (_, n) => `\`define M${n} \`M${n + 1} \`M${n + 1}\n`).join('')}\`define M40 x\n\`M0`,
    'limit',
  ],
  [
    'an argument that multiplies',
    `\`define D(a) ${'a '.repeat(2000)}\n\`D(\`D(\`D(\`D(x))))`,
    'limit',
  ],
  ['a conditional without an end', '`ifdef A', 'syntax'],
  ['an end without a conditional', '`endif', 'syntax'],
  ['a comment without an end', 'a /* b', 'syntax'],
  [
    'an encrypted envelope',
    '`pragma protect begin_protected\n/*"`x\n`pragma protect end_protected\n',
    'encrypted',
  ],
  ['a missing include', '`include "gone.svh"', 'missing-include'],
])('%s gets a message', (_name, text, code) => {
  expect([...new Set(run(text).diagnostics.map((each) => each.code))]).toEqual([code]);
});

test('headers with guards may include each other', () => {
  const header = (name: string, other: string) =>
    `\`ifndef ${name}\n\`define ${name}\n\`include "${other}"\n${name}\n\`endif`;
  expect(run('`include "a"', { a: header('a', 'b'), b: header('b', 'a') })).toMatchObject({
    words: 'b a',
    diagnostics: [],
  });
});

test('an undefined macro is reported once', () => {
  expect(run('`X `X').diagnostics).toHaveLength(1);
});

const name = fc.constantFrom('A', 'B', 'C');
const { program } = fc.letrec((tie) => ({
  program: fc.array(tie('part'), { maxLength: 4 }),
  part: fc.oneof(
    { maxDepth: 4 },
    fc.record({ word: fc.nat(99) }),
    fc.record({ define: name }),
    fc.record({ undef: name }),
    fc.record({
      test: name,
      isNegated: fc.boolean(),
      then: tie('program'),
      otherwise: tie('program'),
    }),
  ),
}));

test('any nest of conditionals keeps exactly the words that a model keeps, each traced to its line', () => {
  fc.assert(
    fc.property(program, (parts) => {
      const [lines, kept, defined] = [[] as string[], [] as [string, number][], new Set()];
      const write = (list, isOn: boolean) => {
        for (const part of list) {
          if ('word' in part) {
            lines.push(`w${part.word} // \`endif`);
            if (isOn) kept.push([`w${part.word}`, lines.length]);
          } else if (part.test) {
            const holds = defined.has(part.test) !== part.isNegated;
            lines.push(`\`if${part.isNegated ? 'n' : ''}def ${part.test}`);
            write(part.then, isOn && holds);
            lines.push('`else');
            write(part.otherwise, isOn && !holds);
            lines.push('`endif');
          } else {
            lines.push(part.define ? `\`define ${part.define} \`else` : `\`undef ${part.undef}`);
            if (isOn && part.define) defined.add(part.define);
            else if (isOn) defined.delete(part.undef);
          }
        }
      };
      write(parts, true);
      const { output } = run(lines.join('\n'));
      expect(
        [...output.text.matchAll(/\w+/g)].map((match) => [
          match[0],
          output.position(match.index).line,
        ]),
      ).toEqual(kept);
    }),
    { seed: 11, numRuns: 300 },
  );
});

test('any balanced argument comes through a macro unchanged', () => {
  const { text } = fc.letrec<{ text: string }>((tie) => ({
    text: fc.oneof(
      { maxDepth: 3 },
      fc.constantFrom('a', 'b', '1', '"(,"', "4'hF"),
      fc
        .tuple(fc.constantFrom('()', '[]', '{}'), tie('text'), tie('text'))
        .map(([[open, close], left, right]) => `${open}${left}, ${right}${close}`),
    ),
  }));
  fc.assert(
    fc.property(text, text, (first, second) => {
      expect(run(`\`define SWAP(a, b) b + a\n\`SWAP(${first}, ${second})`).words).toBe(
        `${second} + ${first}`,
      );
    }),
    { seed: 12, numRuns: 200 },
  );
});

test('no jumble of directives makes it fail', () => {
  const piece = fc.constantFrom(
    '`define ',
    '`ifdef ',
    '`else',
    '`endif',
    '`include ',
    '"top.sv"',
    '`A',
    'A',
    '(',
    ')',
    ',',
    '\n',
    '\\\n',
    '``',
    '`"',
    '"',
    '//',
    '/*',
    '*/',
    ' ',
  );
  fc.assert(
    fc.property(fc.array(piece, { maxLength: 30, size: 'max' }), (pieces) => {
      expect(run(pieces.join('')).diagnostics.every(({ line }) => line! >= 1)).toBe(true);
    }),
    { seed: 13, numRuns: 500 },
  );
});
