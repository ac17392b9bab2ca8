import { expect, test } from '@jest/globals';
import { createPccx } from '../../src/api/index.js';
import { RTL } from '../jupyter/support/designs.js';
import { scratchFolder } from '../support/index.js';
import { csvOf, SAMPLE } from '../trace/support.js';

const api = () => createPccx({ cwd: scratchFolder({ ...RTL, 'run.csv': csvOf(SAMPLE) }) });
const trace = 'run.csv';

test.each([
  ['SELECT 1 FROM Events', {}, 'give --trace TRACE.'],
  ['FROM logs', {}, 'give --trace TRACE.'],
  ['FROM core_cycles', {}, 'give --trace TRACE and --raw.'],
  ['FROM core_cycles', { trace }, 'Add --raw'],
  ['FROM buffer_states', { trace }, 'Add --buffer'],
  ['FROM logs', { trace }, 'This trace has no such data. The tables are events, parts.'],
  ['FROM event', { trace }, 'Did you mean "events"?'],
  ['FROM ports', {}, 'give --design PATH'],
  ['FROM port', { design: 'rtl' }, 'Did you mean "ports"?'],
  ['FROM zebra', { design: 'rtl' }, 'The tables are modules, '],
  ['CREATE TABLE loads (x int); FROM laods', {}, 'Did you mean "loads"?'],
])('%s with %j says: %s', async (query, options, fix) => {
  for (const run of [api().sql, api().query]) {
    const message = await run(query, options).then(String, String);
    expect(message).toContain(fix);
    expect(message).not.toMatch(/pg_|duckdb_|Catalog/);
  }
});

test('an open trace says what is lacking too', async () => {
  const open = await api().openTrace(trace);
  await expect(open.rows('FROM core_cycles')).rejects.toThrow('Add --raw');
  await expect(open.query('FROM ports')).rejects.toThrow('There is no table "ports".');
  await open.close();
});
