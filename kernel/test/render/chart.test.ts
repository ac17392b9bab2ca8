import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { expect, test } from '@jest/globals';
import { chartToSvg } from '../../src/render/chart.js';

const bars = {
  mark: { type: 'bar', clip: true },
  encoding: { x: { field: 'name' }, color: { field: 'n', type: 'quantitative' } },
};

test('a chart is drawn the same each time, and its text stays text', async () => {
  const spec = { ...bars, data: { values: [{ name: '<a>', n: 1 }] } };
  const svg = await chartToSvg(spec);
  expect(svg).toContain('&lt;a&gt;');
  expect(await chartToSvg({ ...spec, usermeta: { isDrawnAgain: true } })).toBe(svg);
});

test('data at an address is refused, and not fetched', async () => {
  let requests = 0;
  const server = createServer((_, response) => response.end(`[${++requests}]`)).listen(
    0,
    '127.0.0.1',
  );
  await once(server, 'listening');
  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}/rows.json`;
  await expect(
    chartToSvg({ ...bars, data: { url } }).finally(() => server.close()),
  ).rejects.toThrow('only inline data');
  expect(requests).toBe(0);
});

test.each([
  [{}, 'its spec names no "mark". The marks are arc, '],
  [{ mark: 'barr' }, 'there is no mark "barr". Did you mean "bar"?'],
  [{ mark: { clip: true } }, 'its spec names no "mark"'],
  [{ vconcat: [{ layer: [bars, { mark: { type: 'scatter' } }] }] }, 'there is no mark "scatter"'],
  [{ ...bars, transform: [{ filter: 'datum.n >' }] }, 'Unexpected end of input'],
])('the wrong spec %j gets a plain message', async (spec, cause) => {
  await expect(chartToSvg({ data: { values: [] }, ...spec })).rejects.toThrow(
    `Cannot draw the chart: ${cause}`,
  );
});
