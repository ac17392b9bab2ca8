import { readFileSync } from 'node:fs';
import { expect, test } from '@jest/globals';
import type { OpenOptions } from '../../../src/trace/open.js';
import { samplePath, testWithSamples } from '../../support/index.js';
import { event, onContent, read, vcdOf } from '../support.js';

const query = (content: string, sql: string, options: OpenOptions = { raw: true }) =>
  onContent(
    content,
    async ({ database }) => (await database.rows(sql)).map(Object.values),
    options,
  );

const bits = (text: string) => [...text].map(Number);
const TRANSACTIONS =
  'SELECT bus, kind, start, duration, id, address, beats, bytes, latency, stall_cycles, response, complete FROM bus_transactions';

test('a one-bit signal is a span for each run of cycles in which it is 1', async () => {
  const wave = vcdOf({ 'tb.busy': bits('0110101'), 'tb.core_2.MAC_COMPUTE': bits('0011100') });
  expect(await query(wave, 'SELECT track, core, start, duration FROM events', {})).toEqual([
    ['tb.busy', null, 1, 2],
    ['core 2', 2, 2, 3],
    ['tb.busy', null, 4, 1],
    ['tb.busy', null, 6, 1],
  ]);
});

test("without a clock, time is in the timescale's unit", async () => {
  const { events, part } = await read(
    '$timescale 10 ps $end $var wire 1 ! a $end $enddefinitions $end #2 1! #5 0! #9\n',
  );
  expect(events).toEqual([{ ...event(0, 'a', 20, 30), core: null }]);
  expect(part).toMatchObject({ unit: 'ps', statedLength: '90' });
});

test('a waveform saved as UTF-16 reads the same', async () => {
  const wave = vcdOf({ 'tb.a': bits('0110') });
  expect((await read(Buffer.from(`\ufeff${wave}`, 'utf16le'))).events).toEqual(
    (await read(wave)).events,
  );
});

test('--clock picks a clock of any name, and names the near miss', async () => {
  const wave = vcdOf({ 'tb.a': bits('011') }, 'tb.tick');
  expect((await read(wave, { clock: 'tick' })).part).toMatchObject({
    unit: 'cycle',
    statedLength: '3',
  });
  await expect(read(wave, { clock: 'tik' })).rejects.toThrow('Did you mean "tick"?');
});

test('raw mode keeps every change: wide, unknown, real and aliased', async () => {
  const wave = `$timescale 1ns $end $scope module a $end $scope module b $end $var wire 64 # inner [63:0] $end $upscope $end
    $var wire 64 # v [63:0] $end $var real 64 longcode r $end $upscope $end $enddefinitions $end
    #0 b1x # #1 b1${'0'.repeat(59)}1 # r1.5 longcode $comment 1# $end #2 b${'1'.repeat(64)} # #3 b101 # #4 b101 #\n`;
  expect(await query(wave, 'SELECT time, signal, value, text FROM signal_changes')).toEqual([
    [0, 'a.v', null, '1x'],
    [1, 'a.v', 2n ** 60n + 1n, null],
    [1, 'a.r', null, '1.5'],
    [2, 'a.v', null, '1'.repeat(64)],
    [3, 'a.v', 5, null],
  ]);
});

test('AXI reads that overlap and end out of order get their own bytes, latency and stalls', async () => {
  const wave = vcdOf({
    'tb.m_arvalid': bits('0111000000'),
    'tb.m_arready': bits('0011000000'),
    'tb.m_arid:2': bits('0112000000'),
    'tb.m_araddr:16': [0, 64, 64, 130, 0],
    'tb.m_arlen:8': bits('0110000000'),
    'tb.m_arsize:3': [2],
    'tb.m_rvalid': bits('0000011110'),
    'tb.m_rready': bits('0000010110'),
    'tb.m_rid:2': bits('0000021110'),
    'tb.m_rresp:2': bits('0000020000'),
    'tb.m_rlast': bits('0000010010'),
  });
  expect(await query(wave, TRANSACTIONS)).toEqual([
    ['tb.m', 'read', 1, 8, 1, 64, 2, 8, 5, 2, 0, true],
    ['tb.m', 'read', 3, 3, 2, 130, 1, 2, 2, 0, 2, true],
  ]);
});

