import { readFileSync } from 'node:fs';
import path from 'node:path';
import { expect, test } from '@jest/globals';
import { createContext } from '../../src/io/context.js';
import { ingestText } from '../../src/rtl/ingest.js';
import { pccx, scratchFolder } from '../support/index.js';
import { onContent } from '../trace/support.js';

/** Deep enough to overflow the stack, or to take minutes in quadratic time. */
const DEPTH = 200_000;
const NESTED = '['.repeat(DEPTH) + ']'.repeat(DEPTH);

async function exportWithOutput(data: string) {
  const output = `{"output_type":"display_data","metadata":{},"data":${data}}`;
  const cell = `{"cell_type":"code","metadata":{},"source":"","execution_count":1,"outputs":[${output}]}`;
  const cwd = scratchFolder({
    'a.ipynb': `{"nbformat":4,"nbformat_minor":5,"metadata":{},"cells":[${cell}]}`,
  });
  return { cwd, ...(await pccx(['export', 'a.ipynb', '-o', 'out'], { cwd })) };
}

test.each(['top first', 'leaf first'])('a hierarchy too deep is refused, %s', async (order) => {
  const modules = Array.from(
    { length: 257 },
    (_, at) => `module m${at}; m${at + 1} u(); endmodule`,
  );
  const text = (order === 'top first' ? modules : modules.toReversed()).join('\n');
  await expect(ingestText(text, 'a.sv', createContext())).rejects.toThrow(
    /^a\.sv:257: .*limit of 256/,
  );
});

test('a notebook whose JSON nests too deep is refused', async () => {
  const { status, stderr } = await exportWithOutput(`{"application/json":${NESTED}}`);
  expect([status, stderr]).toEqual([1, expect.stringMatching(/^pccx: a\.ipynb: .*limit of 500/)]);
});

test('HTML that nests too deep is shown as text', async () => {
  const { cwd } = await exportWithOutput(`{"text/html":"${'<b>'.repeat(DEPTH)}<script>"}`);
  expect(readFileSync(path.join(cwd, 'out/a.md'), 'utf8')).toContain('&lt;b&gt;&lt;script&gt;');
});

test('deep nesting costs a rocprofv3 file no kernel, beside its record or within it', async () => {
  const kernel = `{"start_timestamp":1,"end_timestamp":8,"dispatch_info":{"kernel_id":1,"dispatch_id":${NESTED}}}`;
  const file = `{"rocprofiler-sdk-tool":[{"x":${NESTED},"buffer_records":{"kernel_dispatch":[${kernel}]}}]}`;
  expect(await onContent(file, async (trace) => trace.summary.events)).toBe(1);
});
