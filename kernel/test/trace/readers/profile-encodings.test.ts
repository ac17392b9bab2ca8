import { describe, expect, test } from '@jest/globals';
import iconv from 'iconv-lite';
import { read } from '../support.js';

const NAME = '행렬 곱';
const PROFILES = {
  chrome: { traceEvents: [{ ph: 'X', name: NAME, pid: 0, tid: 0, ts: 1, dur: 2 }] },
  rocprofv3: {
    'rocprofiler-sdk-tool': [
      {
        kernel_symbols: [{ kernel_id: 1, kernel_name: NAME }],
        buffer_records: {
          kernel_dispatch: [
            { start_timestamp: 1, end_timestamp: 3, dispatch_info: { kernel_id: 1 } },
          ],
        },
      },
    ],
  },
};

describe.each(Object.entries(PROFILES))('a %s profile', (_format, profile) => {
  const saved = (encoding: string, addBOM = false) =>
    read(iconv.encode(JSON.stringify(profile), encoding, { addBOM }));

  test.each([
    ['utf16le', true],
    ['utf16be', false],
    ['utf32le', true],
  ])('reads the same in %s, with a mark: %s', async (encoding, addBOM) => {
    const { events, messages } = await saved(encoding, addBOM);
    expect([events.map(({ name }) => name), messages]).toEqual([[NAME], {}]);
  });

  test('in a legacy code page keeps its events, and says how to keep their names', async () => {
    const { events, messages } = await saved('cp949');
    expect(events).toHaveLength(1);
    expect(messages['damaged-events']).toMatch(/not UTF-8.*legacy code page, save it as UTF-8/);
  });
});
