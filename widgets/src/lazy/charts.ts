import { type Loader, parse, View } from 'vega';
import { compile, type TopLevelSpec } from 'vega-lite';
import { provideScript } from './load.js';

function refuse(address: string): Promise<never> {
  return Promise.reject(new Error(`${address} is not loaded`));
}

/** A chart holds its data, and reading one asks nothing of the network. */
const loader: Loader = { load: refuse, http: refuse, file: refuse, sanitize: refuse };

provideScript('pccx-charts.js', {
  async draw(spec, container, onHover) {
    const compiled = compile(spec as TopLevelSpec, { config: { mark: { tooltip: true } } }).spec;
    const view = new View(parse(compiled), { container, loader, renderer: 'svg', hover: true });
    view.tooltip((_handler, event, _item, value) => onHover(event, value));
    await view.runAsync();
    return () => void view.finalize();
  },
});
