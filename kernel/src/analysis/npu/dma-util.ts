import { NPU_EVENT_NAMES } from '../../../../schemas/trace-tables.js';
import { barChart, PERCENT_AXIS } from '../charts.js';
import { percent } from '../phrases.js';
import { judged, npuAnalyzer } from './npu-analyzer.js';
import { totals } from './scans.js';

const SATURATED = 0.8;
const STARVED = 0.1;

export const dmaUtil = npuAnalyzer({
  id: 'dma_util',
  title: 'DMA utilisation',
  description: 'The shares of core time that go to reads, writes and MACs',
  basis: 'measured',
  compare: { tables: { events: { keys: ['name'], columns: { cycles: 'lower' } } } },

  async run(input, { length, cores }) {
    const { cycles, events } = await input.shared(totals);

    const share = (busy: number): number => busy / (length * cores);
    const read = share(cycles.DMA_READ);
    const write = share(cycles.DMA_WRITE);
    const mac = share(cycles.MAC_COMPUTE);
    const dma = share(cycles.DMA_READ + cycles.DMA_WRITE);
    const verdict =
      dma >= SATURATED ? 'DMA SATURATED' : dma < STARVED && mac < STARVED && 'DMA STARVED';
    const rows = NPU_EVENT_NAMES.filter((name) => events[name] > 0).map((name) => ({
      name,
      events: events[name],
      cycles: cycles[name],
      share: share(cycles[name]),
    }));
    return {
      ...judged(
        verdict,
        `Reads take ${percent(read)} of core time, writes ${percent(write)} and MACs ${percent(mac)}.`,
      ),
      metrics: { read_share: read, write_share: write, mac_share: mac, cores },
      tables: { events: rows },
      charts: [
        barChart(
          'Share of core time',
          rows,
          { field: 'name', title: null },
          { field: 'share', title: null, ...PERCENT_AXIS },
        ),
      ],
    };
  },
});
