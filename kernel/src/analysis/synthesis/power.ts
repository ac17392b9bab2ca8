import type { Outcome } from '../analyzer.js';
import { barChart } from '../charts.js';
import { bannerValue, boxedTables, numberIn, ReportError } from './report-text.js';

export function powerOutcome(text: string): Outcome {
  const tables = boxedTables(text);
  const cell = (label: string): string | undefined =>
    tables
      .flat()
      .find(([name]) => name?.trim() === label)?.[1]
      ?.trim();
  const [total, dynamic, idle] = [
    'Total On-Chip Power (W)',
    'Dynamic (W)',
    'Device Static (W)',
  ].map((label) => numberIn(cell(label)));
  if ([total, dynamic, idle].includes(null))
    throw new ReportError('it has no summary of total, dynamic and static power');
  const confidence = cell('Confidence Level') ?? null;
  const components = (tables.find(([first]) => first?.[0]?.trim() === 'On-Chip') ?? [])
    .slice(1)
    .filter(([name = '']) => /^ \S/.test(name) && name.trim() !== 'Total')
    .map(([name = '', watts]) => ({ component: name.trim(), watts: numberIn(watts) }));
  return {
    summary: `Vivado estimates ${total} W on chip: ${dynamic} W dynamic and ${idle} W static${confidence ? `, with ${confidence.toLowerCase()} confidence` : ''}.`,
    metrics: {
      top_module: bannerValue(text, 'Design'),
      total_w: total,
      dynamic_w: dynamic,
      static_w: idle,
      confidence,
    },
    tables: { components },
    charts:
      components.length > 0
        ? [
            barChart(
              'Power on chip',
              components,
              { field: 'component', title: null },
              { field: 'watts', title: 'Watts' },
            ),
          ]
        : [],
  };
}
