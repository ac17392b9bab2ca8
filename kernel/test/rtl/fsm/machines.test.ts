import { describe, expect, test } from '@jest/globals';
import { createContext } from '../../../src/io/context.js';
import { ingestText } from '../../../src/rtl/ingest.js';
import { edges, readModule } from '../support.js';

const ENUM = 'typedef enum logic [1:0] {A, B, C} state_e;';
const NAMES = "localparam [1:0] A = 2'd0, B = 2'd1, C = 2'd2;";
const FLOP = 'always_ff @(posedge clk or negedge rst_n) if (!rst_n) q <= A; else q <= d;';
const NEXT =
  'always_comb begin d = q; case (q) A: if (go) d = B; B: d = C; C: if (stop) d = A; endcase end';
const ARMS = 'case (q) A: if (go) q <= B; B: q <= C; C: if (stop) q <= A; endcase';

async function machines(body: string, before = '') {
  const ports = 'input logic clk, rst, rst_n, boot, go, stop, input logic [1:0] data';
  return (
    await readModule(`${before}\nmodule m #(parameter Fast = 0) (${ports});\n${body}\nendmodule`)
  ).fsms;
}

describe('the ring A, B, C is found when it is written', () => {
  const styles: Record<string, string | [string, string]> = {
    'in one process': `${ENUM} state_e q; always_ff @(posedge clk) if (rst) q <= A; else ${ARMS}`,
    'with the enum in a package': [
      `import p::*; state_e q, d; ${FLOP} ${NEXT}`,
      `package p; ${ENUM} endpackage`,
    ],
    'with the enum in a missing package': `import p::*; state_e q, d; ${FLOP} ${NEXT}`,
    'with the reset last': `${NAMES} reg [1:0] q; always @(posedge clk) begin ${ARMS} if (rst) q <= A; end`,
    'with the reset in the else branch': `${NAMES} reg [1:0] q; always @(posedge clk) if (rst_n) begin ${ARMS} end else q <= A;`,
    'with a reset of any name': `${NAMES} reg [1:0] q; always @(posedge clk) if (boot) q <= A; else ${ARMS}`,
    'with the reset in the next-state logic': `${ENUM} state_e q, d; always_ff @(posedge clk) q <= d;
      always_comb begin d = q; if (rst) d = A; else case (q) A: if (go) d = B; B: d = C; C: if (stop) d = A; endcase end`,
    'with an initial value for a reset': `${NAMES} reg [1:0] q = A; always @(posedge clk) ${ARMS}`,
    'with overridable parameters as states': [
      ``,
      `module m(clk, rst, go, stop); input clk, rst, go, stop; parameter A = 0, B = 1, C = 2; reg [1:0] q;
      always @(posedge clk or posedge rst) if (rst) q <= #1 A; else ${ARMS} endmodule`,
    ],
    'with macros as states': [
      `reg [1:0] q; always @(posedge clk) if (rst) q <= \`A; else ${ARMS.replace(/\b[ABC]\b/g, '`$&')}`,
      "`define A 2'd0\n`define B 2'd1\n`define C 2'd2",
    ],
    'with blocking assignments': `${NAMES} reg [1:0] q; always @(posedge clk) if (rst) q = A; else ${ARMS.replaceAll('<=', '=')}`,
    'with an undefined flop macro': `${ENUM} state_e q, d; ${NEXT}\n\`FF(q, d, A)\n`,
    'with an undefined flop macro that loads': `${ENUM} state_e q, d; ${NEXT}\n\`FFLARN(q, d, go, A, clk, rst_n)\n`,
    'with an undefined macro that takes d first': `${ENUM} state_e q, d; ${NEXT}\n\`PRIM_FLOP_SPARSE_FSM(u_flop, d, q, state_e, A)\n`,
    'with a missing flop module': `${ENUM} state_e q, d; ${NEXT} prim_flop #(.ResetValue(2'(A))) u (.clk_i(clk), .d_i(d), .q_o(q));`,
    'with a flop module of any name, connected by position': [
      `${ENUM} state_e q, d; ${NEXT} keep #(A) u (clk, rst, d, q);`,
      'module keep #(parameter V = 1) (input c, r, input [1:0] i, output reg [1:0] o); always @(posedge c) if (r) o <= V; else o <= i; endmodule',
    ],
    'with a cast of the raw register': `${ENUM} state_e q, d; logic [1:0] raw; assign q = state_e'(raw); ${FLOP.replaceAll('q <=', 'raw <=')} ${NEXT}`,
    'as an if chain': `${ENUM} state_e q, d; ${FLOP} always_comb if (q == A && go) d = B; else if (B == q) d = C; else if (q != A && stop) d = A; else d = q;`,
    'as one ternary': `${ENUM} state_e q; wire [1:0] d = q == A ? (go ? B : A) : q == B ? C : stop ? A : C; ${FLOP}`,
    'with decoded state wires': `${ENUM} state_e q, d; ${FLOP} wire in_a = q == A, in_b = q == B, leave = ~in_a & ~in_b & stop;
      always_comb begin d = q; if (in_a & go) d = B; if (in_b) d = C; if (leave) d = A; end`,
    'with flags set in the case': `${ENUM} state_e q, d; logic start, back; ${FLOP}
      always_comb begin start = 0; back = 0; d = q; case (q) A: start = go; B: d = C; C: back = stop; endcase if (start) d = B; if (back) d = A; end`,
    'with an enable that the case sets': `${ENUM} state_e q, d; logic en; always_ff @(posedge clk) if (rst) q <= A; else if (en) q <= d;
      always_comb begin d = A; en = 0; case (q) A: begin d = B; en = go; end B: begin if (go) begin d = C; en = 1; end end C: en = stop; endcase end`,
    "one-hot, with case (1'b1)": `localparam A = 0, B = 1, C = 2; reg [2:0] q, d;
      always @(posedge clk) if (rst) begin q <= 0; q[A] <= 1'b1; end else q <= d;
      always @* begin d = 0; case (1'b1) q[A]: if (go) d[B] = 1; else d[A] = 1; q[B]: d[C] = 1; q[C]: if (stop) d[A] = 1; else d[C] = 1; endcase end`,
    'one-hot, as equations': `localparam A = 0, B = 1, C = 2; reg [2:0] q; wire [2:0] d; always @(posedge clk) if (rst) q <= 3'b001; else q <= d;
      assign d[A] = q[A] & ~go | q[C] & stop; assign d[B] = q[A] & go; assign d[C] = q[B] | q[C] & ~stop;`,
    'as an or of masked states': `${NAMES} reg [1:0] q; wire leave_a = q == A & go, leave_b = q == B, leave_c = q == C & stop;
      wire [1:0] d = {2{leave_a}} & B | {2{leave_b}} & C | {2{leave_c}} & A;
      always @(posedge clk) if (rst) q <= A; else if (leave_a | leave_b | leave_c) q <= d;`,
    "with case (1'b1) on comparisons": `${ENUM} state_e q, d; ${FLOP} always_comb begin d = q; unique case (1'b1) q == A: if (go) d = B; q == B: d = C; q == C && stop: d = A; endcase end`,
    'as a casez table': `${NAMES} reg [1:0] q, d; ${FLOP} always @* casez ({q, go, stop}) {A, 1'b1, 1'b?}: d = B; 4'b01??: d = C; 4'b10?1: d = A; default: d = q; endcase`,
    'in a function': `${ENUM} state_e q; function automatic state_e next(state_e now, logic x, y);
      if (now == A && x) return B; case (now) B: return C; C: if (y) return A; endcase return now; endfunction
      always_ff @(posedge clk) if (rst) q <= A; else q <= next(q, go, stop);`,
    'with a task': `${ENUM} state_e q; task enter(input state_e s); q <= s; endtask
      always_ff @(posedge clk) if (rst) enter(A); else case (q) A: if (go) enter(B); B: enter(C); C: if (stop) enter(A); endcase`,
    'as a field of a struct': `${ENUM} typedef struct packed { state_e q; logic [3:0] n; } regs_t; regs_t r, v;
      always_ff @(posedge clk) if (rst) r <= '{q: A, default: '0}; else r <= v;
      always_comb begin v = r; v.n = r.n + 1; case (r.q) A: if (go) v.q = B; B: v.q = C; C: if (stop) v.q = A; endcase end`,
    'as an array of machines': `${ENUM} state_e q [4], d [4]; for (genvar i = 0; i < 4; i++) begin : g ${`${FLOP} ${NEXT}`.replace(/\b[qd]\b/g, '$&[i]')} end`,
    'as a packed array, reset whole': `${ENUM} state_e [3:0] q, d; ${FLOP.replace('q <= A', 'q <= {4{A}}')} always_comb for (int i = 0; i < 4; i++) ${NEXT.slice(12).replace(/\b[qd]\b/g, '$&[i]')}`,
    'with an increment in an arm': `${NAMES} reg [1:0] q; always @(posedge clk) if (rst) q <= A; else ${ARMS.replace('q <= C', 'q <= q + 1')}`,
    "with the enum's next method": `${ENUM} state_e q; always_ff @(posedge clk) if (rst) q <= A; else ${ARMS.replace('q <= C', 'q <= q.next()')}`,
    'with x for a default': `${ENUM} state_e q, d; ${FLOP} always_comb begin d = state_e'('x); case (q) A: d = go ? B : A; B: d = C; C: if (stop) d = A; endcase end`,
    'with an else after nested ifs': `${ENUM} state_e q; always_ff @(posedge clk) if (rst) q <= A; else begin
      if (q != C) if (q == B) q <= C; else if (go) q <= B; if (q == C) if (stop) q <= A; else q <= C; end`,
    'with several cases on the register': `${ENUM} state_e q, d; ${FLOP} always_comb begin d = q; if (go) case (q) A: d = B; endcase case (q) inside [B:B]: d = C; C: if (stop) d = A; endcase end`,
    'with a default arm that no state takes': `${ENUM} state_e q, d; ${FLOP} ${NEXT.replace('endcase', 'default: d = B; endcase')}`,
    'with a default arm for the last state': `${NAMES} reg [1:0] q; always @(posedge clk) if (rst) q <= A; else ${ARMS.replace('C: if', 'default: if')}`,
  };
  test.each(Object.entries(styles))('%s', async (_name, style) => {
    const found = await machines(
      ...((typeof style === 'string' ? [style] : style) as [string, string?]),
    );
    expect(
      found.map((fsm) => [
        fsm.reset,
        fsm.states.map(({ name }) => name).sort(),
        edges(fsm),
        fsm.unresolved,
      ]),
    ).toEqual([['A', ['A', 'B', 'C'], ['A>B', 'B>C', 'C>A'], []]]);
  });
});

