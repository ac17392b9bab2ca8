import { describe, expect, test } from '@jest/globals';
import fc from 'fast-check';
import { blockGraphs } from '../../../src/render/figures/block-diagram.js';
import { busGraphs } from '../../../src/render/figures/bus-topology.js';
import { hierarchyFigure } from '../../../src/render/figures/hierarchy.js';
import type { Box, Figure } from '../../../src/render/figures/model/drawing.js';
import { PAGE_WIDTH } from '../../../src/render/figures/model/style.js';
import { symbol } from '../../../src/render/figures/symbol.js';
import { edgesOf, layOut, readTop, shapesOf } from '../../support/figures.js';

const STAGE = `module stage (input clk, rst_n, input [7:0] a, output logic [7:0] y);
  always_ff @(posedge clk or negedge rst_n) if (!rst_n) y <= 0; else y <= a;
endmodule\n`;

async function diagram(body: string, comment = '') {
  const { top, index } = await readTop(
    `${STAGE}${comment}\nmodule top (input clk, rst_n, input [7:0] in, output [7:0] out);\n${body}\nendmodule`,
  );
  return blockGraphs(top, index);
}

function boxOf({ graph, drawing }: Figure, name: string): Box {
  const { id } = graph.nodes.find(({ lines }) => lines[0] === name)!;
  return shapesOf(
    shapesOf(drawing, 'group').find((group) => group.id === id)!,
    'box',
  ).at(-1)!;
}

describe('connections', () => {
  test('are followed through assigns, with clock and reset hidden', async () => {
    const [graph] = await diagram(`wire [7:0] first, renamed; assign renamed = first;
      stage u0 (.clk, .rst_n, .a(in), .y(first)); stage u1 (.clk, .rst_n, .a(renamed), .y(out));`);
    expect(edgesOf(graph!).sort()).toEqual(['in -> u0', 'u0 -> u1: first', 'u1 -> out']);
  });

  test('through glue that mixes two blocks are dashed', async () => {
    const [graph] = await diagram(`logic [7:0] p, q, sum; always_comb sum = p + q;
      stage u0 (.a(in), .y(p)); stage u1 (.a(in), .y(q)); stage u2 (.a(sum), .y(out));`);
    const dashed = { ...graph!, edges: graph!.edges.filter(({ style }) => style === 'secondary') };
    expect(edgesOf(dashed)).toEqual(['u0 -> u2: p', 'u1 -> u2: q']);
  });

  test("through a register go by way of the module's own logic", async () => {
    const [graph] = await diagram(`logic [7:0] d, q; always_ff @(posedge clk) q <= d;
      stage u0 (.a(in), .y(d)); stage u1 (.a(q), .y(out));`);
    expect(edgesOf(graph!)).toEqual(
      expect.arrayContaining(['u0 -> own logic: d', 'own logic -> u1: q']),
    );
    expect(edgesOf(graph!).join()).not.toContain('u0 -> u1');
  });

  test('between two instances are one line, labelled by their common prefix', async () => {
    const { top, index } =
      await readTop(`module a (output p, q, input r); endmodule module b (input p, q, output r); endmodule
      module top; wire lsu_addr, lsu_we, lsu_err; a u0 (lsu_addr, lsu_we, lsu_err); b u1 (lsu_addr, lsu_we, lsu_err); endmodule`);
    expect(edgesOf(blockGraphs(top, index)[0]!)).toEqual(['u0 <-> u1: lsu_*']);
  });

  test('are not invented between different members of one struct', async () => {
    const [graph] = await diagram(`struct packed { logic [7:0] p, q; } both;
      stage u0 (.y(both.p)); stage u1 (.y(both.q)); stage u2 (.a(both.q));`);
    expect(edgesOf(graph!)).toEqual(['u1 -> u2: both']);
  });

  test('between two modules without source have no arrowhead', async () => {
    const [graph] = await diagram('wire link; vendor_a u0 (.p(link)); vendor_b u1 (.q(link));');
    expect(graph!.edges.map(({ heads }) => heads)).toEqual(['none']);
  });

  test('survive a combinational loop', async () => {
    const [graph] = await diagram(
      'wire [7:0] p, q; assign p = q | in; assign q = p; stage u0 (.a(q), .y(out));',
    );
    expect(edgesOf(graph!)).toContain('in -> u0');
  });
});

test('an instance in a branch that is off is left out', async () => {
  const [graph] = await diagram(
    'if (0) stage off (.a(in), .y(out)); else stage on (.a(in), .y(out));',
  );
  expect(edgesOf(graph!)).toEqual(['in -> on', 'on -> out']);
});

describe('\\layout', () => {
  const chain = (length: number) =>
    Array.from(
      { length },
      (_, at) =>
        `stage u${at} (.a(${at === 0 ? 'in' : `link${at}`}), .y(${at === length - 1 ? 'out' : `link${at + 1}`}));`,
    ).join('\n');
  const links = `wire [7:0] ${Array.from({ length: 10 }, (_, at) => `link${at}`).join(', ')};`;

  test.each([2, 9])('puts ports on the side that it names, around %i blocks', async (length) => {
    const body = links + chain(length);
    const figure = await layOut(
      await diagram(body, '/// \\layout left out\n/// \\layout right in'),
    );
    const blocks = Array.from({ length }, (_, at) => boxOf(figure, `u${at}`));
    expect(boxOf(figure, 'out').x).toBeLessThan(Math.min(...blocks.map(({ x }) => x)));
    expect(boxOf(figure, 'in').x).toBeGreaterThan(
      Math.max(...blocks.map(({ x, width }) => x + width)),
    );
  });

  test('puts an instance on the side that it names, against the flow', async () => {
    const figure = await layOut(await diagram(links + chain(3), '/// \\layout left u2'));
    expect(boxOf(figure, 'u2').x).toBeLessThan(
      Math.min(boxOf(figure, 'u0').x, boxOf(figure, 'u1').x),
    );
  });
});