test('an AXI write may send its data before its address; strobes give its bytes', async () => {
  const wave = vcdOf({
    'tb.AWVALID': bits('00010001'),
    'tb.AWREADY': [1],
    'tb.AWADDR:8': [16],
    'tb.WVALID': bits('01100000'),
    'tb.WREADY': [1],
    'tb.WSTRB:4': [0, 15, 3, 0],
    'tb.WLAST': bits('00100000'),
    'tb.BVALID': bits('00000110'),
    'tb.BREADY': bits('00000010'),
  });
  expect(await query(wave, TRANSACTIONS)).toEqual([
    ['tb.axi', 'write', 1, 6, null, 16, 2, 6, 4, 1, null, true],
    ['tb.axi', 'write', 7, 1, null, 16, 0, 0, null, 0, null, false],
  ]);
});

test('valid pairs with the ready of the opposite direction', async () => {
  const wave = vcdOf({
    'tb.valid_i': bits('1110'),
    'tb.ready_o': bits('0010'),
    'tb.data_i:16': [0],
    'tb.valid_o': bits('0001'),
    'tb.ready_i': bits('1001'),
  });
  expect(await query(wave, 'SELECT bus, start, stall_cycles, bytes FROM bus_transactions')).toEqual(
    [
      ['tb.valid_i', 0, 2, 2],
      ['tb.valid_o', 3, 0, null],
    ],
  );
});

test('--buffer gives the runs of a named signal, and refuses a name that fits two', async () => {
  const wave = vcdOf({ 'tb.a.level:3': ['x', 0, 2, 2, 1], 'tb.b.level:3': [0] });
  expect(
    await query(wave, 'SELECT buffer, start, duration, value FROM buffer_states', {
      buffer: ['fifo=a.level'],
    }),
  ).toEqual([
    ['fifo', 0, 1, null],
    ['fifo', 1, 1, 0],
    ['fifo', 2, 2, 2],
    ['fifo', 4, 1, 1],
  ]);
  await expect(read(wave, { buffer: ['level'] })).rejects.toThrow('2 signals match');
});

test.each(['b10', '#1', '1c'])(
  'a waveform cut off at %j keeps what came before, and says where',
  async (tail) => {
    const wave = vcdOf({ 'tb.a': bits('0110') }) + tail;
    const { events, messages } = await read(wave);
    expect(events).toHaveLength(1);
    expect(messages['damaged-waveform']).toContain(`cut short at byte ${wave.length}`);
  },
);

test('time that goes back, and a header that never ends, are refused with the offset', async () => {
  const wave = vcdOf({ 'tb.a': bits('01') });
  await expect(read(`${wave}#3\n1c1\n`)).rejects.toThrow(
    `at byte ${wave.length}: time goes back from 20 to 3`,
  );
  await expect(read(wave.slice(0, 60))).rejects.toThrow(
    'at byte 60: the file ends before $enddefinitions',
  );
});

testWithSamples('dumps of Icarus and Verilator have their reference counts', async () => {
  const { vcd } = JSON.parse(readFileSync(samplePath('traces/expected.json'), 'utf8'));
  for (const [name, expected] of Object.entries<Record<string, number>>(vcd)) {
    const { part, messages } = await read(readFileSync(samplePath(`traces/${name}`)), {
      raw: true,
    });
    expect(part.tables.signals?.rows).toBe(expected.var_declarations);
    expect(part.attributes).toMatchObject({
      timestamps: expected.timestamps,
      lastTime: String(expected.last_time),
    });
    expect(messages).not.toHaveProperty('damaged-waveform');
  }
});

const CHANGES = 'SELECT time, signal, value, text FROM signal_changes';
const dump = (declarations: string, changes: string) =>
  `$timescale 1ns $end ${declarations} $enddefinitions $end ${changes}\n`;
const BIT = '$var wire 1 ! a $end';

