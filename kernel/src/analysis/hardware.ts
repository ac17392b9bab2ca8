import { existsSync } from 'node:fs';
import path from 'node:path';
import { type Hardware, HARDWARE_VERSION, HardwareFile } from '../../../schemas/hardware.js';
import { UserError } from '../io/errors.js';
import { didYouMean } from '../io/nearest.js';
import { readToml, validateVersionedToml } from '../io/toml.js';
import type { Trace } from '../trace/trace.js';

/** pccx-lab's model. It has 32,768 MACs, which no KV260 can hold. */
const REFERENCE: Hardware = {
  name: 'reference',
  clock_mhz: 1000,
  cores: 32,
  mac: { rows: 32, cols: 32 },
  axi: { bytes_per_cycle: 16, burst_beats: 16, overhead_cycles: 15 },
  bram: { read_bytes_per_cycle: 64, read_ports: 2 },
  l2_bytes: 1.75 * 2 ** 20,
};

/** The board as built: four 128-bit HP ports at 250 MHz give 40 bytes in a 400 MHz core cycle. */
const KV260: Hardware = {
  ...REFERENCE,
  name: 'kv260',
  clock_mhz: 400,
  cores: 1,
  axi: { ...REFERENCE.axi, bytes_per_cycle: (4 * 16 * 250) / 400 },
};

const HARDWARE_MODELS = { reference: REFERENCE, kv260: KV260 } as const;

export function isBuiltInModel(name: string): name is keyof typeof HARDWARE_MODELS {
  return Object.hasOwn(HARDWARE_MODELS, name);
}

function withHeader(model: Hardware, trace: Trace): Hardware {
  const headers = trace.parts.flatMap(({ npu }) => npu ?? []);
  const stated = (key: 'clockMhz' | 'macRows' | 'macCols'): number | undefined =>
    headers.find((header) => header[key] !== null)?.[key] ?? undefined;
  return {
    ...model,
    clock_mhz: stated('clockMhz') ?? model.clock_mhz,
    cores: Math.max(0, ...headers.map(({ cores }) => cores)) || model.cores,
    mac: { rows: stated('macRows') ?? model.mac.rows, cols: stated('macCols') ?? model.mac.cols },
  };
}

/**
 * `choice` names a built-in model, taken as it is, or a TOML file. What no one chose comes from the
 * trace's header, and then from the reference model.
 */
export async function resolveHardware(
  choice: string | undefined,
  trace: Trace,
  cwd: string,
): Promise<Hardware> {
  if (choice === undefined) return withHeader(REFERENCE, trace);
  if (isBuiltInModel(choice)) return HARDWARE_MODELS[choice];
  if (!existsSync(path.resolve(cwd, choice))) {
    const hint = didYouMean(choice, Object.keys(HARDWARE_MODELS));
    throw new UserError(
      `${choice}: no such hardware model or file.${hint || ' Give reference, kv260 or a TOML file.'}`,
    );
  }
  const file = validateVersionedToml(await readToml(choice, cwd), HardwareFile, HARDWARE_VERSION);
  const base = file.base ? HARDWARE_MODELS[file.base] : withHeader(REFERENCE, trace);
  return {
    name: file.name ?? path.basename(choice, '.toml'),
    clock_mhz: file.clock_mhz ?? base.clock_mhz,
    cores: file.cores ?? base.cores,
    mac: { ...base.mac, ...file.mac },
    axi: { ...base.axi, ...file.axi },
    bram: { ...base.bram, ...file.bram },
    l2_bytes: file.l2_bytes ?? base.l2_bytes,
  };
}

export function peakGops({ mac, cores, clock_mhz }: Hardware): number {
  return (mac.rows * mac.cols * cores * 2 * clock_mhz) / 1000;
}

export function busGbps({ axi, clock_mhz }: Hardware): number {
  return (axi.bytes_per_cycle * clock_mhz) / 1000;
}
