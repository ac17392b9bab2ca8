import { expect, test } from '@jest/globals';
import { read, readModule, widths } from '../support.js';

const ports = (module) =>
  module.ports.map(({ name, direction, width }) => `${name} ${direction} ${width}`);

test('a port without a direction or type takes those of the one before', async () => {
  const module = await readModule(
    'module m(input wire [3:0] a, b [2], output reg signed [7:0] c = 0, d, logic e, inout f, input int g); endmodule',
  );
  expect(ports(module)).toEqual([
    'a input 4',
    'b input 4',
    'c output 8',
    'd output 8',
    'e output 1',
    'f inout 1',
    'g input 32',
  ]);
  expect(module.ports[1].unpacked).toBe('[2]');
});

test('Verilog-95 ports come in the order of the header, with ranges from either declaration', async () => {
  const module =
    await readModule(`module m(q, d, .both({x, y}), n, bit); parameter W = 6; localparam L = 1;
    input [W-1:0] d; output q; reg [W:0] q; input x, y; output n; integer n; input bit; endmodule`);
  expect(ports(module)).toEqual([
    'q output 7',
    'd input 6',
    'both input 2',
    'n output 32',
    'bit input 1',
  ]);
  expect(
    [module.parameters, module.localparams].map((list) => list.map(({ name }) => name)),
  ).toEqual([['W'], ['L']]);
});

test('with a parameter list, parameters in the body are local', async () => {
  const module = await readModule(
    'module m #(A = 1, int B = 2, localparam C = 3, D = 4, parameter type T = bit [2:0], U = T) (input U u); parameter E = 5; endmodule',
  );
  expect(module.parameters.map(({ name }) => name)).toEqual(['A', 'B', 'T', 'U']);
  expect(module.localparams.map(({ name }) => name)).toEqual(['C', 'D', 'E']);
  expect(ports(module)).toEqual(['u input 3']);
});

test('an interface port is told from a port of a named type', async () => {
  const design =
    await read(`interface bus_if #(W = 8); logic valid, ready; logic [W-1:0] data; modport source(output valid, data, input ready); endinterface
    typedef logic [2:0] tag_t; module m(input tag_t t, bus_if plain, bus_if.source out [2], interface any); endmodule`);
  expect(ports(design.modules[0])).toEqual([
    't input 3',
    'plain interface null',
    'out interface null',
    'any interface null',
  ]);
  expect(design.modules[0].ports[2].interface).toEqual({ name: 'bus_if', modport: 'source' });
  expect(design.interfaces[0].modports[0].signals.map(({ direction }) => direction)).toEqual([
    'output',
    'output',
    'input',
  ]);
});

test('packed structs and unions get bit ranges, and enums their values', async () => {
  const { packages } = await read(`package p; typedef enum logic [3:0] {X, Y = 5, Z[2]} e;
    typedef struct packed { e kind; union packed { logic [7:0] raw; logic [1:0][3:0] halves; } body; logic a, b; } s; endpackage`);
  const [enumeration, struct] = packages[0].types;
  expect(enumeration.members.map(({ name, value }) => `${name}=${value}`)).toEqual([
    'X=0',
    'Y=5',
    'Z0=6',
    'Z1=7',
  ]);
  expect(struct.fields.map(({ name, msb, lsb }) => `${name} ${msb}:${lsb}`)).toEqual([
    'kind 13:10',
    'body 9:2',
    'a 1:1',
    'b 0:0',
  ]);
  expect(struct.fields[1].fields!.map(({ msb, lsb }) => [msb, lsb])).toEqual([
    [7, 0],
    [7, 0],
  ]);
  expect(struct.fields[0].typeReference).toEqual({ owner: 'test.sv#p', name: 'e' });
});

test('a width that needs something missing is null, never a guess', async () => {
  const design = await read(
    'module m #(parameter N) (input [`W-1:0] a, input gone::t b, input [gone::W:0] c, input [N:0] d, input [1/0:0] e, input f); endmodule',
  );
  expect(widths(design)).toEqual({ a: null, b: null, c: null, d: null, e: null, f: 1 });
});

test('a port shows the macro in its range as it was written', async () => {
  const [port] = (await readModule('`define W 12\nmodule m(input logic [`W-1:0] a); endmodule'))
    .ports;
  expect([port.type, port.width]).toEqual(['logic [`W-1:0]', 12]);
});

test('connections are spelled out, with directions and signals', async () => {
  const module = await readModule(`module leaf(input a, b, c, output y); endmodule
    module m(input a, b, c, output y); localparam K = 1; wire [3:0] w; leaf u(.a, .b(w[K] & c), .*), v(a, , 1'b0, y); endmodule`);
  const summary = ({ connections }) =>
    connections.map(({ port, direction, signals }) => `${port} ${direction} ${signals}`);
  expect(module.instances.map(summary)).toEqual([
    ['a input a', 'b input w,c', 'c input c', 'y output y'],
    ['a input a', 'b input ', 'c input ', 'y output y'],
  ]);
});

