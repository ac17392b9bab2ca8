import type { Fsm, Module } from '../../../../schemas/design.js';
import type { DiagramItem, SourcePlace } from '../../../../schemas/figures.js';
import type { Graph, GraphEdge, GraphNode } from './model/graph.js';
import { labelIn } from './model/words.js';
import { transitionRows } from './transitions.js';

type Items = Record<string, DiagramItem>;

function placeOf({ file, line }: SourcePlace): SourcePlace {
  return { file, line };
}

function linesOf({ lines }: GraphNode | GraphEdge): string[] {
  return lines.map((line) => labelIn(line, 'en'));
}

function tooltipLines({ tooltip }: GraphNode | GraphEdge): string[] {
  return tooltip ? tooltip.split('\n') : [];
}

function itemsOf(
  graph: Graph,
  describeNode: (node: GraphNode) => Partial<DiagramItem>,
  describeEdge: (edge: GraphEdge) => DiagramItem['details'],
): Items {
  const items: Items = {};
  for (const node of graph.nodes) {
    items[node.id] = { title: linesOf(node)[0] ?? 'reset', details: [], ...describeNode(node) };
  }
  for (const edge of graph.edges) {
    const arrow = { forward: '→', both: '↔', none: '–' }[edge.heads];
    const title = `${items[edge.from]?.title} ${arrow} ${items[edge.to]?.title}`;
    const id = `${edge.from}-${edge.to}`;
    items[id] = { title, details: [...(items[id]?.details ?? []), ...describeEdge(edge)] };
  }
  return items;
}

/** What each block, port and bundle of a module's picture stands for. */
export function blockItems(graph: Graph, module: Module): Items {
  const places = new Map<string, SourcePlace>([
    ...module.ports.map((port) => [port.name, placeOf(port)] as const),
    ...module.instances.map((each) => [`${each.name}: ${each.module}`, placeOf(each)] as const),
  ]);
  const describeNode = (node: GraphNode): Partial<DiagramItem> => {
    const details = tooltipLines(node).map((text) => ({ text, source: places.get(text) }));
    const [only] = details;
    if (details.length === 1 && only?.source)
      return { title: only.text, source: only.source, opens: node.link };
    return { details, source: node.tooltip ? undefined : placeOf(module), opens: node.link };
  };
  return itemsOf(graph, describeNode, (edge) => tooltipLines(edge).map((text) => ({ text })));
}

/** What each state and arrow of a chart stands for, with any coverage that the chart shows. */
export function stateItems(graph: Graph, fsm: Fsm): Items {
  const rows = transitionRows(fsm);
  const at = (line: number): SourcePlace => ({ file: fsm.file, line });
  const describeState = (node: GraphNode): Partial<DiagramItem> => {
    const state = fsm.states.find(({ name }) => name === tooltipLines(node)[0]);
    if (!state) return {};
    const remarks = [
      state.description,
      state.terminal ? 'Terminal: only a reset leaves it' : '',
      ...linesOf(node).slice(1),
    ];
    const exits = rows
      .filter(({ from }) => from.includes(state.name))
      .map(({ to, guard, line }) => ({ text: `→ ${to}: ${guard || 'always'}`, source: at(line) }));
    return {
      title: state.name,
      details: [...remarks.filter(Boolean).map((text) => ({ text })), ...exits],
    };
  };
  const describeArrow = (edge: GraphEdge): DiagramItem['details'] => {
    const guards = rows
      .filter(({ number }) => tooltipLines(edge).some((line) => line.startsWith(`(${number}) `)))
      .map(({ guard, line }) => ({ text: guard || 'always', source: at(line) }));
    const remarks = linesOf(edge).filter((line) => guards.length === 0 || line.startsWith('× '));
    return [...guards, ...remarks.map((text) => ({ text }))];
  };
  return itemsOf(
    graph,
    (node) => ({ source: placeOf(fsm), ...describeState(node) }),
    describeArrow,
  );
}
