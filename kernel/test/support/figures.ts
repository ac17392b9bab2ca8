import { createContext } from '../../src/io/context.js';
import { DesignIndex } from '../../src/render/design-index.js';
import fitToPage from '../../src/render/figures/layout/fit.js';
import type { Drawing, Shape } from '../../src/render/figures/model/drawing.js';
import type { Graph } from '../../src/render/figures/model/graph.js';
import { labelIn } from '../../src/render/figures/model/words.js';
import { ingestText } from '../../src/rtl/ingest.js';

/** Reads a snippet and returns its module `top`. */
export async function readTop(source: string) {
  const index = new DesignIndex(await ingestText(source, 'case.sv', createContext()));
  return { index, top: index.design.modules.find(({ name }) => name === 'top')! };
}

export async function layOut<Kind extends Graph>(candidates: Kind[]) {
  const { choice, drawing } = await fitToPage(candidates);
  return { graph: candidates[choice]!, drawing };
}

/** Each edge as `from -> to: label`, with nodes named by their first line. */
export function edgesOf({ nodes, edges }: Graph) {
  const nameOf = (id: string) =>
    labelIn(nodes.find((node) => node.id === id)!.lines[0] ?? 'start', 'en');
  return edges.map(({ from, to, heads, lines }) => {
    const label = lines.map((line) => labelIn(line, 'en')).join(' ');
    return `${nameOf(from)} ${{ forward: '->', both: '<->', none: '--' }[heads]} ${nameOf(to)}${label && `: ${label}`}`;
  });
}

export function shapesOf<Type extends Shape['type']>(
  { shapes }: Pick<Drawing, 'shapes'>,
  type: Type,
): Extract<Shape, { type: Type }>[] {
  return shapes.flatMap((shape) =>
    shape.type === type
      ? [shape as Extract<Shape, { type: Type }>]
      : shape.type === 'group'
        ? shapesOf(shape, type)
        : [],
  );
}