describe('there is no machine in', () => {
  const cases = {
    'a counter':
      'reg [3:0] n; always @(posedge clk) if (rst) n <= 0; else if (n == 9) n <= 0; else n <= n + 1;',
    'a counter named like a state':
      'reg [3:0] state; always @(posedge clk) if (rst) state <= 0; else case (state) 9: state <= 0; default: state <= state + 1; endcase',
    'a Gray counter written as a case':
      'reg [1:0] n; always @(posedge clk) if (go) case (n) 0: n <= 1; 1: n <= 3; 3: n <= 2; 2: n <= 0; endcase',
    'a multiplexer': `${ENUM} state_e sel; logic y; always_comb case (sel) A: y = go; B: y = stop; default: y = 0; endcase`,
    'a registered multiplexer': `${ENUM} state_e q; always_ff @(posedge clk) case (data) 0: q <= A; 1: q <= B; default: q <= C; endcase wire y = q == A;`,
    'a mode register': `${ENUM} state_e q; always_ff @(posedge clk) if (rst) q <= A; else if (go) q <= state_e'(data); wire y = q == B;`,
    'a busy flag':
      "reg busy; always @(posedge clk) if (rst) busy <= 0; else if (busy == 1'b0 && go) busy <= 1; else if (stop) busy <= 0;",
    'sticky flags with named bits':
      'localparam X = 0, Y = 1; reg [1:0] f; always @(posedge clk) if (rst) f <= 0; else begin f[X] <= f[X] | go; f[Y] <= f[Y] | stop; end',
    'a shift register':
      'reg [3:0] s; always @(posedge clk) if (rst || s == 15) s <= 0; else s <= {s[2:0], go};',
    'a delayed copy of a state': `${ENUM} state_e q, late; always_ff @(posedge clk) late <= rst ? A : q; wire y = late == B;`,
  };
  test.each(Object.entries(cases))('%s', async (_name, body) => {
    expect(await machines(body)).toEqual([]);
  });
});

