import { expect, test } from '@jest/globals';
import { stateGraphs } from '../../../src/render/figures/state-chart.js';
import { transitionRows } from '../../../src/render/figures/transitions.js';
import { edgesOf, layOut, readTop, shapesOf } from '../../support/figures.js';

async function machine(states: string, logic: string) {
  const { top } =
    await readTop(`module top (input clk, rst, go, abort, a_rather_long_condition, another_long_condition, the_telling_one, input [2:0] raw);
    typedef enum logic [2:0] {${states}} state_e; state_e q, d;
    always_ff @(posedge clk) q <= rst ? IDLE : d;
    always_comb begin d = q; ${logic} end
  endmodule`);
  return top.fsms[0]!;
}

const RING = 'case (q) IDLE: if (go) d = LOAD; LOAD: d = RUN; RUN: d = IDLE; endcase';

test('an override is drawn once, and not repeated in the other guards', async () => {
  const fsm = await machine('IDLE, LOAD, RUN, FAIL', `${RING} if (abort) d = FAIL;`);
  expect(edgesOf(stateGraphs(fsm)[0]!)).toEqual([
    'start -> IDLE: reset',
    'IDLE -> LOAD: go',
    'LOAD -> RUN',
    'RUN -> IDLE',
    'any state -> FAIL: abort',
  ]);
});

test('the table keeps the full guards', async () => {
  const fsm = await machine('IDLE, LOAD, RUN, FAIL', `${RING} if (abort) d = FAIL;`);
  expect(transitionRows(fsm)[0]).toMatchObject({
    from: ['IDLE'],
    to: 'LOAD',
    guard: 'go && !abort',
  });
});

test('unreachable and terminal states are marked apart', async () => {
  const fsm = await machine(
    'IDLE, HALT, LOST',
    'case (q) IDLE: if (go) d = HALT; LOST: d = IDLE; endcase',
  );
  const marks = stateGraphs(fsm)[0]!
    .nodes.slice(1)
    .map(({ lines, dashed, doubled }) => [lines[0], dashed, doubled]);
  expect(marks).toEqual([
    ['IDLE', false, false],
    ['HALT', false, true],
    ['LOST', true, false],
  ]);
});

test('a long guard is cut to its telling term and the number of its row', async () => {
  const fsm = await machine(
    'IDLE, RUN, OTHER',
    `case (q)
    IDLE: if (a_rather_long_condition && another_long_condition) if (the_telling_one) d = RUN; else d = OTHER;
    RUN, OTHER: d = IDLE; endcase`,
  );
  expect(edgesOf(stateGraphs(fsm)[0]!)).toEqual(
    expect.arrayContaining([
      'IDLE -> RUN: the_telling_one … (1)',
      'IDLE -> OTHER: !the_telling_one … (2)',
    ]),
  );
});

test('a next state that is not known is drawn as such', async () => {
  const fsm = await machine(
    'IDLE, LOAD, RUN',
    "case (q) IDLE: if (go) d = LOAD; LOAD: d = RUN; RUN: d = state_e'(raw); endcase",
  );
  expect(edgesOf(stateGraphs(fsm)[0]!)).toContain('RUN -> unknown');
});

test('every transition gets an arrowhead inside the drawing', async () => {
  const { graph, drawing } = await layOut(
    stateGraphs(await machine('IDLE, LOAD, RUN, FAIL', `${RING} if (abort) d = FAIL;`)),
  );
  const tips = shapesOf(drawing, 'polygon').map(({ points }) => points[0]!);
  expect(tips).toHaveLength(graph.edges.length);
  expect(
    tips.filter(({ x, y }) => !(x > 0 && x < drawing.width && y > 0 && y < drawing.height)),
  ).toEqual([]);
});
