import { setImmediate as tick } from 'node:timers/promises';
import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import { assignLanes, reservedLanes } from '../../../schemas/display/spans.js';
import { timeTicks } from '../../../schemas/display/times.js';
import { arrange, toCsv } from '../../../widgets/src/table/rows.js';
import { latestOnly } from '../../../widgets/src/timeline/latest.js';
import { Search } from '../../../widgets/src/timeline/search.js';

test('spans that overlap never share a lane', () => {
  const span = fc.record({
    name: fc.constantFrom('DMA_READ', 'MAC_COMPUTE', 'other'),
    start: fc.nat(50),
    length: fc.nat(30),
  });
  const property = fc.property(fc.array(span, { maxLength: 8 }), (drawn) => {
    const spans = drawn
      .map(({ name, start, length }) => ({ name, start, stop: start + length }))
      .sort((left, right) => left.start - right.start);
    const lanes = assignLanes(spans, 1, reservedLanes(spans, 1));
    return spans.every(({ start }, later) =>
      spans
        .slice(0, later)
        .every(({ stop }, earlier) => stop <= start || lanes[earlier] !== lanes[later]),
    );
  });
  fc.assert(property, { seed: 1 });
});

test('the labels of an axis all differ, however far in and close up', () => {
  const property = fc.property(
    fc.nat(1e6),
    fc.integer({ min: 1, max: 1e9 }),
    fc.constantFrom('ns', 'cycle', 'ps'),
    (place, length, unit) => {
      const labels = timeTicks({ start: place * 1e6, stop: place * 1e6 + length }, unit, 10).map(
        ({ label }) => label,
      );
      return labels.length > 0 && new Set(labels).size === labels.length;
    },
  );
  fc.assert(property, { seed: 1 });
});

test('requests made while one runs become a single further one', async () => {
  let runs = 0;
  const request = latestOnly(async () => void (runs++, await Promise.resolve()));
  for (let turn = 0; turn < 5; turn++) request();
  await tick();
  expect(runs).toBe(2);
});

test('a table sorts numbers by size and names by their numbers, with empty cells last', () => {
  const rows = [
    ['core 10', 9],
    [null, null],
    ['core 2', 10],
  ];
  expect(arrange(rows, '', { column: 0, isDescending: false }).map(([name]) => name)).toEqual([
    'core 2',
    'core 10',
    null,
  ]);
  expect(arrange(rows, '', { column: 1, isDescending: true }).map(([, size]) => size)).toEqual([
    10,
    9,
    null,
  ]);
});

test('a download keeps text as text for a spreadsheet', () => {
  expect(
    toCsv(
      ['a', 'b'],
      [
        ['=1+1', -2],
        ['x,"y"', null],
      ],
    ),
  ).toBe(`a,b\r\n'=1+1,-2\r\n"x,""y""",\r\n`);
});

test('a search visits each match once under one count, across batches, and then starts again', () => {
  const batchSize = 4;
  const property = fc.property(
    fc.array(fc.integer({ min: 1, max: 3 }), { minLength: 1 }),
    (together) => {
      const all = together.flatMap((spans, start) =>
        Array.from({ length: spans }, (_, part) => ({
          part,
          track: '',
          name: 'a',
          start,
          stop: start + 1,
          args: null,
        })),
      );
      const search = new Search('a');
      for (const position of [...all.keys(), 0]) {
        if (!search.step()) {
          const later = all.filter(({ start }) => start >= (search.nextFrom ?? 0));
          search.take({ matches: later.length, spans: later.slice(0, batchSize) });
        }
        expect([search.current, search.position, search.total]).toEqual([
          all[position],
          position,
          all.length,
        ]);
      }
    },
  );
  fc.assert(property, { seed: 1 });
});
