import type { Coverage, MachineCoverage } from '../../../../schemas/coverage.js';
import type { Block, View } from '../../../../schemas/view.js';
import { count, formatCount } from '../../io/words.js';
import { figureToSvg } from '../figures/formats/svg.js';
import { stateItems } from '../figures/items.js';
import { type Layouts, withLayouts } from '../figures/layout/layouts.js';
import { stateGraphs } from '../figures/state-chart.js';
import { diagnosticsBlocks } from './findings.js';
import { tableBlock } from './tables.js';

const MAX_NOT_FOUND = 10;

function arrow({ from, to }: { from: string; to: string }): string {
  return `${from} → ${to}`;
}

function gapsText({ neverEntered, neverTaken, notInChart }: MachineCoverage): string {
  const lists = {
    'Never entered': neverEntered,
    'Never taken': neverTaken.map(arrow),
    'Not in the chart': notInChart.map(arrow),
  };
  const lines = Object.entries(lists).flatMap(([label, items]) =>
    items.length > 0 ? `${label}: ${items.join(', ')}.` : [],
  );
  return lines.join('\n') || 'Every state was entered and every edge taken.';
}

function stateRows({ cycles, transitions }: MachineCoverage): object[] {
  return Object.entries(cycles).map(([state, spent]) => ({
    state,
    cycles: spent,
    'left for': transitions
      .filter(({ from, to }) => from === state && to !== state)
      .map(({ to, count: times }) => `${to} × ${formatCount(times)}`)
      .join(', '),
  }));
}

async function machineBlocks(machine: MachineCoverage, layouts: Layouts): Promise<Block[]> {
  const { module, register, signals, fsm } = machine;
  const place = signals.length === 1 ? signals[0] : count(signals.length, 'instance');
  const chart = await layouts.fit(stateGraphs(fsm, machine));
  const diagram = {
    name: `${module}.${register}`,
    items: stateItems(chart.graph, fsm),
    design: {},
  };
  return [
    { type: 'heading', level: 2, text: `${module}.${register} (${place})` },
    { type: 'figure', svg: figureToSvg(chart), text: '', diagram },
    tableBlock(stateRows(machine)),
    { type: 'text', text: gapsText(machine) },
  ];
}

export async function coverageView({
  waveforms,
  totals,
  machines,
  notFound,
  diagnostics,
}: Coverage): Promise<View> {
  const view: View = [
    ...diagnosticsBlocks(diagnostics),
    {
      type: 'heading',
      level: 1,
      text: `State coverage of ${waveforms.length === 1 ? waveforms[0] : count(waveforms.length, 'waveform')}`,
    },
    {
      type: 'text',
      text:
        `${count(machines.length, 'machine')}: ${totals.statesEntered} of ${count(totals.states, 'state')} entered, ` +
        `${totals.edgesTaken} of ${count(totals.edges, 'edge')} taken, ${count(totals.notInChart, 'transition')} that the charts lack.`,
    },
  ];
  await withLayouts({}, async (layouts) => {
    for (const machine of machines) view.push(...(await machineBlocks(machine, layouts)));
  });
  if (notFound.length === 0) return view;
  const names = notFound
    .slice(0, MAX_NOT_FOUND)
    .map(({ module, register }) => `${module}.${register}`);
  const more = notFound.length > names.length ? ` and ${notFound.length - names.length} more` : '';
  return [...view, { type: 'text', text: `Not in the waveform: ${names.join(', ')}${more}.` }];
}
