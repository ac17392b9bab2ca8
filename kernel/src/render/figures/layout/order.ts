import type { Graph, GraphEdge } from '../model/graph.js';

/** Running against the flow costs as much as passing this many blocks. */
const BACKWARD_COST = { forward: 4, both: 0.5, none: 0 };
/** Authors tend to instantiate blocks in the order of the pipeline, so that order breaks ties. */
const REORDER_COST = 0.25;

function cost(order: string[], written: string[], edges: GraphEdge[]): number {
  const place = new Map(order.map((id, position) => [id, position]));
  let total = 0;
  for (const { from, to, heads, weight = 1 } of edges) {
    const span = (place.get(to) ?? 0) - (place.get(from) ?? 0);
    const isReordered = span * (written.indexOf(to) - written.indexOf(from)) < 0;
    total +=
      Math.sqrt(weight) *
      (Math.abs(span) / 4 +
        (span < 0 ? BACKWARD_COST[heads] : 0) +
        (isReordered ? BACKWARD_COST.forward * REORDER_COST : 0));
  }
  return total;
}

/** The blocks' ids in an order that keeps heavy lines short and pointing forwards. */
export function flowOrder({ nodes, edges }: Graph): string[] {
  const written = nodes.filter(({ shape }) => shape === 'block').map(({ id }) => id);
  const inner = edges.filter(({ from, to }) => written.includes(from) && written.includes(to));
  let best = { order: written, cost: cost(written, written, inner) };
  for (let hasImproved = true; hasImproved;) {
    hasImproved = false;
    for (const id of written) {
      const others = best.order.filter((other) => other !== id);
      for (let position = 0; position <= others.length; position++) {
        const order = others.toSpliced(position, 0, id);
        const moved = cost(order, written, inner);
        if (moved >= best.cost - 1e-9) continue;
        best = { order, cost: moved };
        hasImproved = true;
      }
    }
  }
  return best.order;
}