test('hundreds of instances fold into a picture that fits the page', async () => {
  const instances = Array.from(
    { length: 400 },
    (_, at) => `wire n${at}; cell${at % 40} u${at} (.a(n${Math.floor(at / 3)}), .y(n${at}));`,
  );
  const cells = Array.from(
    { length: 40 },
    (_, at) => `module cell${at} (input a, output y); endmodule`,
  );
  const { top, index } = await readTop(
    `${cells.join('\n')}\nmodule top;\n${instances.join('\n')}\nendmodule`,
  );
  const { graph, drawing } = await layOut(blockGraphs(top, index));
  expect(graph.isFolded).toBe(true);
  expect(graph.nodes.length).toBeLessThanOrEqual(12);
  expect(drawing.width).toBeLessThan(PAGE_WIDTH * 1.2);
});

test('in any wiring, lines are orthogonal and no two boxes or labels overlap', async () => {
  const wiring = fc.array(fc.array(fc.nat(7), { minLength: 2, maxLength: 2 }), {
    minLength: 2,
    maxLength: 7,
  });
  await fc.assert(
    fc.asyncProperty(wiring, async (inputs) => {
      const net = (at: number) => (at < inputs.length ? `net${at}` : 'in');
      const { top, index } = await readTop(`module pair (input a, b, output y); endmodule
        module top (input in, output net0); ${inputs.map(([a, b], at) => `pair u${at} (${net(a!)}, ${net(b!)}, net${at});`).join('\n')} endmodule`);
      const { drawing } = await layOut(blockGraphs(top, index));
      for (const { points } of shapesOf(drawing, 'line')) {
        points
          .slice(1)
          .forEach(({ x, y }, at) =>
            expect(Math.min(Math.abs(x - points[at]!.x), Math.abs(y - points[at]!.y))).toBeLessThan(
              0.6,
            ),
          );
      }
      const [, ...boxes] = shapesOf(drawing, 'box');
      const overlap = (p: Box, q: Box) =>
        p.x < q.x + q.width && q.x < p.x + p.width && p.y < q.y + q.height && q.y < p.y + p.height;
      expect(
        boxes.filter((one) => boxes.some((other) => other !== one && overlap(one, other))),
      ).toEqual([]);
    }),
    { seed: 4, numRuns: 12 },
  );
});

describe('an APB system', () => {
  const ports = (toward: string, back: string, prefix: string) =>
    `${toward} ${prefix}_psel, ${prefix}_penable, ${prefix}_pwrite, ${prefix}_paddr, ${prefix}_pwdata, ${back} ${prefix}_prdata, ${prefix}_pready`;
  const wires = (pin: string, net: string) =>
    ['psel', 'penable', 'pwrite', 'paddr', 'pwdata', 'prdata', 'pready']
      .map((name) => `.${pin}_${name}(${net}_${name})`)
      .join(', ');
  const source = `module core (${ports('output', 'input', 'm')}); endmodule
    module cpu (${ports('output', 'input', 'm')}); core u_core (${wires('m', 'm')}); endmodule
    module uart (${ports('input', 'output', 's')}, output tx); endmodule
    module top; wire x_psel, x_penable, x_pwrite, x_paddr, x_pwdata, x_prdata, x_pready;
      uart u_uart (${wires('s', 'x')}); cpu u_cpu (${wires('m', 'x')}); endmodule`;

  test('has one arrow for the bus, from manager to subordinate', async () => {
    const { top, index } = await readTop(source);
    expect(edgesOf(blockGraphs(top, index)[0]!)).toEqual(['u_cpu -> u_uart: APB']);
  });

  test('has a topology that names the innermost manager', async () => {
    const { top, index } = await readTop(source);
    expect(edgesOf(busGraphs(top, index)[0]!)).toEqual(['u_core -> u_uart: APB']);
  });

  test('has a symbol with the bus as one pin', async () => {
    const { index } = await readTop(source);
    expect(
      edgesOf(symbol(index.design.modules.find(({ name }) => name === 'uart')!).graph),
    ).toEqual(['s -> uart: APB', 'uart -> tx']);
  });

  test('has a hierarchy of every level', async () => {
    const { top, index } = await readTop(source);
    expect(edgesOf(hierarchyFigure(top, index).graph)).toEqual([
      'top -- uart',
      'top -- cpu',
      'cpu -- core',
    ]);
  });
});

test('the hierarchy of a module that instantiates itself ends', async () => {
  const { top, index } = await readTop(
    'module top #(N = 4); if (N > 1) top #(N / 2) half (); endmodule',
  );
  expect(edgesOf(hierarchyFigure(top, index).graph)).toEqual(['top -- top']);
});