test('generate constructs decide whether an instance is active, and how many there are', async () => {
  const module = await readModule(`module m #(N = 3, Mode = "slow") ();
    if (N > 4) begin : big leaf a(); end else leaf b [1:0] ();
    for (genvar i = 0; i < N; i++) begin : row if (i != 0) leaf c(); if (i == 7) leaf d(); end
    case (Mode) "fast": leaf e(); "slow": leaf f(); default: leaf g(); endcase
    if (gone::X) leaf h();
    generate begin : bare leaf #8 k(.x(1)); end endgenerate endmodule`);
  expect(module.instances.map(({ name, active, count }) => `${name} ${active} ${count}`)).toEqual([
    'a false 0',
    'b true 2',
    'c true 2',
    'd false 0',
    'e false 0',
    'f true 1',
    'g false 0',
    'h null null',
    'k true 1',
  ]);
  expect(module.instances.slice(0, 3).map(({ scope, condition }) => [scope, condition])).toEqual([
    ['big', 'N > 4'],
    ['', 'N <= 4'],
    ['row', 'i != 0'],
  ]);
});

test('assigns name the signals that decide each target, without clocks, resets or constants', async () => {
  const module =
    await readModule(`module m(input clk, rst_n, a, b, s, output logic x, y, z); localparam K = 1; logic f; wire w = a ^ b;
    assign x = s ? w : K; always_comb begin logic t; t = a; y = 0; if (s) y = t; end
    always_ff @(posedge clk or negedge rst_n) if (!rst_n) z <= 0; else if (b) z <= x;
    \`FF(f, w, '0)
    endmodule`);
  expect(module.assigns.map(({ target, kind, sources }) => `${target} ${kind} ${sources}`)).toEqual(
    [
      'w continuous a,b',
      'x continuous s,w',
      'y combinational s,a',
      'z sequential b,x',
      'f sequential w',
    ],
  );
});

test('clocks and resets come from processes, with their polarity', async () => {
  const module =
    await readModule(`module inner(input c1, c2, kill, rst, resetn, clear); reg a, b, c, d;
    always @(posedge kill or posedge c1) if (kill) a <= 0; else a <= 1;
    always @(negedge c2) if (resetn == 1'b0) b <= 0; else b <= 1;
    always @(posedge c1) begin c <= 1; if (rst) c <= 0; end
    always @(posedge c1) if (clear) d <= 0; else d <= 1; endmodule
    module m(input ck, k); inner u(.c1(ck), .kill(k)); endmodule`);
  expect([module.clocks, module.resets]).toEqual([
    [{ name: 'ck', edge: 'rising' }],
    [{ name: 'k', polarity: 'high', asynchronous: true, clock: 'ck' }],
  ]);
});

test('a synchronous reset is known by its name, and a clear is none', async () => {
  const module = await readModule(`module m(input c1, c2, rst, resetn, clear); reg b, c, d;
    always @(negedge c2) if (resetn == 1'b0) b <= 0; else b <= 1;
    always @(posedge c1) begin c <= 1; if (rst) c <= 0; end
    always @(posedge c1) if (clear) d <= 0; else d <= 1; endmodule`);
  expect(module.clocks).toEqual([
    { name: 'c2', edge: 'falling' },
    { name: 'c1', edge: 'rising' },
  ]);
  expect(
    module.resets.map(({ name, polarity, asynchronous }) => `${name} ${polarity} ${asynchronous}`),
  ).toEqual(['resetn low false', 'rst high false']);
});

test.each([
  [4096, 4096],
  [4097, null],
])('a loop of %d copies has the count %s', async (copies, count) => {
  const loop = `for (genvar i = 0; i < ${copies}; i++) leaf u();`;
  expect((await readModule(`module m; ${loop} endmodule`)).instances[0].count).toBe(count);
});

test('what is off only because a loop has no turns says so', async () => {
  const module = await readModule(
    'module m #(N = 0) (); for (genvar i = 0; i < N; i++) begin leaf a(); if (N > 1) leaf b(); end if (N) leaf c(); endmodule',
  );
  expect(module.instances.map(({ inEmptyLoop }) => inEmptyLoop)).toEqual([true, false, false]);
});

test('an interface instance counts as a net', async () => {
  const module = await readModule(
    'module m(input a); link BUS(); leaf u(.x(BUS.valid)); assign BUS.ready = a; endmodule',
  );
  expect([module.instances[1].connections[0].signals, module.assigns[0].target]).toEqual([
    ['BUS'],
    'BUS',
  ]);
});

test('a comma after the last parameter or port is no error', async () => {
  const module = await readModule('module m #(parameter W = 3,) (input [ W:0 ] a,); endmodule');
  expect(module.ports).toMatchObject([{ name: 'a', width: 4, type: 'wire [W:0]' }]);
});

test('an undefined macro in place of a declared name stands for it, call and all', async () => {
  const module = await readModule(
    'module m #(parameter `REQUIRED(width), parameter DEPTH = 2) (input a); endmodule',
  );
  expect(module.parameters.map(({ name, value }) => [name, value])).toEqual([
    ['`REQUIRED(width)', null],
    ['DEPTH', '2'],
  ]);
});

test('a directive for a C preprocessor is named as one', async () => {
  const { diagnostics } = await read('module m;\n#ifdef FAST\nwire a;\n#endif\nendmodule');
  expect(diagnostics[0]).toMatchObject({ line: 2, message: expect.stringContaining('a C prepro') });
});

test('a name is found through packages that all import each other', async () => {
  const names = Array.from({ length: 40 }, (_, index) => `p${index}`);
  const imports = names.map((name) => `import ${name}::*;`).join('');
  const packages = names.map((name) => `package ${name}; ${imports} endpackage`).join('\n');
  const design = await read(
    `${packages.replace(/endpackage$/, 'localparam W = 5; endpackage')}
    module m import p0::*; (input [W-1:0] a, input [Missing:0] b); endmodule`,
  );
  expect(widths(design)).toEqual({ a: 5, b: null });
});
