import { existsSync } from 'node:fs';
import path from 'node:path';
import { afterAll, expect, test } from '@jest/globals';
import { createContext } from '../../src/io/context.js';
import { openTrace, withTrace } from '../../src/trace/open.js';
import { buildStore } from '../../src/trace/store/build.js';
import { planStore } from '../../src/trace/store/plan.js';
import { timelineLevels, timelineWindow } from '../../src/trace/timeline.js';
import { scratchFolder } from '../support/index.js';
import { csvOf, event } from './support.js';

const SHORT = 40_000;
const LENGTH = SHORT * 50;
const events = [
  event(2, 'API_CALL', 0, LENGTH),
  ...Array.from({ length: SHORT }, (_, index) =>
    event(index % 2, index % 10 < 2 ? 'MAC_COMPUTE' : 'DMA_READ', index * 50, 30),
  ),
];
const trace = await openTrace(
  ['a.csv'],
  {},
  createContext({ cwd: scratchFolder({ 'a.csv': csvOf(events) }) }),
);
afterAll(() => trace.close());

const window = async (start: number, stop: number, pixels: number, tracks?: string[]) =>
  (await timelineWindow(trace, { start, stop, pixels, tracks }))
    .toArray()
    .map((row) => row.toJSON());

test('summaries are built on first use, each smaller than the one before', async () => {
  expect(existsSync(path.join(trace.folder, 'derived'))).toBe(false);
  const rows = (await timelineLevels(trace, trace.parts[0]!)).map((level) => level.rows);
  expect(rows.length).toBeGreaterThan(2);
  expect(rows).toEqual(rows.toSorted((left, right) => right - left));
  expect(rows[0]).toBeLessThanOrEqual(SHORT / 3);
});

test.each([50, 400, 3000])(
  'the whole run at %i pixels has about a row a pixel, and loses no event or time',
  async (pixels) => {
    const rows = await window(0, LENGTH, pixels, ['core 0']);
    expect(rows.length).toBeGreaterThan(pixels / 1.5);
    expect(rows.length).toBeLessThan(pixels * 1.5);
    expect(rows.reduce((sum, row) => sum + Number(row.events), 0)).toBe(SHORT / 2);
    expect(rows.reduce((sum, row) => sum + row.busy, 0)).toBe((SHORT / 2) * 30);
  },
);

test('a close view has the spans themselves, those that began long before it included', async () => {
  expect(
    (await window(1_000_010, 1_000_090, 500)).map(({ track, name, start, stop }) => [
      track,
      name,
      start,
      stop,
    ]),
  ).toEqual([
    ['core 0', 'MAC_COMPUTE', 1_000_000n, 1_000_030n],
    ['core 1', 'MAC_COMPUTE', 1_000_050n, 1_000_080n],
    ['core 2', 'API_CALL', 0n, BigInt(LENGTH)],
  ]);
});

test('a close view of a store in many files has every span that meets it', async () => {
  const spans = [
    event(1, 'API_CALL', 0, 900_000),
    ...Array.from({ length: 9000 }, (_, index) => event(0, 'DMA_READ', index * 100, 60)),
  ];
  // A new file starts only between pieces of input, so the rows are made long.
  const padded = csvOf(spans).replaceAll(',\n', `,${' '.repeat(400)}\n`);
  const context = createContext({ cwd: scratchFolder({ 'a.csv': padded }) });
  const store = { folder: path.join(context.cwd, 'store'), shown: 'store' };
  await buildStore(store, await planStore(['a.csv'], {}, context), { fileRows: 100 }, context);
  await withTrace(['store'], {}, context, async (opened) => {
    expect(opened.files('events').length).toBeGreaterThan(2);
    for (let start = 0; start < 1_100_000; start += 130_030) {
      const stop = start + 130_030;
      const shown = await timelineWindow(opened, { start, stop, pixels: 100_000 });
      const meeting = spans.filter(
        (span) => span.start < stop && Number(span.start) + Number(span.duration) >= start,
      );
      expect(shown.numRows).toBe(meeting.length);
    }
  });
});
