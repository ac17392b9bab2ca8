import { z } from 'zod';

export const DEVICES_VERSION = 1;

/** `attributes.gpu` in the manifest of a part that holds GPU work. */
export const GpuHeader = z.object({
  /** Those that did work. `name` is null where the trace does not give it. */
  devices: z.array(z.object({ id: z.int(), name: z.string().nullable() })),
  /** The number of ranks in the run, where the trace states it. */
  worldSize: z.int().nullable(),
});
export type GpuHeader = z.infer<typeof GpuHeader>;

export const Precision = z.enum(['fp64', 'fp32', 'tf32', 'fp16', 'bf16', 'fp8']);
export type Precision = z.infer<typeof Precision>;

export const GpuDevice = z.strictObject({
  match: z.string().min(1).describe("Words that the device's name in a trace must hold"),
  memory_gbps: z.number().positive().describe('Peak memory bandwidth, in 10^9 bytes a second'),
  tflops: z
    .partialRecord(Precision, z.number().positive())
    .describe('Peak dense matrix TFLOP/s, by precision'),
});
export type GpuDevice = z.infer<typeof GpuDevice>;

/** The table of GPUs that ships with pccx. `[analysis.devices]` in `pccx.toml` adds to it. */
export const DeviceTable = z.strictObject({
  version: z.literal(DEVICES_VERSION),
  devices: z.record(z.string(), GpuDevice),
});
export type DeviceTable = z.infer<typeof DeviceTable>;
