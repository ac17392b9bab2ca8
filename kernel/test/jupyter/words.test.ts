import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import { shellQuote } from '../../src/io/words.js';
import { expandWords } from '../../src/jupyter/magics/expand.js';
import { findLineMagics } from '../../src/jupyter/magics/syntax.js';
import { expressionsIn, splitWords } from '../../src/jupyter/magics/words.js';
import { scratchFolder } from '../support/index.js';

const cwd = scratchFolder({ 'a.sv': '', 'deep/er/b.sv': '', '.hidden.sv': '' });
const expand = (line: string, ...values: unknown[]) => expandWords(splitWords(line), values, cwd);
const text = fc.string({ unit: fc.constantFrom(...'a \'"\\$#*/{}~한\n') });

test('a replay line pasted into a magic gives back its arguments', () => {
  // A bare // starts a comment.
  const word = text.filter((each) => each !== '//');
  fc.assert(
    fc.property(fc.array(word), (words) => {
      expect(expand(words.map(shellQuote).join(' '))).toEqual(words);
    }),
    { seed: 1 },
  );
});

test('a value is one argument, whatever it holds', () => {
  fc.assert(
    fc.property(text, (value) => {
      expect(expand('$value "x${value}"', value, value)).toEqual([value, `x${value}`]);
    }),
    { seed: 1 },
  );
});

test.each([
  ['a\\ b "c \\" \\d" \'\'', ['a b', 'c " \\d', '']],
  ['a \\\n b', ['a', 'b']],
  ['file#name # comment', ['file#name']],
  ['*.sv', ['a.sv']],
  ['**/*.sv', ['a.sv', 'deep/er/b.sv']],
  ["'*.sv' *.vhd", ['*.sv', '*.vhd']],
])('%j is %j', (line, words) => {
  expect(expand(line)).toEqual(words);
});

test('an array that is a word by itself gives one argument for each item', () => {
  expect(expand('$files', ['a b', 2])).toEqual(['a b', '2']);
});

test('an expression may hold braces, quotes and spaces', () => {
  expect(expressionsIn(splitWords('${f({ a: "}" })} x'))).toEqual(['f({ a: "}" })']);
});

test.each([
  'const rest = total\n  %count',
  'total %pccx',
  '// %pccx doctor',
  "'\\\n%pccx'.length + `\n%pccx\n`",
])('%j holds no magic', (code) => {
  expect(findLineMagics(code)).toEqual([]);
});
