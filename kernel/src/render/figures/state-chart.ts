import type { Fsm, State } from '../../../../schemas/design.js';
import { groupBy } from '../../io/groups.js';
import { sumOf } from '../../io/totals.js';
import { ellipsize, formatCount } from '../../io/words.js';
import { type GuardRoom, guardLines } from './guards.js';
import { type Graph, type GraphEdge, type GraphNode, isCrowded } from './model/graph.js';
import { figureWords, type Label } from './model/words.js';
import { type TransitionRow, transitionRows } from './transitions.js';

/** What a waveform showed of a machine. */
export interface StateCoverage {
  cycles: Record<string, number>;
  transitions: { from: string; to: string; count: number }[];
}

/** Room for a guard, from the most generous down; the first that fits the page is used. */
const GUARD_ROOM: GuardRoom[] = [
  { lines: 2, length: 30 },
  { lines: 2, length: 18 },
  { lines: 0, length: 0 },
];

/** Past this, Graphviz takes minutes and no reader can follow the lines. */
export const MAX_CHART_TRANSITIONS = 400;

function stateNode(state: State, id: string, fsm: Fsm, coverage?: StateCoverage): GraphNode {
  const lines: Label[] = [ellipsize(state.name, 40)];
  if (!state.reachable) lines.push(figureWords.unreachable);
  const node: GraphNode = {
    id,
    shape: 'state',
    lines,
    fill: state.terminal ? 'terminal' : state.name === fsm.reset ? 'control' : 'compute',
    doubled: state.terminal,
    dashed: !state.reachable,
    tooltip: [state.name, state.description].filter(Boolean).join('\n'),
  };
  if (!coverage) return node;
  const cycles = Object.hasOwn(coverage.cycles, state.name)
    ? (coverage.cycles[state.name] ?? 0)
    : 0;
  lines.push(cycles > 0 ? figureWords.cycles(cycles) : figureWords.neverEntered);
  return { ...node, fill: cycles > 0 ? 'memory' : 'alert' };
}

function timesTaken(row: TransitionRow, rows: TransitionRow[], coverage: StateCoverage): number {
  // A waveform cannot tell two transitions between the same states apart; the specific one gets the count.
  const hasOwnRow = (from: string): boolean =>
    row.isOverride &&
    rows.some((other) => !other.isOverride && other.to === row.to && other.from.includes(from));
  return sumOf(
    coverage.transitions.filter(
      ({ from, to }) => to === row.to && row.from.includes(from) && !hasOwnRow(from),
    ),
    ({ count }) => count,
  );
}

function stateGraph(fsm: Fsm, room: GuardRoom, coverage?: StateCoverage): Graph {
  const ids = new Map(fsm.states.map(({ name }, index) => [name, `s${index}`]));
  const nodes = fsm.states.map((state, index) => stateNode(state, `s${index}`, fsm, coverage));
  const edges: GraphEdge[] = [];
  const addPseudoState = (id: string, lines: Label[]): string => {
    if (!nodes.some((node) => node.id === id))
      nodes.push({ id, shape: 'state', lines, fill: 'bus', dashed: true });
    return id;
  };
  const idOf = (name: string): string => {
    if (!ids.has(name)) ids.set(name, addPseudoState(`s${ids.size}`, [ellipsize(name, 40)]));
    return ids.get(name) ?? '';
  };

  if (fsm.reset !== null) {
    nodes.unshift({ id: 'start', shape: 'start', lines: [], fill: 'terminal' });
    edges.push({
      from: 'start',
      to: idOf(fsm.reset),
      lines: [figureWords.reset],
      heads: 'forward',
      style: 'plain',
    });
  }
  const rows = transitionRows(fsm);
  const arrows = groupBy(rows.slice(0, MAX_CHART_TRANSITIONS), ({ isOverride, except, from, to }) =>
    JSON.stringify([isOverride, isOverride ? except : from, to]),
  );
  const exceptionLists = [...new Set(rows.map(({ except }) => except.join(', ')))];
  const origin = ({ isOverride, except, from }: TransitionRow): string => {
    if (!isOverride) return idOf(from[0] ?? '');
    const exceptions =
      except.length > 0 ? [figureWords.except(ellipsize(except.join(', '), 40))] : [];
    return addPseudoState(`any${exceptionLists.indexOf(except.join(', '))}`, [
      figureWords.anyState,
      ...exceptions,
    ]);
  };
  for (const group of arrows.values()) {
    const [row] = group;
    if (!row) continue;
    const tooltip = group.map(({ number, guard }) => `(${number}) ${guard}`).join('\n');
    const edge: GraphEdge = {
      from: origin(row),
      to: idOf(row.to),
      lines: guardLines(group, rows, room),
      heads: 'forward',
      style: 'plain',
      tooltip,
    };
    if (coverage) {
      const count = timesTaken(row, rows, coverage);
      edge.lines = [...edge.lines, `× ${formatCount(count)}`];
      edge.style = count > 0 ? 'bus' : 'secondary';
    }
    edges.push(edge);
  }
  for (const from of new Set(fsm.unresolved.map((place) => place.from))) {
    const to = addPseudoState('unknown', [figureWords.unknownState]);
    edges.push({ from: idOf(from), to, lines: [], heads: 'forward', style: 'secondary' });
  }
  for (const { from, to, count } of coverage?.transitions ?? []) {
    if (from === to || rows.some((row) => row.to === to && row.from.includes(from))) continue;
    const lines = [figureWords.notInChart, `× ${formatCount(count)}`];
    edges.push({ from: idOf(from), to: idOf(to), lines, heads: 'forward', style: 'alert' });
  }
  return { kind: 'state', title: figureWords.stateChartOf(fsm.register), nodes, edges };
}

/** Candidate charts of a machine, with ever less room for guards. */
export function stateGraphs(fsm: Fsm, coverage?: StateCoverage): Graph[] {
  const graphs = GUARD_ROOM.map((room) => stateGraph(fsm, room, coverage));
  return graphs.some(isCrowded) ? graphs.slice(-1) : graphs;
}
