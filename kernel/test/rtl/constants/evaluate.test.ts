import path from 'node:path';
import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import { packageRoot } from '../../../src/io/paths.js';
import { runProgram } from '../../../src/io/process.js';
import { scratchFolder, testPython } from '../../support/index.js';
import { readModule } from '../support.js';

const PRELUDE = `package base; parameter int W = 12; typedef struct packed { logic [3:0] high; logic signed [7:0] low; } pair_t; endpackage
package p; import base::*; localparam pair_t Pair = '{high: 3, low: -2};
  typedef struct { int lanes; int sizes [3]; } config_t;
  localparam config_t Config = '{lanes: W / 3, sizes: '{1, 2, 4}};
  function automatic int log2(int n); log2 = 0; while (n > 1) begin n >>= 1; log2++; end endfunction
  function integer old_style; input [31:0] n; integer i; begin old_style = 0; for (i = 0; i < n; i = i + 1) old_style = old_style + i; end endfunction
  function automatic int factorial(int n = 4); return n < 2 ? 1 : n * factorial(n - 1); endfunction
  function automatic pair_t build(int n); pair_t r; r.high = n; r.low = gone::X; return r; endfunction
  function automatic int sum(config_t c); sum = 0; foreach (Config.sizes[i]) sum += c.sizes[i]; endfunction
  function automatic int pick(int n); casez (n) 'b1?: return 7; default: return 9; endcase endfunction
  function automatic int endless(); while (1) ; endfunction
  function automatic int bottomless(int n); return bottomless(n) + bottomless(n); endfunction
endpackage`;

test.each([
  ['$clog2(base::W) + $clog2(1)', '4'],
  ['$bits(base::pair_t) + $bits(logic [2:0][1:0]) + $bits(p::Pair.high)', '22'],
  ['p::Pair.low', '-2'],
  ['p::Config.lanes * p::Config.sizes[2] + $size(p::Config.sizes)', '19'],
  ['p::log2(1024) + p::old_style(4) + p::factorial() + p::factorial(.n(3))', '46'],
  ['p::sum(p::Config) + p::pick(2)', '14'],
  ["{2{3'b101}}", '45'],
  ["4'hF + 4'h1", '0'],
  ["4'hF + 1", '16'],
  ["-4'sd1 >>> 1", '-1'],
  ["128'd1 << 100", '1267650600228229401496703205376'],
  ["3'(10) + int'(2.5)", '5'],
  ['$rtoi($ceil(10 / 4.0))', '3'],
  ['5 inside {1, [4:6]}', '1'],
  ['"ab" == "ab" ? "yes" : "no!"', '"yes"'],
  ['0 && gone::X', '0'],
  ['1 ? 2 : gone::X', '2'],
  ['gone::X + 1', null],
  ["4'b10x1", null],
  ['X', null],
  ['p::endless()', null],
  ['p::bottomless(1)', null],
  ["{1000000000{1'b1}}", null],
])('%s is %s', async (expression, value) => {
  const module = await readModule(`${PRELUDE}\nmodule m; localparam X = ${expression}; endmodule`);
  expect(module.localparams[0].value).toBe(value);
});

async function valueOf(declarations: string) {
  const { localparams } = await readModule(`module m; ${declarations} endmodule`);
  return localparams.at(-1)!.value;
}

test.each([
  ['outer_t V', '1', '273'],
  ['outer_t V', "8'd1", '273'],
  ['outer_t V', "'1", '4095'],
  ['outer_t V', 'Inner', '51'],
  ['inner_t [1:0] V', 'One', '4369'],
  ['logic [1:0][1:0][3:0] V', '1', '4369'],
  ['int V [2][2]', 'One', "'{'{1, 1}, '{1, 1}}"],
])('the default of a pattern reaches the parts of %s: %s gives %s', async (name, given, value) => {
  const types = `typedef struct packed { logic [3:0] a, b; } inner_t;
    typedef struct packed { inner_t a; logic [3:0] b; } outer_t;
    localparam inner_t Inner = 3; localparam int One = 1;`;
  expect(await valueOf(`${types} localparam ${name} = '{default: ${given}};`)).toBe(value);
});

