import { formatBytes } from '../../io/sizes.js';
import { count } from '../../io/words.js';
import { type Analyzer, assume } from '../analyzer.js';
import { figure } from '../phrases.js';
import { fromHardware, NPU_TRACE, projected } from './npu-analyzer.js';

/** Gemma 3n E4B. */
const DEFAULTS = { kv_layers: 20, kv_heads: 2, head_size: 256, bits: 16, tokens: 512 };

export const kvCachePressure: Analyzer = {
  ...NPU_TRACE,
  id: 'kv_cache_pressure',
  title: 'KV cache',
  description: "The size of a model's KV cache against the L2; it uses no events",
  basis: 'projected',

  run({ config, hardware: { l2_bytes } }) {
    const [model, assumptions] = assume('kv_cache_pressure', DEFAULTS, config.kv_cache_pressure);
    const tokenBytes = (2 * model.kv_layers * model.kv_heads * model.head_size * model.bits) / 8;
    const bytes = tokenBytes * model.tokens;
    const fitting = Math.floor(l2_bytes / tokenBytes);
    const text =
      `The KV cache of ${count(model.tokens, 'token')} takes ${formatBytes(bytes)}; ` +
      `the ${formatBytes(l2_bytes)} L2 holds ${figure(fitting)}${bytes > l2_bytes ? ', so the rest spills off chip' : ''}.`;
    return Promise.resolve({
      ...projected(bytes > l2_bytes && 'HBM-SPILL', text, [
        ...assumptions,
        ...fromHardware({ l2_bytes }),
      ]),
      metrics: { kv_bytes: bytes, bytes_per_token: tokenBytes, l2_bytes, tokens_in_l2: fitting },
      tables: {
        placement: [
          { memory: 'L2', bytes: Math.min(bytes, l2_bytes) },
          { memory: 'off chip', bytes: Math.max(0, bytes - l2_bytes) },
        ],
      },
    });
  },
};
