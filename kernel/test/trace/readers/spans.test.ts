import { expect, test } from '@jest/globals';
import iconv from 'iconv-lite';
import { csvOf, event, onContent, read, SAMPLE } from '../support.js';

const clean = csvOf(SAMPLE);
const eachField = (change: (field: string) => string) => clean.replace(/[^,\n]+/g, change);

test.each<[string, string | Buffer]>([
  ['clean', clean],
  ['with a byte-order mark and CRLF', `\ufeff${clean.replaceAll('\n', '\r\n')}`],
  ['with carriage returns alone', clean.replaceAll('\n', '\r')],
  ['as UTF-16 with tabs', iconv.encode(clean.replaceAll(',', '\t'), 'utf16le', { addBOM: true })],
  [
    'with semicolons, sep= and grouped digits',
    `sep=;\n${clean.replaceAll(',', ';').replace('1500', '1.500')}`,
  ],
  ['with grouped digits in quotes', clean.replace('1500', '"1,500"')],
  ['with decimals that are zero', clean.replace('1500', '1500.00')],
  ['with every field quoted', eachField((field) => `"${field}"`)],
  ['with padded fields', eachField((field) => `  ${field} `)],
  [
    'with a title, empty rows and a comment',
    `Run 7,,,,\n\n${clean.replace('\n0,D', '\n,,,,\n# later\n0,D')},,,,\n`,
  ],
  ['with its header repeated', clean.replace('\n1,', '\ncore,name,start,duration,api_name\n1,')],
  [
    'with other spellings',
    clean
      .replace(/.*/, 'Core ID,Event Type,Start (cycles),Duration,API name')
      .replaceAll('DMA_READ', 'dma_read'),
  ],
  ['without a last line end', clean.trimEnd()],
])('a CSV %s reads the same', async (_how, content) => {
  expect(await read(content)).toMatchObject({
    events: SAMPLE,
    messages: {},
    part: { format: 'csv', unit: 'cycle' },
  });
});

test('an end column stands in for the duration, and the core may be left out', async () => {
  expect(
    (await read('name,start,end\nMAC_COMPUTE,9007199254740993,9007199254740999\n')).events,
  ).toEqual([event(0, 'MAC_COMPUTE', 9007199254740993n, 6)]);
});

test('other columns are kept as args, quoted line breaks included', async () => {
  const rows = await onContent(
    'core,name,start,duration,bytes,note\n0,DMA_READ,1,2,64,"a ""b"",\nc"\n',
    ({ database }) => database.rows('SELECT args FROM events'),
  );
  expect(JSON.parse(rows[0]!.args as string)).toEqual({ bytes: 64, note: 'a "b",\nc' });
});

test.each(['1.5', '1.500', '1.23E+11', '-3', 'soon'])(
  'a start of %s is refused with its line, not guessed at',
  async (start) => {
    await expect(read(`${clean}0,DMA_READ,${start},1,\n0,DMA_READ,1,1,\n`)).rejects.toThrow(
      `trace:8: start is "${start}"`,
    );
  },
);

test.each(['#N/A', '#REF!', '####'])(
  'a row that begins with %s is refused, not taken for a comment',
  async (cell) => {
    await expect(read(`${clean}${cell},DMA_READ,1,1,\n`)).rejects.toThrow(
      `trace:8: core is "${cell}"`,
    );
  },
);

test('an encoding that had to be guessed is reported', async () => {
  const { events, messages } = await read(
    iconv.encode(clean.replace('uca_init', 'café'), 'win1252'),
  );
  expect([events[0]?.api, Object.keys(messages)]).toEqual(['café', ['encoding-guessed']]);
});

test('a short row is a warning at the end of a file, and an error elsewhere', async () => {
  expect(await read(`${clean}0,DMA_RE`)).toMatchObject({
    events: SAMPLE,
    messages: { 'cut-short': expect.stringContaining('1 record') },
  });
  await expect(read(`${clean}0,DMA_RE\n0,DMA_READ,1,1,\n`)).rejects.toThrow(
    'trace:8: it lacks a value for "start"',
  );
});

test('a quote that never closes is refused with its line', async () => {
  await expect(read(`${clean}0,"DMA_READ,1,1,\n0,DMA_READ,1,1,\n`)).rejects.toThrow(
    'trace:8: a quote opens here',
  );
});

test('JSON Lines reads keys in any order, quoted numbers and exact times', async () => {
  const lines = [
    '{"core":1,"name":"API_CALL","start":3,"duration":"4","api_name":"uca_init"}',
    '',
    '{"duration":5,"start_cycle":9007199254740993,"event_type":"DMA_READ","core_id":2}',
    '{"core":1,"name":"DMA_',
  ];
  expect(await read(lines.join('\r\n'))).toMatchObject({
    events: [event(1, 'API_CALL', 3, 4, 'uca_init'), event(2, 'DMA_READ', 9007199254740993n, 5)],
    part: { format: 'jsonl' },
    messages: { 'cut-short': expect.any(String) },
  });
});

test('an xsim log gives one event a cycle of its first verdict, and says that this is no timing', async () => {
  const { events, messages, part } = await read(
    'run all\n  FAIL: 1 mismatches over 2 cycles.\nPASS: 9 cycles\n',
    { coreId: 3, testbench: 'tb_a' },
  );
  expect(events).toEqual([
    event(3, 'MAC_COMPUTE', 0, 1),
    event(3, 'SYSTOLIC_STALL', 0, 1),
    event(3, 'MAC_COMPUTE', 1, 1),
  ]);
  expect(messages['no-real-timing']).toContain('no real timing');
  expect(part.attributes.producer).toBe('xsim-bridge v0.1 (tb_a: FAIL)');
});

test.each([
  ['PASS: all good\n', 'not followed by a number'],
  ['PASS: 99999999999 cycles\n', 'above the limit'],
  ['****** xsim v2025.2 (64-bit)\nrun all\n', 'begins with "PASS:" or "FAIL:"'],
  ['', 'the file is empty'],
  ['hello\n', 'not a trace of a known format'],
])('%j is refused', async (content, message) => {
  await expect(read(content)).rejects.toThrow(message);
});

test.each([
  ['UTF-8', 'utf8', 100_000, []],
  ['a legacy code page', 'cp949', 100_000, ['encoding-guessed']],
  ['UTF-8 across the end of the head', 'utf8', 2 ** 16 - 2, []],
  ['UTF-8 across the end of a piece', 'utf8', 2 ** 20 - 2, []],
  ['a legacy code page across the end of a piece', 'cp949', 2 ** 20 - 1, ['encoding-guessed']],
])('%s is told though a file begins with much ASCII', async (_how, encoding, offset, codes) => {
  const [header, row] = [csvOf([]), '0,API_CALL,0,1,'];
  const comment = `${'#'.padEnd(offset - header.length - row.length - 1)}\n`;
  for (const end of ['', '\n1,DMA_READ,5,1,\n']) {
    const content = iconv.encode(`${header}${comment}${row}데이터 입력${end}`, encoding);
    const { events, messages } = await read(content);
    expect([events[0]?.api, Object.keys(messages)]).toEqual(['데이터 입력', codes]);
  }
});

test('JSON Lines may have a comma and blanks at their ends', async () => {
  const line = '{"name": "DMA_READ", "start": 1, "duration": 2}';
  expect((await read(`[\n${line}, \n${line}\n]\n`)).events).toHaveLength(2);
});
