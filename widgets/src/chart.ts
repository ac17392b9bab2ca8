import { withFixedWidth } from '../../schemas/display/charts.js';
import type { WidgetBlock } from '../../schemas/view-model.js';
import { make } from './dom.js';
import type { Surroundings } from './host.js';
import { loadScript } from './lazy/load.js';
import { Status, Tooltip } from './parts.js';

export function chartView(
  { spec, title }: Extract<WidgetBlock, { type: 'chart' }>,
  around: Surroundings,
): HTMLElement {
  const picture = make('div.pccx-chart.pccx-picture', { role: 'figure', ariaLabel: title });
  const status = new Status();
  const tooltip = new Tooltip(picture, around.signal);
  const onHover = (event: MouseEvent, value: unknown): void => {
    if (value === null || value === undefined) return tooltip.hide();
    const lines =
      typeof value === 'object'
        ? Object.entries(value).map(([key, each]) => `${key}: ${String(each)}`)
        : [typeof value === 'string' ? value : JSON.stringify(value)];
    tooltip.show(event, '', lines);
  };
  void status.during('Drawing the chart', async () => {
    const charts = await loadScript('pccx-charts.js', around);
    const shown = { ...withFixedWidth(spec), background: 'transparent' };
    const stop = await charts.draw(shown, picture, onHover);
    if (around.signal.aborted) stop();
    around.signal.addEventListener('abort', stop);
  });
  return make('div', {}, picture, status.element);
}
