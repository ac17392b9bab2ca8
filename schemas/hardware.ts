import { z } from 'zod';

export const HARDWARE_VERSION = 1;

const count = z.int().positive();

export const Hardware = z.strictObject({
  name: z.string().describe('Shown in findings'),
  clock_mhz: z.number().positive().describe('Clock whose cycles the trace counts'),
  cores: count.describe('Cores, each with one MAC array'),
  mac: z.strictObject({
    rows: count.describe('Rows of the MAC array'),
    cols: count.describe('Columns of the MAC array'),
  }),
  axi: z.strictObject({
    bytes_per_cycle: z.number().positive().describe('Of the bus that all cores share'),
    burst_beats: count.describe('Beats in one burst'),
    overhead_cycles: z.number().nonnegative().describe('Cycles lost on each burst'),
  }),
  bram: z.strictObject({
    read_bytes_per_cycle: z.number().positive().describe('Of one read port'),
    read_ports: count.describe('Read ports of the local memory'),
  }),
  l2_bytes: count.describe('On-chip memory that could hold a KV cache'),
});
export type Hardware = z.infer<typeof Hardware>;

/** A user's model: whatever it leaves out comes from the trace's header, then from `base`. */
export const HardwareFile = Hardware.extend({
  version: z.int().min(1).describe('Format version; 1 when absent'),
  base: z.enum(['reference', 'kv260']).describe('The built-in model to start from'),
  mac: Hardware.shape.mac.partial(),
  axi: Hardware.shape.axi.partial(),
  bram: Hardware.shape.bram.partial(),
}).partial();
export type HardwareFile = z.infer<typeof HardwareFile>;
