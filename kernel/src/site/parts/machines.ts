import type { Fsm, Module, State } from '../../../../schemas/design.js';
import { labelIn } from '../../render/figures/model/words.js';
import { MAX_CHART_TRANSITIONS } from '../../render/figures/state-chart.js';
import {
  machineName,
  type TransitionRow,
  transitionRows,
} from '../../render/figures/transitions.js';
import { code, type Content, joined, paragraph, table } from '../html.js';
import type { Page } from '../page.js';
import { anchorOf } from '../paths.js';
import type { Site } from '../site.js';

/** Wider encodings are easier to compare in hexadecimal. */
const MAX_BINARY_DIGITS = 12;

function encoding({ value }: State, { width }: Fsm): Content {
  if (value === null || width === null || !/^\d+$/.test(value)) return code(value);
  const bits = BigInt(value);
  return code(
    width <= MAX_BINARY_DIGITS
      ? `${width}'b${bits.toString(2).padStart(width, '0')}`
      : `${width}'h${bits.toString(16)}`,
  );
}

function stateNotes({ words }: Site, state: State, fsm: Fsm): Content {
  return joined([
    state.name === fsm.reset && words.resetState,
    !state.reachable && words.unreachable,
    state.terminal && (state.intendedTerminal ? words.intendedTerminal : words.terminal),
  ]);
}

function origin({ words }: Site, { isOverride, from, except }: TransitionRow): Content {
  if (!isOverride) return joined(from.map(code));
  return except.length > 0 ? words.anyStateBut(joined(except.map(code))) : words.anyState;
}

function addMachine(site: Site, page: Page, module: Module, fsm: Fsm): void {
  const { words } = site;
  const { column } = words;
  const name = machineName(fsm, module);
  const rows = transitionRows(fsm);
  const line = (number: number): Content => site.lineLink(page, fsm.file, number);
  page.heading(name, 3).add(
    site.prose(page, fsm),
    paragraph(
      joined(
        [
          words.machineSummary(fsm.states.length, code(fsm.clock), code(fsm.reset)),
          fsm.active === false && words.inactiveMachine,
        ],
        ' ',
      ),
    ),
    fsm.unresolved.map((gap) =>
      paragraph(
        words.partialChart(code(gap.from), code(gap.expression), line(gap.line)),
        'warning',
      ),
    ),
  );
  const chart = site.figures.charts.get(fsm);
  const isShortened = chart?.graph.edges.some(({ lines }) =>
    /(^|… )\(\d/.test(labelIn(lines.at(-1) ?? '', 'en')),
  );
  const notes = [
    words.statesHold,
    rows.some(({ isOverride }) => isOverride) && words.overridesWin,
    isShortened && words.numberedGuards,
    rows.length > MAX_CHART_TRANSITIONS && words.chartCut(MAX_CHART_TRANSITIONS),
  ];
  if (chart) page.addFigure(name, site.svg(page, chart), joined(notes, ' '));

  for (const state of fsm.states)
    page.index(
      `${module.name}.${state.name}`,
      words.kind.state,
      anchorOf('state', name, state.name),
    );
  page.add(
    table(
      fsm.states,
      [
        { title: column.state, kind: 'name', cell: (state) => code(state.name) },
        { title: column.encoding, kind: 'name', cell: (state) => encoding(state, fsm) },
        { title: column.notes, kind: 'name', cell: (state) => stateNotes(site, state, fsm) },
        { title: column.description, kind: 'prose', cell: (state) => site.prose(page, state) },
      ],
      { anchor: (state) => anchorOf('state', name, state.name) },
    ),
    table(rows, [
      { title: '#', kind: 'number', cell: ({ number }) => number },
      {
        title: column.from,
        kind: rows.some(({ except }) => except.length > 0) ? 'code' : 'name',
        cell: (row) => origin(site, row),
      },
      { title: column.to, kind: 'name', cell: ({ to }) => code(to) },
      { title: column.guard, kind: 'prose', cell: ({ guard }) => code(guard) || words.always },
      { title: column.line, kind: 'number', cell: (row) => line(row.line) },
    ]),
  );
}

export function addMachines(site: Site, page: Page, module: Module): void {
  page.heading(site.words.stateMachines);
  for (const fsm of module.fsms) addMachine(site, page, module, fsm);
}
