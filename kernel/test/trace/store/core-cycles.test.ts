import { expect, test } from '@jest/globals';
import { EVENTS } from '../../../../schemas/trace-tables.js';
import { createContext } from '../../../src/io/context.js';
import { openDatabase } from '../../../src/trace/database/duckdb.js';
import { writeCoreCycles } from '../../../src/trace/raw/core-cycles.js';
import { PartWriter } from '../../../src/trace/store/part-writer.js';
import { scratchFolder } from '../../support/index.js';

test('rows that have been written do not stay in the database while events are still read', async () => {
  const database = await openDatabase(createContext());
  const held: number[] = [];
  class WatchedPart extends PartWriter {
    override async drain() {
      await super.drain();
      const sql = `SELECT memory_usage_bytes AS bytes FROM duckdb_memory() WHERE tag = 'IN_MEMORY_TABLE'`;
      held.push((await database.row<{ bytes: number }>(sql)).bytes);
    }
  }
  const part = new WatchedPart(
    { database, part: 0, folder: scratchFolder(), fileRows: 1 },
    'a',
    createContext(),
  );
  const events = part.table(EVENTS);
  for (let start = 0; start < 1e6; start += 200)
    events.add({ core: 0, name: 'DMA_READ', start, duration: 9 });
  await writeCoreCycles(part, await events.scan(), 1);
  await part.finish();
  await database.close();
  expect(held.length).toBeGreaterThan(12);
  expect(Math.max(...held)).toBeLessThan(6 * held[0]!);
});
