import { expect, test } from '@jest/globals';
import { RecordSplitter } from '../../../src/trace/readers/rocprof/splitter.js';
import { onContent } from '../support.js';

const dispatch = (kernel_id: number, start: number, agent = 11) => ({
  correlation_id: { internal: start },
  start_timestamp: start,
  end_timestamp: start + 7,
  dispatch_info: { agent_id: { handle: agent }, kernel_id, grid_size: { x: 4, y: 1, z: 1 } },
  stream_id: { handle: 2 },
});

const LOOK_UPS = {
  metadata: { node: { hostname: 'node-a' }, init_time: 1000, fini_time: 5000 },
  agents: [
    { id: { handle: 10 }, type: 1, gpu_index: -1 },
    { id: { handle: 11 }, type: 2, gpu_index: 3, product_name: 'GPU A' },
  ],
  strings: { buffer_records: [{ operations: ['NONE', 'MEMORY_COPY_DEVICE_TO_HOST'] }] },
  kernel_symbols: [
    { kernel_id: 1, kernel_name: '_Z1a', formatted_kernel_name: 'a()', truncated_kernel_name: 'a' },
    { kernel_id: 2, kernel_name: '_Z1b', formatted_kernel_name: 'b()', truncated_kernel_name: '' },
  ],
};
const copy = {
  kind: 0,
  operation: 1,
  start_timestamp: 1300,
  end_timestamp: 1310,
  dst_agent_id: { handle: 10 },
  src_agent_id: { handle: 11 },
};
const RECORDS = {
  buffer_records: { kernel_dispatch: [dispatch(2, 1200), dispatch(1, 1100)], memory_copy: [copy] },
};
const fileOf = (tool: object) => JSON.stringify({ 'rocprofiler-sdk-tool': [tool] });
const PROFILE = fileOf({ ...LOOK_UPS, ...RECORDS });
const ROWS = [
  ['GPU 3 stream 2', 3, 'kernel', 'a', 100, 7],
  ['GPU 3 stream 2', 3, 'kernel', 'b()', 200, 7],
  ['GPU 3 stream 0', 3, 'gpu_memcpy', 'MEMORY_COPY_DEVICE_TO_HOST', 300, 10],
];

function stored(content: string) {
  return onContent(content, async (trace) => ({
    rows: (
      await trace.database.rows('SELECT track, device, category, name, start, duration FROM events')
    ).map(Object.values),
    part: trace.parts[0]!,
    codes: trace.diagnostics.map(({ code }) => code),
  }));
}

test('dispatches and copies get their names, their GPU and times in nanoseconds', async () => {
  expect(await stored(PROFILE)).toMatchObject({
    rows: ROWS,
    codes: [],
    part: {
      format: 'rocprofv3',
      timeBase: '1000',
      statedLength: '4000',
      labels: { node: 'node-a' },
    },
  });
});

test('records may stand before the tables that name them', async () => {
  expect((await stored(fileOf({ ...RECORDS, ...LOOK_UPS }))).rows).toEqual(ROWS);
});

test('timestamps beyond 2^53, bare or quoted, keep their digits', async () => {
  const large = PROFILE.replace(/(_time|_timestamp)":(\d+)/g, '$1":90071992547400$2').replace(
    /(end_timestamp":)(\d+)/g,
    '$1"$2"',
  );
  expect((await stored(large)).rows).toEqual(ROWS);
});

test('a bare quote is mended, and a record without a time is left out alone', async () => {
  const { rows, codes } = await stored(PROFILE.replace('"b()"', '"b("x")"').replace(':1107', ':'));
  expect(rows.map((row) => row[3] as string)).toEqual(['b("x")', 'MEMORY_COPY_DEVICE_TO_HOST']);
  expect(codes).toEqual(['damaged-events']);
});

test('a file that breaks off keeps the records before the break', async () => {
  expect(await stored(PROFILE.slice(0, PROFILE.indexOf('1310')))).toMatchObject({
    rows: ROWS.slice(0, 2),
    codes: ['cut-short'],
  });
});

test('records are the same wherever the chunks end', () => {
  const items = [{ text: 'a "quoted", "list": \\', inner: { a: [] } }, { text: '"},{' }];
  const file = Buffer.from(JSON.stringify({ skipped: [{}], list: items }));
  for (let size = 1; size < 12; size++) {
    const found: unknown[] = [];
    const splitter = new RecordSplitter(new Set(['list/*']), (_, bytes) =>
      found.push(JSON.parse(bytes.toString())),
    );
    for (let at = 0; at < file.length; at += size) splitter.push(file.subarray(at, at + size));
    expect([found, splitter.isComplete]).toEqual([items, true]);
  }
});
