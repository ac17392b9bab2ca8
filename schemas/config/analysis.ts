import { z } from 'zod';
import { GpuDevice } from '../gpu.js';

const count = z.int().positive();
const amount = z.number().positive();
const watts = z.number().nonnegative();
const percent = z.number().nonnegative();
const share = z.number().min(0).max(1);

function settings<Shape extends z.ZodRawShape>(
  shape: Shape,
): z.ZodOptional<ReturnType<z.ZodObject<Shape, z.core.$strict>['partial']>> {
  return z.strictObject(shape).partial().optional() as never;
}

/** `[analysis]`. An analyzer's settings stand in a table named by its id. */
export const AnalysisConfig = z.strictObject({
  hardware: z.string().optional().describe('"reference", "kv260" or the path of a TOML model'),
  max_rows: count.optional().describe('Most rows in a table of a finding'),
  threshold_percent: percent.optional().describe('How much worse a candidate may be in `compare`'),
  roofline_hier: settings({
    read_l1: share.describe('Share of read time spent in L1'),
    read_l2: share.describe('Share of read time spent in L2; the rest is DDR'),
    write_l2: share.describe('Share of write time spent in L2; the rest is DDR'),
  }),
  bottleneck: settings({
    window_cycles: count.describe('Length of a window'),
    threshold: amount.describe('Share of core time at which a kind of wait dominates a window'),
  }),
  power_estimate: settings({
    budget_watts: amount.describe('Budget for dynamic power'),
    mac_watts: watts.describe('Power with every MAC array working'),
    dma_watts: watts.describe('Power with every core transferring'),
    wait_watts: watts.describe('Power with every core stalled or at a barrier'),
  }),
  kv_cache_pressure: settings({
    kv_layers: count.describe('Layers that store keys and values'),
    kv_heads: count.describe('KV heads in a layer'),
    head_size: count.describe('Elements in a head'),
    bits: count.describe('Bits in an element'),
    tokens: count.describe('Context length'),
  }),
  matryoshka_footprint: settings({
    large_parameters: amount.describe('Parameters of the full model'),
    small_parameters: amount.describe('Parameters of the nested model'),
    bits: count.describe('Bits in a parameter'),
    memory_bytes: amount.describe('Memory available for weights'),
  }),
  moe_sparsity: settings({
    experts: z
      .array(z.int().nonnegative())
      .min(1)
      .describe('The expert of core 0, core 1 and so on'),
  }),
  flash_attention_tile: settings({
    tile_size: count.describe('Side of a cubic tile, in elements'),
  }),
  dual_hp_port_balance: settings({
    ports: z
      .array(z.int().min(0).max(3))
      .min(1)
      .describe('The HP port of core 0, core 1 and so on'),
  }),
  by_rank: z.boolean().optional().describe('List GPU kernels, ops and GEMMs for each rank apart'),
  devices: z
    .record(z.string(), GpuDevice)
    .optional()
    .describe('GPUs to add to the built-in table, or to replace in it, by name'),
  gpu_timeline: settings({
    mean: z.enum(['arithmetic', 'geometric']).describe('How devices are averaged'),
  }),
  gpu_idle: settings({
    kernel_gap_us: amount.describe('A shorter gap before queued work is a wait between kernels'),
  }),
  short_kernels: settings({
    threshold_us: amount.describe('A kernel is short when it takes less than this'),
  }),
  gemm: settings({
    device: z.string().describe("Entry of the device table, instead of the trace's own GPU"),
    top_k: count.describe('Shapes with the widest spread to list for each rank'),
  }),
  stragglers: settings({
    straggler_gpus_relative: share.describe("Lowest score of a GPU against the other ranks'"),
    straggler_gpus_individual: share.describe('Lowest score of a GPU against its own past'),
    straggler_sections_relative: share.describe('The same, for a section against other ranks'),
    straggler_sections_individual: share.describe('The same, for a section against its own past'),
  }),
  tgs: settings({
    peak_tflops: amount.describe("One device's peak in the job's precision, for MFU"),
  }),
  custom: z
    .record(z.string(), z.record(z.string(), z.unknown()))
    .optional()
    .describe('Settings of your own analyzers, by id'),
});
export type AnalysisConfig = z.infer<typeof AnalysisConfig>;