const guards = (fsm) => fsm.transitions.map(({ from, to, guard }) => `${from}>${to}: ${guard}`);

test('guards account for priority and overrides, and keep parameters symbolic', async () => {
  const [fsm] = await machines(`${ENUM} state_e q, d; ${FLOP} always_comb begin d = q;
    case (q) A: if (Fast && go) d = C; else if (data == 2) d = B; B: d = C; endcase
    if (stop && q inside {B, C}) d = A; end`);
  expect(guards(fsm)).toEqual([
    'A>C: Fast && go',
    'A>B: !(Fast && go) && data == 2',
    'B>C: !stop',
    'B>A: stop',
    'C>A: stop',
  ]);
});

test('a guard that reads the next state adds only the edges that it can', async () => {
  const [fsm] = await machines(`${ENUM} state_e q, d; ${FLOP} always_comb begin d = q;
    case (q) A: if (go) d = B; B: d = A; endcase if (d == B && stop) d = C; end`);
  expect(edges(fsm)).toEqual(['A>B', 'A>C', 'B>A']);
});

test('an assignment that is always overridden is no transition', async () => {
  const [fsm] = await machines(`${ENUM} state_e q, d; ${FLOP} always_comb begin d = q;
    case (q) A: begin if (go && stop) d = C; if (go) d = B; end B: d = A; endcase end`);
  expect(edges(fsm)).toEqual(['A>B', 'B>A']);
});

