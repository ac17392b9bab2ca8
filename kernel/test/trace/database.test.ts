import { writeFileSync } from 'node:fs';
import path from 'node:path';
import { afterAll, expect, test } from '@jest/globals';
import { createContext } from '../../src/io/context.js';
import { QueryError } from '../../src/trace/database/database.js';
import { openDatabase } from '../../src/trace/database/duckdb.js';
import { quoteName, quoteText } from '../../src/trace/database/sql.js';
import { scratchFolder } from '../support/index.js';

const database = await openDatabase(createContext());
afterAll(() => database.close());

const ENDLESS = 'SELECT count(*) FROM range(1000000000000000) WHERE range % 7 = 1';

test('integers are numbers while that is exact, and BigInts beyond', async () => {
  expect(
    await database.rows(
      'SELECT unnest([9007199254740991, 9007199254740993, -5000000000, NULL]) AS n',
    ),
  ).toEqual([{ n: 9007199254740991 }, { n: 9007199254740993n }, { n: -5000000000 }, { n: null }]);
});

test('text stays text as a parameter, a literal and a name', async () => {
  const text = `a'; DROP TABLE "x"; --`;
  expect(
    await database.row(`SELECT $text AS given, ${quoteText(text)} AS ${quoteName(text)}`, { text }),
  ).toEqual({ given: text, [text]: text });
});

test('an error carries its SQL', async () => {
  const failure = await database.run('SELECT nothing').catch((error: unknown) => error);
  expect(failure).toBeInstanceOf(QueryError);
  expect(failure).toMatchObject({
    sql: 'SELECT nothing',
    message: expect.stringContaining('"nothing"'),
  });
});

test('a stream that fails midway throws, and does not just end', async () => {
  const drain = async () => {
    for await (const batch of database.batches(
      `SELECT if(range < 2000000, range, error('late')) FROM range(3000000)`,
    ))
      void batch;
  };
  await expect(drain()).rejects.toThrow('late');
});

test('a signal cancels a running query, and the database goes on', async () => {
  await expect(database.withSignal(AbortSignal.timeout(50)).rows(ENDLESS)).rejects.toMatchObject({
    name: 'TimeoutError',
  });
  expect(await database.row('SELECT 1 AS n')).toEqual({ n: 1 });
});

test('closing cancels what is running', async () => {
  const own = await openDatabase(createContext());
  // More calls than Node has threads, so that some are still waiting for their connection.
  const outcomes = Array.from({ length: 50 }, () =>
    own.rows(ENDLESS).catch((error: Error) => error.message),
  );
  await own.close();
  for (const outcome of outcomes) expect(await outcome).toContain('closed');
});

test.each([3, 255, 256, 65_535, 65_536])(
  'a column of %i distinct labels loads and reads back',
  async (labels) => {
    const rows = Array.from({ length: labels }, (_, index) => ({
      label: `l${index}`,
      text: index % 3 ? null : `é${index}`.repeat(index % 9),
    }));
    await database.load('loaded', { label: 'label', text: 'text' }, rows);
    expect(JSON.stringify(await database.rows('FROM loaded'))).toBe(JSON.stringify(rows));
  },
);

test('Arrow results keep types, nulls and non-ASCII text, and an empty one its columns', async () => {
  const table = await database.arrow(
    `FROM (VALUES (1::BIGINT << 60, '가', true, 0.5::DOUBLE, [1]), (NULL, NULL, NULL, NULL, NULL), (2, 'b', false, 1, [])) t(n, s, b, d, l)`,
  );
  expect(table.toArray().map((row) => Object.values(row.toJSON()))).toEqual([
    [2n ** 60n, '가', true, 0.5, '[1]'],
    [null, null, null, null, null],
    [2n, 'b', false, 1, '[]'],
  ]);
  expect((await database.arrow(`SELECT 1 AS a, 'x' AS b WHERE false`)).schema.names).toEqual([
    'a',
    'b',
  ]);
});

test('no extension is installed or loaded unasked', async () => {
  expect(
    await database.row(
      `SELECT current_setting('autoinstall_known_extensions') AS install, current_setting('autoload_known_extensions') AS load`,
    ),
  ).toEqual({
    install: false,
    load: false,
  });
});

test('a confined database reads only the folders that it was given', async () => {
  const [inside, outside] = [scratchFolder(), scratchFolder()].map((folder) =>
    path.join(folder, 'a.csv'),
  );
  for (const file of [inside!, outside!]) writeFileSync(file, 'a\n1\n');
  const own = await openDatabase(createContext());
  await own.confine([path.dirname(inside!)]);
  expect(await own.rows(`FROM ${quoteText(inside!)}`)).toEqual([{ a: 1 }]);
  await expect(own.rows(`FROM ${quoteText(outside!)}`)).rejects.toThrow('Permission');
  await own.close();
});

test.each([2 ** 53, 2 ** 63, -(2 ** 64), 0.5])(
  'the number %d can be a parameter',
  async (value) => {
    expect(await database.row('SELECT $value AS given', { value })).toEqual({ given: value });
  },
);
