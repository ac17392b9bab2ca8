import type { Graph, GraphEdge, GraphNode } from '../model/graph.js';
import { CANVAS, FILLS, INK, PANEL } from '../model/style.js';
import { type Label, labelIn } from '../model/words.js';

const THEME = '%%{init: {"theme": "neutral"}}%%';

/**
 * Mermaid reads Markdown, HTML, maths and its own keywords inside labels. Entity codes are inert, so
 * all but plain words are written as codes; so is the space in `direction LR`, which is a statement.
 */
function escapeLabel(label: Label): string {
  return labelIn(label, 'en').replace(
    /(?<![\p{L}\p{N}])_|_(?![\p{L}\p{N}])|(?<=direction) |^\d+(?=\.)|[^\p{L}\p{N} _.,=/…×]/giu,
    (text) => [...text].map((character) => `#${character.codePointAt(0)};`).join(''),
  );
}

function escapeLines(lines: Label[]): string {
  return lines.map(escapeLabel).join('<br>');
}

function className(node: GraphNode): string {
  return `${node.fill}${node.dashed ? 'Dashed' : ''}`;
}

function classStatements(nodes: GraphNode[]): string[] {
  const samples = new Map(nodes.map((node) => [className(node), node]));
  return [...samples].flatMap(([name, { fill, dashed }]) => [
    `classDef ${name} fill:${FILLS[fill]},stroke:${INK},color:${fill === 'terminal' ? CANVAS : INK}${dashed ? ',stroke-dasharray:3 2' : ''}`,
    `class ${nodes
      .filter((node) => className(node) === name)
      .map((node) => node.id)
      .join(',')} ${name}`,
  ]);
}

const ARROWS: Record<GraphEdge['style'], Record<GraphEdge['heads'], string>> = {
  plain: { forward: '-->', both: '<-->', none: '---' },
  alert: { forward: '-->', both: '<-->', none: '---' },
  bus: { forward: '==>', both: '<==>', none: '===' },
  secondary: { forward: '-.->', both: '<-.->', none: '-.-' },
};

function flowchart({ nodes, edges, frame }: Graph): string[] {
  const declare = (node: GraphNode): string => `${node.id}["${escapeLines(node.lines)}"]`;
  const ports = nodes.filter((node) => node.shape === 'port').map(declare);
  const blocks = nodes.filter((node) => node.shape !== 'port').map(declare);
  const framed = frame
    ? [
        `subgraph frame["${escapeLabel(frame)}"]`,
        ...blocks,
        'end',
        `style frame fill:${PANEL},stroke:${INK},color:${INK}`,
      ]
    : blocks;
  return [
    ...ports,
    ...framed,
    ...edges.map(
      ({ from, to, style, heads, lines }) =>
        `${from} ${ARROWS[style][heads]}${lines.length > 0 ? `|"${escapeLines(lines)}"|` : ''} ${to}`,
    ),
    ...classStatements(nodes),
  ];
}

function stateDiagram({ nodes, edges }: Graph): string[] {
  const states = nodes.filter((node) => node.shape !== 'start');
  const nameOf = (id: string): string => (states.some((node) => node.id === id) ? id : '[*]');
  return [
    ...states.map((node) => `state "${escapeLines(node.lines)}" as ${node.id}`),
    ...edges.map(
      ({ from, to, lines }) =>
        `${nameOf(from)} --> ${to}${lines.length > 0 ? ` : ${escapeLines(lines)}` : ''}`,
    ),
    ...classStatements(states),
  ];
}

export function graphToMermaid(graph: Graph): string {
  const [header, statements] =
    graph.kind === 'state'
      ? ['stateDiagram-v2', stateDiagram(graph)]
      : ['flowchart LR', flowchart(graph)];
  return `${header}\n${[THEME, ...statements].map((statement) => `  ${statement}\n`).join('')}`;
}
