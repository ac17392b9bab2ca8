import { expect, test } from '@jest/globals';
import { createContext } from '../../src/io/context.js';
import { ingestText } from '../../src/rtl/ingest.js';

test.each([
  ['only prints', '$display(q);', 'rising'],
  ['holds a register', 'late <= q;', 'both'],
])('a falling-edge process that %s (%s) leaves the clock on: %s', async (_, statement, edge) => {
  const source = `module m (input clk, d, output logic q, late);
    always_ff @(posedge clk) q <= d;
    always_ff @(negedge clk) ${statement}
  endmodule`;
  const { modules } = await ingestText(source, 'm.sv', createContext());
  expect(modules[0]!.clocks).toEqual([{ name: 'clk', edge }]);
});