test.each([
  ['a space after a bit', dump(BIT, '#0 0 ! #3 1 !')],
  ['0b before the bits', dump(BIT, '#0 b0b0 ! #3 b0b1 !')],
  ['weak values', dump(BIT, '#0 bL ! #3 bH !')],
  ['a decimal point in its times', dump(BIT, '#0.0 0! #3.0 1!')],
  ['no $enddefinitions', `$timescale 1ns $end ${BIT} $dumpvars $end #0 0! #3 1!\n`],
  ['a variable declared twice', dump(`${BIT} ${BIT}`, '#0 0! #3 1!')],
])('a dump with %s reads as the standard form does', async (_, wave) => {
  expect(await query(wave, `${CHANGES} JOIN signals USING (signal)`)).toEqual([
    [0, 'a', 0, null],
    [3, 'a', 1, null],
  ]);
});

test('bits that only extend a value to the left are no change', async () => {
  const wave = dump('$var wire 4 ! a $end', '#0 bxxxx ! #1 b1x ! #2 b001X ! #3 b0x ! #4 bzzz0 !');
  expect(await query(wave, 'SELECT time, text FROM signal_changes')).toEqual([
    [1, '1x'],
    [3, '0x'],
    [4, 'z0'],
  ]);
});

test('a vector that is dumped bit by bit is a signal too', async () => {
  const wave = dump(
    '$var wire 1 ! v [1] $end $var wire 1 " v [0] $end $var wire 1 # m[1] $end $var wire 1 % m[0] $end',
    '#0 1! 1# 1% #1 0" #2 0! 1"',
  );
  expect(await query(wave, `${CHANGES} WHERE signal IN ('v', 'm')`)).toEqual([
    [0, 'v', null, '1x'],
    [1, 'v', 2, null],
    [2, 'v', 1, null],
  ]);
});

test('nets of one name are kept apart', async () => {
  const wave = dump('$var wire 2 ! v [3:2] $end $var wire 2 " v [1:0] $end', '#0 b1 ! b10 "');
  expect(await query(wave, 'SELECT signal, value FROM signal_changes')).toEqual([
    ['v', 1],
    ['v[1:0]', 2],
  ]);
});

test('each trigger of a named event is a change', async () => {
  expect(await query(dump('$var event 1 ! e $end', '#1 1! #2 1!'), CHANGES)).toHaveLength(2);
});

test('a clock that never rises yields to one that does, or else to the timescale', async () => {
  const idle = '$var wire 1 ! clk $end';
  const inner = '$scope module tb $end $var reg 1 " Clock $end $upscope $end';
  const { part } = await read(dump(`${idle} ${inner}`, '#0 z! 0" #5 1" #10 0" #15 1"'));
  expect(part).toMatchObject({ statedLength: '2', attributes: { clock: 'tb.Clock' } });
  expect((await read(dump(idle, '#0 0! #15'))).part).toMatchObject({
    unit: 'ns',
    statedLength: '15',
  });
});

test('a pulse that no edge samples is no span, and a gap in the dump is reported', async () => {
  const { events, messages } = await read(
    dump(
      `$var wire 1 " clk $end ${BIT}`,
      '#0 0" 0! #5 1" #6 1! #7 0! #8 $dumpoff x" x! $end #30 $dumpon 0" 0! $end #35 1"',
    ),
  );
  expect(events).toEqual([]);
  expect(messages['dump-off']).toContain('1 gap');
});

test.each([
  [dump(BIT, '#0 0! #1.5 1!'), '"#1.5" is not a whole number'],
  [dump('$var port [1:0] <0 p $end', '#0 pDU 6 0 <0'), 'extended VCD'],
])('%j is refused with its cause', async (wave, cause) => {
  await expect(read(wave)).rejects.toThrow(cause);
});

test('identifier codes of any length and alphabet stay apart', async () => {
  const codes = ['!', '!!', '~~~~', '!!!!!', 'é', 'b)'];
  const variables = codes.map((code, index) => `$var wire 1 ${code} s${index} $end`);
  const pulses = codes.map((code, index) => `#${2 * index}\n1${code}\n#${2 * index + 1}\n0${code}`);
  const wave = ['$timescale 1ns $end', ...variables, '$enddefinitions $end', ...pulses, ''].join(
    '\n',
  );
  expect((await read(wave)).events.map(({ name, start }) => [name, start])).toEqual(
    codes.map((_, index) => [`s${index}`, 2 * index]),
  );
});
