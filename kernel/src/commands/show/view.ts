import type { DesignUnit, Fsm, Parameter } from '../../../../schemas/design.js';
import type { Options } from '../../../../schemas/figures.js';
import type { Block, Cell, View } from '../../../../schemas/view.js';
import { transitionRows } from '../../render/figures/transitions.js';
import { condensedDiagnostics } from '../design/diagnostics.js';
import { designOptions } from '../design-options.js';
import { optionsOf } from '../options.js';
import type { ShowOptions } from './options.js';
import type { ShownFigure, ShowResult } from './run.js';

/** A headed table without its empty columns; nothing when it has no rows. */
function table(heading: string | null, columns: string[], code: string[], rows: Cell[][]): Block[] {
  if (rows.length === 0) return [];
  const used = columns.flatMap((name, position) =>
    rows.some((row) => (row[position] ?? '') !== '') ? [{ name, position }] : [],
  );
  const block: Block = {
    type: 'table',
    columns: used.map(({ name }) => name),
    codeColumns: used.flatMap(({ name }, position) => (code.includes(name) ? [position] : [])),
    rows: rows.map((row) => used.map(({ position }) => row[position] ?? null)),
  };
  return heading === null ? [block] : [{ type: 'heading', text: heading, level: 2 }, block];
}

function parameterTable(heading: string, parameters: Parameter[]): Block[] {
  const rows = parameters.map(({ name, expression, value, description }) => [
    name,
    expression,
    value === expression ? null : value,
    description,
  ]);
  return table(
    heading,
    ['Name', 'Expression', 'Value', 'Description'],
    ['Name', 'Expression', 'Value'],
    rows,
  );
}

function declarations(unit: DesignUnit): Block[] {
  if (!('ports' in unit)) {
    const types = unit.types.map(({ name, kind, width, description }) => [
      name,
      kind,
      width,
      description,
    ]);
    return [
      ...parameterTable('Constants', unit.localparams),
      ...table('Types', ['Name', 'Kind', 'Width', 'Description'], ['Name'], types),
    ];
  }
  const ports = unit.ports.map(({ name, direction, width, type, unpacked, description }) => [
    name,
    direction,
    width,
    `${type} ${unpacked}`.trim(),
    description,
  ]);
  const signals =
    'signals' in unit
      ? unit.signals.map(({ name, width, type, description }) => [name, width, type, description])
      : [];
  return [
    ...parameterTable('Parameters', unit.parameters),
    ...table(
      'Ports',
      ['Name', 'Direction', 'Width', 'Type', 'Description'],
      ['Name', 'Type'],
      ports,
    ),
    ...table('Signals', ['Name', 'Width', 'Type', 'Description'], ['Name', 'Type'], signals),
  ];
}

function transitions(fsm: Fsm): Block[] {
  const rows = transitionRows(fsm).map(({ number, isOverride, except, from, to, guard, line }) => {
    const source = isOverride
      ? `any state${except.length > 0 ? ` but ${except.join(', ')}` : ''}`
      : from.join(', ');
    return [number, source, to, guard || 'always', line];
  });
  const gaps = fsm.unresolved.map(({ from, expression, line }): Block => ({
    type: 'text',
    text: `The chart is partial: from ${from}, the next state "${expression}" on line ${line} could not be worked out.`,
  }));
  return [
    ...table(null, ['#', 'From', 'To', 'Guard', 'Line'], ['From', 'To', 'Guard'], rows),
    ...gaps,
  ];
}

function figureBlocks(
  figure: ShownFigure,
  unit: DesignUnit,
  isAlone: boolean,
  design: Options,
): Block[] {
  const fsm = 'fsms' in unit && figure.fsm !== undefined ? unit.fsms[figure.fsm] : undefined;
  // In a terminal, the tables already say what a state chart or a symbol shows.
  const isToldByTable = fsm !== undefined || (figure.view === 'symbol' && !isAlone);
  return [
    ...(isToldByTable && !fsm ? [] : [{ type: 'heading', text: figure.title, level: 2 } as const]),
    ...(fsm?.description ? [{ type: 'prose', markdown: fsm.description } as const] : []),
    {
      type: 'figure',
      svg: figure.source,
      text: isToldByTable ? '' : figure.outline.join('\n'),
      diagram: {
        name: fsm ? `${unit.name}.${fsm.register}` : unit.name,
        items: figure.items,
        design,
      },
    },
    ...(fsm ? transitions(fsm) : []),
  ];
}

export function showView(
  { unit, figures, output, diagnostics }: ShowResult,
  options: ShowOptions,
): View {
  const problems = condensedDiagnostics(diagnostics);
  if (output !== null) return [...problems, { type: 'file', label: 'Figure', path: output }];
  if (options.format !== undefined) {
    const language = { svg: 'xml', mermaid: 'mermaid', tikz: 'latex' }[options.format];
    return [...problems, { type: 'code', language, text: figures[0]?.source ?? '' }];
  }
  const isAlone = options.view !== undefined || options.fsm !== undefined;
  const blocksOf = (figure: ShownFigure): Block[] =>
    figureBlocks(figure, unit, isAlone, optionsOf(designOptions, options));
  const charts = figures.filter(({ view }) => view === 'fsm').flatMap(blocksOf);
  const pictures = figures.filter(({ view }) => view !== 'fsm').flatMap(blocksOf);
  if (isAlone) return [...problems, ...pictures, ...charts];
  return [
    ...problems,
    { type: 'heading', text: unit.name, level: 1 },
    { type: 'text', text: `${unit.file}:${unit.line}` },
    ...(unit.description ? [{ type: 'prose', markdown: unit.description } as const] : []),
    ...pictures,
    ...declarations(unit),
    ...charts,
  ];
}
