/** Papers whose id and title were found together in public sources. */
export interface Paper {
  title: string;
  year: number;
  /** `arXiv:ID` or `doi:ID`. */
  reference: string;
  url: string;
  /** Analyzer ids and strategy slugs. */
  citedFor: readonly string[];
  note?: string;
}

function arxiv(id: string, year: number, title: string, ...citedFor: string[]): Paper {
  return { title, year, reference: `arXiv:${id}`, url: `https://arxiv.org/abs/${id}`, citedFor };
}

export const PAPERS: readonly Paper[] = [
  arxiv(
    '2009.02449',
    2020,
    'Hierarchical Roofline Analysis: How to Collect Data using Performance Tools on Intel CPUs and NVIDIA GPUs',
    'roofline_hier',
  ),
  {
    title: 'Cache-aware Roofline model: Upgrading the loft',
    year: 2014,
    reference: 'doi:10.1109/L-CA.2013.6',
    url: 'https://doi.org/10.1109/L-CA.2013.6',
    citedFor: ['roofline_hier'],
  },
  arxiv(
    '2405.04532',
    2024,
    'QServe: W4A8KV4 Quantization and System Co-design for Efficient LLM Serving',
    'kv_cache_pressure',
    'qoq_kv4_quantize',
  ),
  arxiv(
    '2512.22066',
    2025,
    'Prefill vs. Decode Bottlenecks: SRAM-Frequency Tradeoffs and the Memory-Bandwidth Ceiling',
    'kv_cache_pressure',
    'phase_classifier',
  ),
  arxiv(
    '2402.16363',
    2024,
    'LLM Inference Unveiled: Survey and Roofline Model Insights',
    'ai_trend',
  ),
  arxiv(
    '2507.09010',
    2025,
    'Hybrid Systolic Array Accelerator with Optimized Dataflow for Edge Large Language Model Inference',
    'power_estimate',
    'back_pressure_gate',
  ),
  arxiv(
    '2504.09775',
    2025,
    'Understanding and Optimizing Multi-Stage AI Inference Pipelines',
    'latency_distribution',
    'kv_cache_thrash_probe',
  ),
  {
    ...arxiv(
      '2205.13147',
      2022,
      'Matryoshka Representation Learning',
      'matryoshka_footprint',
      'matryoshka_subnet_switch',
    ),
    note: 'It is about embeddings; the nesting in Gemma 3n is that of MatFormer, arXiv:2310.07707.',
  },
  arxiv(
    '2312.03134',
    2023,
    'A Hardware Evaluation Framework for Large Language Model Inference',
    'dma_burst_efficiency',
  ),
  arxiv(
    '2101.03961',
    2021,
    'Switch Transformers: Scaling to Trillion Parameter Models with Simple and Efficient Sparsity',
    'moe_sparsity',
    'kv_cache_thrash_probe',
  ),
  arxiv(
    '2307.08691',
    2023,
    'FlashAttention-2: Faster Attention with Better Parallelism and Work Partitioning',
    'flash_attention_tile',
    'flash_attention_tile_probe',
  ),
  arxiv(
    '2407.08608',
    2024,
    'FlashAttention-3: Fast and Accurate Attention with Asynchrony and Low-precision',
    'flash_attention_tile',
    'flash_attention_tile_probe',
  ),
  arxiv(
    '2603.03383',
    2026,
    'Accelerating OpenPangu Inference on NPU via Speculative Decoding',
    'speculative_draft_probe',
  ),
  arxiv(
    '2505.21594',
    2025,
    'Fast and Cost-effective Speculative Edge-Cloud Decoding with Early Exits',
    'early_exit_decoder',
  ),
  arxiv(
    '2412.19442',
    2024,
    'A Survey on Large Language Model Acceleration based on KV Cache Management',
    'sparsified_kv_eviction',
  ),
  arxiv(
    '2512.14946',
    2025,
    'EVICPRESS: Joint KV-Cache Compression and Eviction for Efficient LLM Serving',
    'sparsified_kv_eviction',
  ),
  arxiv(
    '2507.13681',
    2025,
    'LoopServe: An Adaptive Dual-phase LLM Inference Acceleration System for Multi-Turn Dialogues',
    'sparsified_kv_eviction',
  ),
  arxiv(
    '2406.09904',
    2024,
    'QQQ: Quality Quattuor-Bit Quantization for Large Language Models',
    'qoq_kv4_quantize',
  ),
  arxiv(
    '2508.08457',
    2025,
    'Architecting Long-Context LLM Acceleration with Packing-Prefetch Scheduler and Ultra-Large Capacity On-Chip Memories',
    'l2_prefetch',
  ),
];

export function papersFor(id: string): Paper[] {
  return PAPERS.filter(({ citedFor }) => citedFor.includes(id));
}

/** One line of Markdown. */
export function citation({ title, year, reference, url, note }: Paper): string {
  return `${title} (${year}), [${reference}](${url}).${note ? ` ${note}` : ''}`;
}