test.each([
  ['b = a++ + 1;', null],
  ['b = (a = 5);', null],
  ['b = (a += 5);', null],
  ['begin int c = --a; end', null],
  ['$cast(a, 5);', null],
  ['begin : scan disable scan; a = 5; end', null],
  ['b = gone::X >= 1 ? a == 1 : a <= 2;', '1'],
  ['$display(a);', '1'],
])('after "%s", which is not followed, a function gives %s', async (statement, value) => {
  const source = `function automatic int f(); int a = 1, b; ${statement} return a; endfunction`;
  expect(await valueOf(`${source} localparam V = f();`)).toBe(value);
});

test('an unknown field of a struct parameter leaves the others known', async () => {
  const module = await readModule(
    `${PRELUDE}\nmodule m #(base::pair_t P = p::build(5)) (input [P.high:0] a, input [P.low:0] b); endmodule`,
  );
  expect([module.parameters[0].value, ...module.ports.map(({ width }) => width)]).toEqual([
    null,
    6,
    null,
  ]);
});

const literal = fc.oneof(
  fc.nat(40).map(String),
  fc
    .tuple(fc.integer({ min: 1, max: 70 }), fc.boolean(), fc.bigInt(0n, 2n ** 70n))
    .map(([width, signed, bits]) => `${width}'${signed ? 's' : ''}d${BigInt.asUintN(width, bits)}`),
);
const { expression } = fc.letrec<{ expression: string }>((tie) => {
  const inner = tie('expression');
  const operator = fc.constantFrom(...'+ - * / % & | ^ ~^ == != < >= && ||'.split(' '));
  return {
    expression: fc.oneof(
      { maxDepth: 4, depthSize: 'large' },
      literal,
      fc.tuple(inner, operator, inner).map((parts) => parts.join(' ')),
      fc.tuple(inner, operator, inner).map((parts) => `(${parts.join(' ')})`),
      fc
        .tuple(inner, fc.constantFrom('<<', '>>', '>>>', '**'), fc.nat(9))
        .map((parts) => `(${parts.join(' ')})`),
      fc
        .tuple(
          fc.constantFrom('-', '~', '!', '&', '|', '^', '$signed', '$unsigned', "9'", '$clog2'),
          inner,
        )
        .map(([prefix, operand]) => `(${prefix}(${operand}))`),
      fc
        .tuple(inner, inner, inner)
        .map(([condition, then, otherwise]) => `(${condition} ? ${then} : ${otherwise})`),
      fc.tuple(inner, inner).map(([high, low]) => `{5'(${high}), {2{3'(${low})}}}`),
    ),
  };
});

test('random expressions have the values that slang gives them', async () => {
  const samples = fc.sample(
    fc.tuple(fc.constantFrom('', 'int', '[6:0]', 'signed [79:0]'), expression),
    { seed: 21, numRuns: 600 },
  );
  const text = `module m;\n${samples.map(([type, each], index) => `localparam ${type} P${index} = ${each};`).join('\n')}\nendmodule`;
  const file = path.join(scratchFolder({ 'm.sv': text }), 'm.sv');
  const { stdout } = await runProgram(await testPython(), [
    path.join(packageRoot, 'kernel/bench/port-widths.py'),
    file,
  ]);
  const [{ parameters: expected }] = JSON.parse(stdout);
  const { localparams } = await readModule(text);
  // Where a division by zero goes in, slang may still know some results; pccx may then say null.
  const compared = localparams.filter(
    ({ value, expression: written }) => value !== null || !/[/%]/.test(written!),
  );
  expect(compared.length).toBeGreaterThan(450);
  expect(
    compared
      .filter(({ name, value }) => value !== expected[name])
      .map(({ name, expression: written, value }) => [written, value, expected[name]]),
  ).toEqual([]);
}, 300_000);