test('unreachable and terminal states are flagged apart', async () => {
  const [fsm] = await machines(`typedef enum {A, B, SINK, LOST} e; e q;
    always_ff @(posedge clk) if (rst) q <= A; else case (q) A: q <= B; B: q <= go ? SINK : A; LOST: q <= A; endcase`);
  expect(fsm.states.map(({ name, reachable, terminal }) => [name, reachable, terminal])).toEqual([
    ['A', true, false],
    ['B', true, false],
    ['SINK', true, true],
    ['LOST', false, false],
  ]);
});

test('a next state that cannot be worked out is said, and nothing is then called unreachable', async () => {
  const [fsm] = await machines(`${ENUM} state_e state, saved;
    always_ff @(posedge clk) if (rst) state <= A; else case (state) A: state <= B; B: state <= saved; C: state <= A; endcase`);
  expect(fsm.unresolved).toEqual([{ from: 'B', expression: 'saved', line: 4 }]);
  expect(fsm.states.filter(({ reachable, terminal }) => !reachable || terminal)).toEqual([]);
});

test('states without names are named by their decimal values', async () => {
  const [fsm] = await machines(
    "reg [3:0] r; always @(posedge clk) if (rst) r <= 0; else case (r) 0: if (go) r <= 4'hC; 12: if (stop) r <= 0; endcase",
  );
  expect([fsm.reset, edges(fsm), fsm.width, fsm.clock]).toEqual(['0', ['0>12', '12>0'], 4, 'clk']);
});

test('one name in two generate branches gives two machines, the inactive one too', async () => {
  const branch = (arms: string) =>
    `state_e q; always_ff @(posedge clk) if (rst) q <= A; else case (q) ${arms} endcase`;
  const found = await machines(
    `${ENUM} if (Fast) begin : fast ${branch('A: q <= C; C: q <= A;')} end else begin : slow ${branch('A: q <= B; B: q <= A;')} end`,
  );
  expect(found.map((fsm) => [fsm.scope, fsm.active, edges(fsm)])).toEqual([
    ['fast', false, ['A>C', 'C>A']],
    ['slow', true, ['A>B', 'B>A']],
  ]);
});

