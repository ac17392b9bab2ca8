export interface Strategy {
  slug: string;
  /** What its sequence does. */
  description: string;
  /** Ids of the analyzers whose findings it answers. */
  analyzers: readonly string[];
}

function strategy(slug: string, description: string, ...analyzers: string[]): Strategy {
  return { slug, description, analyzers };
}

/** Each has its sequence in `kernel/assets/uvm/SLUG_seq.sv`. */
export const STRATEGIES: readonly Strategy[] = [
  strategy(
    'l2_prefetch',
    "Fetches each core's tile ahead of use, with the reads staggered.",
    'dma_util',
    'bottleneck',
    'roofline',
    'roofline_hier',
  ),
  strategy(
    'barrier_reduction',
    'Starts cores in wavefronts and has them meet only once.',
    'bottleneck',
    'per_core_throughput',
  ),
  strategy(
    'dma_double_buffer',
    'Fills a spare buffer while the other is computed on, then swaps them.',
    'dma_util',
    'roofline',
    'dma_burst_efficiency',
  ),
  strategy(
    'systolic_pipeline_warmup',
    'Fills the array with zero weights before the first tile.',
    'stall_histogram',
  ),
  strategy(
    'weight_fifo_preload',
    'Loads the weight FIFOs of HP0 and HP1 together, before compute starts.',
    'stall_histogram',
    'dual_hp_port_balance',
  ),
  strategy(
    'back_pressure_gate',
    'Holds compute to a duty cycle.',
    'power_estimate',
    'per_core_throughput',
  ),
  strategy(
    'kv_cache_thrash_probe',
    'Sweeps a KV range of twice the L2, to provoke the worst latency.',
    'latency_distribution',
    'kv_cache_pressure',
    'moe_sparsity',
  ),
  strategy(
    'early_exit_decoder',
    "Skips a token's remaining layers once confidence is high.",
    'phase_classifier',
    'latency_distribution',
  ),
  strategy(
    'speculative_draft_probe',
    'Drafts tokens with a small model and checks them in one batch.',
    'phase_classifier',
    'ai_trend',
  ),
  strategy(
    'sparsified_kv_eviction',
    'Keeps the KV cache within a budget by replacing its weakest entry.',
    'kv_cache_pressure',
  ),
  strategy(
    'qoq_kv4_quantize',
    'Writes and reads the KV cache at 4 bits a value.',
    'kv_cache_pressure',
  ),
  strategy(
    'matryoshka_subnet_switch',
    'Alternates between the E4B model and the E2B nested in it.',
    'matryoshka_footprint',
  ),
  strategy(
    'wavelet_attention_probe',
    'Attends to a long context at reduced rank, level by level.',
    'ai_trend',
  ),
  strategy(
    'flash_attention_tile_probe',
    'Runs tiled attention at several tile sizes.',
    'flash_attention_tile',
  ),
  strategy(
    'reg_golden',
    'Checks random dot products against a reference computed in the testbench.',
  ),
];

/** The slugs of the strategies that answer an analyzer's findings. */
export function strategiesForAnalyzer(id: string): string[] {
  return STRATEGIES.filter(({ analyzers }) => analyzers.includes(id)).map(({ slug }) => slug);
}
