import { readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { describe, expect, test } from '@jest/globals';
import fc from 'fast-check';
import { packageRoot } from '../../../src/io/paths.js';
import { preprocess } from '../../../src/rtl/preprocess/preprocessor.js';
import { Source } from '../../../src/rtl/preprocess/source-map.js';
import { parseWithGrammar } from '../../../src/rtl/syntax/grammar.js';
import { parseSource } from '../../../src/rtl/syntax/parse.js';
import { readStructure } from '../../../src/rtl/syntax/structure.js';
import { tokenize, TokenStream } from '../../../src/rtl/syntax/tokens.js';
import { read, readModule } from '../support.js';

const folder = path.join(packageRoot, 'examples/npu/rtl');
const examples = readdirSync(folder)
  .filter((name) => name.endsWith('.sv'))
  .map((name) => readFileSync(path.join(folder, name), 'utf8'));

describe('a broken construct costs only itself:', () => {
  const broken = {
    'a missing semicolon': 'wire w',
    'a missing operand': 'assign y = a + ;',
    'an unclosed parenthesis': 'assign y = (a + 1;',
    'a stray word': 'this is not verilog;',
    'a stray end': 'end',
    'a missing end': 'always @* begin y = a; assign z = a;',
    'a broken condition': 'always @* if (a ==) y = 1; else y = 0;',
    'a broken case arm': 'always @* case (a) 0 y = 1; 1: y = 0; endcase',
    'a broken connection': 'leaf bad(.x(a +), .y(y));',
    'a broken struct': 'typedef struct packed { logic a; logic [ b; logic c; } t;',
    'an unclosed string': 'initial $display("oops);',
    'parentheses too deep for the stack': `assign y = ${'('.repeat(20_000)}a${')'.repeat(20_000)};`,
    'an if chain too long for the stack': `always @* begin : b ${'if (a) y = 1; else '.repeat(6000)}y = 0; end : b`,
  };
  test.each(Object.entries(broken))('%s', async (_name, text) => {
    const design = await read(
      `module m(input a, output y);\n  leaf first(a);\n  ${text}\n  leaf last(a);\nendmodule\nmodule after(input b); endmodule`,
    );
    const errors = design.diagnostics.filter(({ code }) => code === 'syntax');
    expect(errors[0]).toMatchObject({ file: 'test.sv', line: 3, severity: 'error' });
    expect(design.modules.map(({ name, ports }) => [name, ports.length])).toEqual([
      ['m', 2],
      ['after', 1],
    ]);
    expect(design.modules[0].instances.map(({ name }) => name)).toEqual(
      expect.arrayContaining(['first', 'last']),
    );
  });
});

test.each([
  ['a broken range', 'input [3: b,', ['a', 'c']],
  ['a missing comma', 'input b', ['a', 'b', 'c']],
  ['a doubled comma', 'input b,,', ['a', 'b', 'c']],
])('%s in a port list leaves the other ports', async (_name, text, names) => {
  const { modules, diagnostics } = await read(
    `module m(\ninput a,\n${text}\noutput c);\nendmodule`,
  );
  expect(modules[0].ports.map(({ name }) => name)).toEqual(names);
  expect(diagnostics.map(({ code, line }) => [code, line])).toEqual([['syntax', 3]]);
});

test('a missing endmodule does not swallow the next module', async () => {
  const { modules, diagnostics } = await read(
    'module a(input x);\nwire w;\nmodule b(input y); endmodule',
  );
  expect(modules.map(({ name }) => name)).toEqual(['a', 'b']);
  expect(diagnostics[0].message).toContain('"endmodule"');
});

test('a broken assignment to a state makes its chart partial', async () => {
  const { modules } = await read(`module m(input clk, rst); enum {A, B, C} state;
    always @(posedge clk) if (rst) state <= A; else case (state) A: state <= B; B: state <= C +; C: state <= A; endcase endmodule`);
  expect(modules[0].fsms[0].unresolved.map(({ from }) => from)).toEqual(['B']);
});

test.each([
  "localparam X = $bits(logic [3:0])'(1), Y = $clog2(8)'(2), Z = {{2{X}}, Y};",
  '`ASSERT(Name, a |-> ##[1:3] b [*2], clk)',
  'property p; @(posedge a) a |=> !a; endproperty named: assert property (p) else $error("x"); generate begin end endgenerate',
  'specify (a => y) = 1; endspecify class c; function new(); endfunction endclass generate begin end endgenerate',
  'import "DPI-C" function int f(input int x); bind m leaf u(.*); defparam u.P = 1; generate begin end endgenerate',
  'initial begin fork #1 y = 0; join_none repeat (2) @(posedge a); wait (a) y = 1; do y++; while (y < 2); end generate begin end endgenerate',
])('valid text that the grammar rejects or pccx passes over is no error: %s', async (text) => {
  expect(
    (
      await readModule(`module m(input a, output y);\n${text}\nleaf last(); endmodule`)
    ).instances.at(-1)!.name,
  ).toBe('last');
});

test('a missing include or an undefined macro in a list leaves no dangling comma', async () => {
  const module = await readModule(
    'module m #(\nparameter A = 1,\n`include "gone.vh"\n) (\n`PORTS\ninput a,\n`MORE(x, y)\n);\nleaf u(.a(a), `CONNECT);\nendmodule',
  );
  expect([module.parameters.length, module.ports.length, module.instances.length]).toEqual([
    1, 1, 1,
  ]);
});

test('both parsers give the same tree for the example design', async () => {
  const host = { findInclude: () => undefined, findMacro: () => undefined };
  let compared = 0;
  for (const text of examples) {
    const stream = new TokenStream(
      preprocess(new Source('x.sv', text), new Map(), host).output.text,
    );
    const byGrammar = await parseWithGrammar(stream, new AbortController().signal);
    if (!byGrammar) continue;
    compared++;
    expect(readStructure(stream)).toEqual({ items: byGrammar, problems: [] });
  }
  expect(compared).toBeGreaterThan(10);
});

test.each([
  'initial u = tagged Valid 42;',
  'initial a <= repeat (3) @(posedge clk) b;',
  'initial copy = new original;',
])('valid code that only the grammar knows is no error: %s', async (item) => {
  const text = `module m(input clk); ${item} leaf u(); endmodule`;
  expect(readStructure(new TokenStream(text)).problems).not.toEqual([]);
  expect((await readModule(text)).instances).toHaveLength(1);
});

test.each([
  ['if (a) assert (b); else q <= d;', ['a', 'd']],
  ['if (a) assert (b) else $error; else q <= d;', ['a', 'd']],
  ['if (a) assert (b) $info; else $error; q <= d;', ['d']],
])('an else after an assertion goes where the standard says: %s', async (body, sources) => {
  const module = await readModule(
    `module m(input clk, a, b, d, output reg q); always @(posedge clk) begin ${body} end endmodule`,
  );
  expect(module.assigns).toMatchObject([{ target: 'q', sources }]);
});

test('no deleted, doubled or misplaced token makes reading fail', async () => {
  const edit = fc.tuple(fc.nat(), fc.nat(), fc.nat(3));
  await fc.assert(
    fc.asyncProperty(
      fc.constantFrom(...examples),
      fc.array(edit, { minLength: 1, maxLength: 4 }),
      async (text, edits) => {
        for (const [at, from, removed] of edits) {
          const tokens = tokenize(text);
          const [first, other] = [tokens[at % tokens.length], tokens[from % tokens.length]];
          text = `${text.slice(0, first.start)} ${removed % 2 ? '' : other.text} ${text.slice(removed > 0 ? first.end : first.start)}`;
        }
        const { diagnostics } = await read(text);
        expect(diagnostics.filter(({ code }) => code === 'internal')).toEqual([]);
        expect(
          diagnostics.every(({ line }) => line! >= 1 && line! <= text.split('\n').length),
        ).toBe(true);
      },
    ),
    { seed: 7, numRuns: 150, endOnFailure: true },
  );
});

describe('a long file that only the grammar knows', () => {
  const text = `module m; ${'assign y = a + b; '.repeat(2000)} initial c = new d; endmodule`;

  test('is read across pauses, beside another', async () => {
    const parse = (source: string) => parseSource(source, new AbortController().signal);
    const files = await Promise.all([parse(text), parse(text.replace('module m', 'module other'))]);
    expect(files).toMatchObject([
      { problems: [], items: [{ name: 'm', end: text.length }] },
      { problems: [], items: [{ name: 'other', end: text.length + 4 }] },
    ]);
  });

  test('can be stopped midway', async () => {
    await expect(parseSource(text, AbortSignal.abort(new Error('stop')))).rejects.toThrow('stop');
  });
});

test('brackets that never close are passed alike, however often they are searched', () => {
  const stream = new TokenStream('( [ a ] ( b ; ( c )');
  expect([0, 1, 4, 7, 0].map((ahead) => stream.pastBrackets(ahead))).toEqual([10, 4, 10, 10, 10]);
});