test('encodings and source lines are kept', async () => {
  const [fsm] = await machines(
    `localparam A = 3'b001,\nB = 3'b100; reg [2:0] q;\nalways @(posedge clk) if (rst) q <= A; else case (q)\nA: q <= B;\nB: q <= A; endcase`,
  );
  expect(fsm.states.map(({ value, line }) => [value, line])).toEqual([
    ['1', 3],
    ['4', 4],
  ]);
  expect(fsm.transitions.map(({ line }) => line)).toEqual([6, 7]);
});

test('an enum declared with two variables keeps its unused members', async () => {
  const { modules } = await ingestText(
    `module m(input clk, rst_n, go, stop); enum {A, B, C, SPARE} q, d; ${FLOP} ${NEXT} endmodule`,
    'm.sv',
    createContext(),
  );
  expect(modules[0].fsms[0].states.at(-1)).toMatchObject({ name: 'SPARE', reachable: false });
});

test('logic that is too tangled gives a partial chart instead of running on', async () => {
  const terms = (join: (n: number) => string) =>
    Array.from({ length: 40 }, (_, n) => join(n)).join(' || ');
  const [fsm] =
    await machines(`${ENUM} state_e state; logic [40:0] x, y; always_ff @(posedge clk) if (rst) state <= A; else case (state)
    A: if (${terms((n) => `x[${n}]`)}) if (${terms((n) => `x[${n}] && y[${n}]`)}) state <= B; B: state <= C; C: state <= A; endcase`);
  expect([edges(fsm), fsm.unresolved.map(({ from }) => from)]).toEqual([['B>C', 'C>A'], ['A']]);
});

test.each(["=== 1'bx", "== 'x", "=== 1'bz", "=== {1'bx}"])(
  'a test for an unknown value, (go) %s, does not hide the branches after it',
  async (comparison) => {
    const [fsm] = await machines(`${ENUM} state_e q, d; ${FLOP} always_comb begin d = q; case (q)
      A: if (go) d = B; else if ((go) ${comparison}) d = 'x; else if (stop) d = C;
      B: if (stop !== 1'bx) d = C; C: d = A; endcase end`);
    expect(fsm.transitions.map(({ from, to, guard }) => `${from}>${to} ${guard}`)).toEqual([
      'A>B go',
      'A>C !go && stop',
      'B>C ',
      'C>A ',
    ]);
  },
);

test.each([
  ['an assignment', 'task t0; q <= A; endtask', 't0;'],
  ['an output', 'task t0(output state_e next); next = A; endtask', 't0(q);'],
])('%s too deep in tasks leaves its state unresolved, and no other', async (_, innermost, call) => {
  const outer = [1, 2, 3, 4].map((at) => `task t${at}; ${at > 1 ? `t${at - 1};` : call} endtask`);
  const [fsm] = await machines(`${ENUM} state_e q; ${innermost} ${outer.join(' ')}
    task to_c; q <= C; endtask
    always_ff @(posedge clk) if (rst) q <= A; else case (q)
      C: begin t4; t4; t4; t4; end  A: if (go) q <= B;  B: to_c;
    endcase`);
  expect(fsm!.transitions.map(({ from, to }) => from + to)).toEqual(['AB', 'BC']);
  expect(new Set(fsm!.unresolved.map(({ from }) => from))).toEqual(new Set(['C']));
  expect(fsm!.states.filter(({ terminal }) => terminal)).toEqual([]);
});

test('a register that a limit keeps from being charted gets a warning', async () => {
  const arms = Array.from({ length: 513 }, (_, at) => `${at}: if (go) state <= ${(at + 1) % 513};`);
  const { modules, diagnostics } = await ingestText(
    `module m (input clk, rst, go); reg [9:0] state;
     always @(posedge clk) if (rst) state <= 0; else case (state) ${arms.join(' ')} endcase endmodule`,
    'm.sv',
    createContext(),
  );
  expect(modules[0]!.fsms).toEqual([]);
  expect(diagnostics).toMatchObject([
    { severity: 'warning', code: 'limit', line: 2, message: expect.stringContaining('512 states') },
  ]);
});
