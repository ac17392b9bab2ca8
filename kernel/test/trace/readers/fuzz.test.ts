import { gzipSync } from 'node:zlib';
import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import { analyzeTrace } from '../../../src/analysis/analyze.js';
import { UserError } from '../../../src/io/errors.js';
import { QueryError } from '../../../src/trace/database/database.js';
import {
  byStart,
  csvOf,
  LAYOUTS,
  onContent,
  pccxOf,
  randomEvents,
  read,
  SAMPLE,
  vcdOf,
} from '../support.js';

/** FUZZ_RUNS=2000 makes a longer search. */
const numRuns = Number(process.env.FUZZ_RUNS ?? 20);

const SEEDS: Record<string, Buffer> = {
  ...Object.fromEntries(LAYOUTS.map((layout) => [layout, pccxOf(SAMPLE, layout)])),
  gzip: gzipSync(csvOf(SAMPLE)),
  csv: Buffer.from(csvOf(SAMPLE)),
  jsonl: Buffer.from(SAMPLE.map((each) => JSON.stringify(each)).join('\n')),
  vcd: Buffer.from(
    vcdOf({
      'tb.arvalid': [1, 0],
      'tb.arready': [1],
      'tb.rvalid': [0, 1, 1],
      'tb.rready': [1],
      'tb.araddr:8': [9, 'x'],
      'core_0.DMA_READ': [0, 1, 0],
    }),
  ),
};

const insertions = fc.constantFrom(
  '',
  '\0',
  '\xff\xff\xff\x7f',
  '"',
  '\n',
  '-',
  '9'.repeat(19),
  '{',
  ' ',
);

/** Positions count from the end, so that most edits fall in the events and not the header. */
const edits = fc.array(fc.tuple(fc.nat(330), fc.oneof(fc.nat(255), insertions), fc.nat(3)), {
  minLength: 1,
  maxLength: 3,
});

function damage(seed: Buffer, changes: [number, number | string, number][]) {
  return changes.reduce((bytes, [back, change, removed]) => {
    const at = bytes.length - 1 - (back % bytes.length);
    const [added, end] =
      typeof change === 'number'
        ? [Buffer.of(change), at + 1]
        : [Buffer.from(change, 'latin1'), at + removed];
    return Buffer.concat([bytes.subarray(0, at), added, bytes.subarray(end)]);
  }, seed);
}

test.each(Object.keys(SEEDS))(
  'damaged %s is analyzed or refused by name, and never crashes',
  async (format) => {
    const survives = fc.asyncProperty(edits, async (changes) => {
      const only = process.env.FUZZ_RUNS ? [] : ['bottleneck'];
      const outcome = await onContent(
        damage(SEEDS[format]!, changes),
        (trace) => analyzeTrace(trace, { only }),
        { raw: format === 'vcd' },
      ).catch((error: Error) => {
        if (!(error instanceof UserError) || error instanceof QueryError) throw error;
        expect(error.message).toMatch(/^trace:/);
      });
      expect(outcome?.diagnostics.filter(({ code }) => code === 'analyzer-failed') ?? []).toEqual(
        [],
      );
    });
    await fc.assert(survives, { seed: 7, numRuns, endOnFailure: true });
  },
  3_000_000,
);

test('any events come back sorted, ties in their order, with the overlaps counted', async () => {
  const roundTrips = fc.asyncProperty(
    randomEvents(60, 100),
    fc.boolean(),
    async (random, isSorted) => {
      const given = isSorted ? byStart(random) : random;
      const { events, messages } = await read(pccxOf(given));
      expect(events).toEqual(byStart(given));
      const timed = byStart(given).filter(({ name, duration }) => name !== 'OTHER' && duration > 0);
      const overlaps = timed.filter((each, index) =>
        timed
          .slice(0, index)
          .some(
            ({ core, name, start, duration }) =>
              core === each.core && name === each.name && start + duration > each.start,
          ),
      );
      expect(parseInt(messages['overlapping-events'] ?? '0')).toBe(overlaps.length);
    },
  );
  await fc.assert(roundTrips, { seed: 7, numRuns: 12 });
});
