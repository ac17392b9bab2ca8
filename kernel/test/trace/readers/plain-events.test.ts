import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import { NPU_EVENT_NAMES } from '../../../../schemas/trace-tables.js';
import { byStart, csvOf, event, pccxOf, read } from '../support.js';

const KNOWN = NPU_EVENT_NAMES.slice(1);

const FORMATS = {
  csv: csvOf,
  'CSV with CRLF': (events) => csvOf(events).replaceAll('\n', '\r\n'),
  bincode: (events) => pccxOf(events, 'bincode'),
};

test.each(Object.entries(FORMATS))(
  'as %s, plain events among unusual ones keep their order over many pieces of input',
  async (_format, write) => {
    const events = Array.from({ length: 80_000 }, (_, index) =>
      event(
        index % 300,
        index % 2503 === 0 ? 'DMA_READY' : KNOWN[index % KNOWN.length],
        2 ** 32 - 1000 + Math.floor(index / 7),
        index % 1999 === 0 ? 2 ** 33 : index % 5,
        index % 3001 === 0 ? '호출' : undefined,
      ),
    );
    expect(JSON.stringify((await read(write(events))).events)).toBe(JSON.stringify(events));
  },
);

test('a CSV row reads the same whether or not it is plain enough for the shortcut', async () => {
  const count = fc.oneof(fc.nat(99), fc.bigInt(10n ** 14n, 10n ** 17n)).map(String);
  const name = fc.constantFrom(...KNOWN, 'DMA_READ2', 'DMA', 'dma_read', 'DMA_REA\u0144');
  const row = fc.tuple(fc.nat(3).map(String), name, count, count, fc.constantFrom('', '', '7'));
  const columns = ['core', 'name', 'start', 'duration', 'bytes'];
  await fc.assert(
    fc.asyncProperty(
      fc.array(row, { minLength: 20, maxLength: 40 }),
      fc.shuffledSubarray([0, 1, 2, 3, 4], { minLength: 5 }),
      fc.constantFrom(',', ';', '\t'),
      async (rows, order, delimiter) => {
        const [plain, quoted] = ['', '"'].map((quote) =>
          [columns, ...rows]
            .map((cells) => order.map((column) => quote + cells[column] + quote).join(delimiter))
            .join('\n'),
        );
        const [fast, slow] = [await read(`${plain}\n`), await read(`${quoted}\n`)];
        expect(fast.events).toEqual(byStart(slow.events));
        expect(fast.messages).toEqual(slow.messages);
      },
    ),
    { seed: 7, numRuns: 8 },
  );
});
