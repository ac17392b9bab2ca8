import { expect, test } from '@jest/globals';
import { brief, GENERATED_PACKAGE, GENERATED_TOP, mapsOf, SLAVE } from './support.js';

async function registersOf(text: string) {
  const { maps, diagnostics } = await mapsOf(text);
  expect(diagnostics).toEqual([]);
  return maps.flatMap(({ registers }) => registers.map(brief));
}

test('an address case gives offsets, fields, access and resets, and leaves out the rest', async () => {
  expect(await registersOf(SLAVE)).toEqual([
    'CTRL @0 rw =81: mode 4+4 rw =5, enable 0+1 rw =1',
    'STATUS @4 ro =?: busy 0+1 ro =?',
    'IRQ @8 w1c =0: done 0+1 w1c =0',
    'TX @12 wo =?: tx_byte 0+8 wo =?',
    'RX @12 ro =?: rx_byte 0+8 ro =?',
    'SET @16 ? =?: pins 0+4 ? =?',
  ]);
});

test.each([
  'if (rst_in) RESET else WORK',
  'if (main_rst) RESET else WORK',
  'if (nreset) WORK else RESET',
  "if (rst_n == 1'b1) WORK else RESET",
  'if (!rst) WORK else RESET',
  'if (rst || clear) RESET else WORK',
])('the reset value is found in "%s"', async (shape) => {
  const work = 'begin go <= 0; case (addr) ADDR_GO: go <= wdata[0]; endcase end';
  const text = `module m (input logic [3:0] addr, input logic [7:0] wdata);
    localparam ADDR_GO = 0;
    logic go;
    always_ff @(posedge clk) ${shape.replace('RESET', 'go <= 1;').replace('WORK', work)}
  endmodule`;
  expect(await registersOf(text)).toEqual(['GO @0 wo =1: go 0+1 wo =1']);
});

test('each inferred property is marked', async () => {
  const [ctrl, status] = (await mapsOf(SLAVE)).maps[0].registers;
  expect([ctrl.inferred, status.inferred]).toEqual([
    ['place', 'access', 'reset'],
    ['place', 'access'],
  ]);
});

test('a register that is also decoded outside the cases is not called read-only', async () => {
  const text = SLAVE.replace('endmodule', 'wire kick = write && waddr == ADDR_STATUS;\nendmodule');
  expect(await registersOf(text)).toContain('STATUS @4 ? =?: busy 0+1 ? =?');
});

test('a reset value that a constant in the word would change is left out', async () => {
  const [ctrl] = await registersOf(SLAVE.replace("{24'b0, mode_q", "{24'hA5, mode_q"));
  expect(ctrl).toMatch(/^CTRL @0 rw =\?:/);
});

test('a field that is a constant resets to it', async () => {
  const text = SLAVE.replace("{31'b0, busy}", 'MAGIC').replace(
    'localparam',
    'localparam MAGIC = 77,',
  );
  expect(await registersOf(text)).toContain('STATUS @4 ro =77: MAGIC 0+32 ro =77');
});

const reader = (
  subject: string,
  constants: string,
) => `module m (input logic [9:0] addr, output logic [31:0] rdata);
  localparam ${constants};
  always_comb case (${subject}) A: rdata = 1; B: rdata = 2; endcase
endmodule`;

test('a case over the upper bits of an address gives byte offsets', async () => {
  const [map] = (await mapsOf(reader('addr[9:2]', 'A = 1, B = 2'))).maps;
  expect([map.addressing, map.registers.map(({ offset }) => offset)]).toEqual(['byte', [4, 8]]);
});

test('registers that are numbered one apart are indexed, and do not overlap', async () => {
  const { maps, diagnostics } = await mapsOf(reader('addr', 'A = 1, B = 2'));
  expect([maps[0].addressing, diagnostics]).toEqual(['word', []]);
});

test('two constants of one case with one value overlap', async () => {
  const { diagnostics } = await mapsOf(reader('addr', 'A = 4, B = 4'));
  expect(diagnostics).toMatchObject([{ severity: 'error', code: 'register-overlap', line: 3 }]);
});

test.each([
  [
    'a state machine',
    'always_ff @(posedge clk) case (addr_state) A: begin addr_state <= B; rdata <= 1; end B: addr_state <= A; endcase',
  ],
  ['a table of literals', 'always_comb case (addr_state) 0: rdata = 7; 4: rdata = 9; endcase'],
  [
    'a case that moves no bus data',
    'always_comb case (addr_state) A: select = 1; B: select = 0; endcase',
  ],
])('%s is no register map', async (_, logic) => {
  const text = `module m (input logic clk, output logic [31:0] rdata, output logic select);
    localparam A = 0, B = 4; logic [7:0] addr_state; ${logic} endmodule`;
  expect(await registersOf(text)).toEqual([]);
});

test('a generated package alone gives names and widths, and no bit positions', async () => {
  expect(await registersOf(GENERATED_PACKAGE)).toEqual([
    'CTRL @0 ? =?: level ?+4 ? =?, on ?+1 ? =?',
    'COUNT @4 ? =7: count ?+8 ? =?',
    'TABLE @64 ? =?:',
  ]);
});

test('the module that decodes a package completes its map', async () => {
  const { maps } = await mapsOf(GENERATED_PACKAGE + GENERATED_TOP);
  expect(maps.map(({ name, units }) => [name, units.length])).toEqual([['led', 2]]);
  expect(maps[0].registers.map(brief)).toEqual([
    'CTRL @0 ? =?: level 4+4 wo =?, on 0+1 w1s =1',
    'COUNT @4 ro =7: count 0+8 ro =7',
    'TABLE @64 ? =?:',
  ]);
});

test('a register inside a window overlaps it', async () => {
  const { diagnostics } = await mapsOf(GENERATED_PACKAGE.replace("8'h 4;", "8'h 44;"));
  expect(diagnostics).toMatchObject([
    { code: 'register-overlap', message: expect.stringContaining('TABLE') },
  ]);
});

test('a struct named after a register gives its bits', async () => {
  const text = `package fan_regs;
    localparam int SPEED_ADDR = 8;
    typedef struct packed { logic [23:0] reserved; logic [6:0] duty; logic on; } speed_t;
  endpackage`;
  expect(await registersOf(text)).toEqual(['SPEED @8 ? =?: duty 1+7 ? =?, on 0+1 ? =?']);
});

test('offsets of bits in an ordinary package are no register map', async () => {
  expect(
    await registersOf('package p; localparam int TAG_OFFSET = 4, SET_OFFSET = 8; endpackage'),
  ).toEqual([]);
});
