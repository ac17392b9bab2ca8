import type { Module } from '../../../../../schemas/design.js';
import { splitCamelCase } from '../../../io/words.js';
import type { BlockClass } from './graph.js';

const WORDS: [BlockClass, RegExp][] = [
  [
    'memory',
    /^(\w*fifo\d*|\w*ram\w?|rom|mem|memory|\w*cache|buf|buffer|queue|regfile|file|rf|scratchpad|spm|bank|tlb|lut)$/,
  ],
  [
    'control',
    /^(ctrl|ctl|control|controller|dec|decode|decoder|dispatch|dispatcher|sched|scheduler|fsm|sm|seq|sequencer|csr|csrs|regs|reg|registers|id|frontend|intr|irq)$/,
  ],
  [
    'bus',
    /^(xbar|crossbar|interconnect|arb|arbiter|mux|demux|bridge|adapter|converter|cdc|cut|router|switch|socket|dma|noc|spill|axil?|apb|ahb|tlul|wishbone)$/,
  ],
];

/**
 * Chooses a fill. The words of a name are read from the end, where the kind of thing usually stands:
 * an `axi_fifo` is a memory and a `cache_ctrl` is control.
 */
export function blockClass(name: string, module: Module | undefined): BlockClass {
  const words = splitCamelCase(name)
    .toLowerCase()
    .split(/[^a-z0-9]+/);
  for (const word of words.reverse()) {
    const match = WORDS.find(([, pattern]) => pattern.test(word));
    if (match) return match[0];
  }
  return module && module.fsms.length > 0 ? 'control' : 'compute';
}
