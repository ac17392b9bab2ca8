import { expect, test } from '@jest/globals';
import iconv from 'iconv-lite';
import { parseMatrix } from '../../src/analysis/plan/matrix.js';
import { readToml } from '../../src/io/toml.js';
import { HostPrefixes } from '../../src/trace/readers/log/line.js';
import { scratchFolder } from '../support/index.js';
import { event, read } from '../trace/support.js';

const toml = async (content: string | Uint8Array) =>
  (await readToml('a.toml', scratchFolder({ 'a.toml': content }))).value;

test.each([
  ['carriage returns alone', '# note\rb = "x"\r', 'x'],
  [
    'plain Korean in CP949',
    iconv.encode('b = "입력 데이터의 상태"', 'cp949'),
    '입력 데이터의 상태',
  ],
  ['Windows-1252', iconv.encode('b = "café"', 'windows-1252'), 'café'],
])('TOML with %s is read', async (_, content, b) => {
  expect(await toml(content)).toEqual({ b });
});

test.each([
  [
    'a code page that cannot be told',
    iconv.encode('\nb = "竭垦颈吩"', 'gbk'),
    'a.toml:2: this is not UTF-8',
  ],
  ['a no-break space', 'b\u00a0= 1', 'U+00A0'],
  ['curly quotes', 'b = “x”', 'U+201C'],
  ['deep arrays', `b = ${'['.repeat(9000)}${']'.repeat(9000)}`, 'limit of 64'],
  ['a million values', `b = [${'1,'.repeat(1e6)}]`, 'limit of 250,000'],
  ['a long dotted key', `${'b.'.repeat(9000)}b = 1`, 'limit of 64'],
])('TOML with %s is refused with the cause', async (_, content, cause) => {
  await expect(toml(content)).rejects.toThrow(cause);
});

test.each([
  'Bandwidths\n\n,a,b\na,0,"1,250.5"\nb,"2,000",0\n',
  'Bandwidths;;\n;a;b\na;0;1.250,5\nb;2.000;0\n',
  '```\n;a;b\na;0;1 250,5\nb;2 000;0\n```\n',
])('the matrix %j has its grouped digits read', (text) => {
  expect(parseMatrix(text, 'a.csv').matrix.flat()).toEqual([0, 1250.5, 2000, 0]);
});

test('a bandwidth that could be read with either mark is refused', () => {
  expect(() => parseMatrix('0,"1,250"\n5,0\n', 'a.csv')).toThrow('"1,250"');
});

test("an ETDump's grouped starts are read, and a spreadsheet's total is no operator", async () => {
  const { events } = await read(
    'name;run_index;duration_ms;start_us\nadd;0;1,5;9.000\nTotal;0;1,5;9.000\n',
  );
  expect(events).toMatchObject([{ name: 'add', start: 9e6, duration: 1.5e6 }]);
});

const SPAN = '{"name": "DMA_READ", "start": 1, "duration": 2}';

test('JSON Lines may have comments, or be an array of one object a line', async () => {
  const { events } = await read(`// run 3\n[\n${SPAN},\n${SPAN}\n]\n`);
  expect(events).toEqual([event(0, 'DMA_READ', 1, 2), event(0, 'DMA_READ', 1, 2)]);
});

test('JSON Lines that nest too deeply are refused with their line', async () => {
  const deep = SPAN.replace('}', `, "x": ${'['.repeat(9000)}${']'.repeat(9000)}}`);
  await expect(read(`${SPAN}\n${deep}\n`)).rejects.toThrow(':2: a value nests deeper');
});

test("colours and no-break spaces do not hide a log line's prefix", () => {
  const line = '\x1b[32mgpu-1:\u00a0[2019-03-02 08:00:00] [INFO] up\x1b[0m';
  expect(new HostPrefixes().split(line).node).toBe('gpu-1');
});

test.each(['name,run_index,duration_ms\ncafé,0,1\n', '2019-03-02 08:00:00 INFO café\n'])(
  '%j in a code page comes with a warning that names it',
  async (text) => {
    const { messages } = await read(iconv.encode(text, 'windows-1252'));
    expect(messages['encoding-guessed']).toContain('windows-1252');
  },
);
