import { machine } from './designs.js';
import { kernel } from './traces.js';
import { list, notebookOf, type Run, spansOf, type Trials } from './trial.js';

function site(source: string, page: string): Run {
  return {
    command: 'docs emit a.sv -o out',
    files: { 'a.sv': source },
    outcomeIn: `out/html/en/${page}.html`,
  };
}

function cell(source: string, files: Run['files'] = {}): Run {
  return {
    command: 'export a.ipynb --execute -o out',
    files: { 'a.ipynb': notebookOf('code', source), ...files },
    outcomeIn: 'out/a.md',
  };
}

const records = (rows: number): string => `Array.from({ length: ${rows} }, (_, x) => ({ x }))`;
const LEAF = 'module leaf (input a, output b); endmodule\n';
const CHART_STATES = 40;

/** Each state leaves for the next few, until there are `transitions`. */
function denseMachine(transitions: number): string {
  return machine(CHART_STATES, (state) => {
    const exits = Math.ceil((transitions - state) / CHART_STATES);
    return list(
      exits,
      (exit) => `if (go[7:0] == ${exit}) q <= S${(state + exit + 1) % CHART_STATES};`,
      ' else ',
    );
  });
}

export const DISPLAY_TRIALS: Trials = {
  'render/figures/state-chart.ts MAX_CHART_TRANSITIONS': {
    run: (transitions) => site(denseMachine(transitions), 'modules/m'),
    past: /first 400/,
  },
  'site/sources.ts MAX_LISTED_LINES': {
    run: (lines) =>
      site(
        `module m;\n${list(lines - 2, (at) => `wire w${at}; // A net.\n`)}endmodule\n`,
        'modules/m',
      ),
    past: /^(?![^]*source\/a)/,
  },
  'site/parts/structure.ts MAX_ROWS': {
    run: (rows) =>
      site(
        `${LEAF}module m;\n${list(rows, (at) => `leaf u${at} (.a(w${at}), .b(w${at + 1}));\n`)}endmodule`,
        'modules/m',
      ),
    past: /class="[^"]*note">and 1 more/,
  },
  'site/figures.ts MAX_DRAWN_TOPS': {
    run: (tops) =>
      site(LEAF + list(tops, (at) => `module top${at}; leaf u (); endmodule\n`), 'hierarchy'),
    past: /^(?![^]*id="top6")[^]*top6/,
  },
  'commands/timeline/run.ts MAX_TRACKS': {
    run: (tracks) => ({
      command: 'trace timeline a.csv',
      files: { 'a.csv': spansOf(1000 * tracks, (at) => `${at % tracks},MAC_COMPUTE,${at},5`) },
    }),
    past: /--track/,
  },
  'render/view/model.ts MAX_ROWS': {
    run: (rows) => cell(`%pccx sql "FROM range(${rows})" --max-rows 5000`),
    past: /of 1,001/,
  },
  'jupyter/output/values.ts SHOWN_ROWS': { run: (rows) => cell(records(rows)), past: /of 101/ },
  'jupyter/output/values.ts SHOWN_COLUMNS': {
    run: (columns) => cell(`[{ ${list(columns, (at) => `c${at}: 1`, ', ')} }]`),
    past: /51 columns|1 more column/,
  },
  'jupyter/output/values.ts MAX_TEXT_LENGTH': {
    run: (length) =>
      cell(`({ [Symbol.for('nodejs.util.inspect.custom')]: () => 'x'.repeat(${length}) })`),
    past: /1 more character/,
  },
  'jupyter/output/stream.ts MAX_STREAM_LENGTH': {
    run: (length) =>
      cell('%pccx trace read a.csv', {
        'a.csv': spansOf(length / 50, (at) => `0,MAC_COMPUTE,${at},1`),
      }),
    past: /Stopped after a million/,
    margin: 0.5,
  },
  'jupyter/output/charts.ts MAX_CHART_ROWS': {
    run: (rows) =>
      cell(
        `({ data: { values: ${records(rows)} }, mark: 'point', encoding: { x: { field: 'x', type: 'quantitative' } } })`,
      ),
    past: /the limit is 50,000/,
  },
  'render/report/workbook/xlsx.ts MAX_ROWS': {
    run: (rows) => ({
      command: `report a.csv -o a.xlsx --max-rows ${rows}`,
      files: { 'a.csv': spansOf(rows, (core) => `${core},MAC_COMPUTE,${core},5`) },
    }),
    past: /A sheet holds/,
    hasErrors: true,
  },
  'render/report/workbook/xlsx.ts MAX_TEXT_LENGTH': {
    run: (length) => ({
      command: 'report a.json -o a.xlsx',
      files: {
        'a.json': `{"traceEvents":[${kernel(0).replace('"k"', `"${'k'.repeat(length)}"`)}]}`,
      },
      outcomeIn: 'a.xlsx',
    }),
    past: /k{1000}…/,
  },
};
