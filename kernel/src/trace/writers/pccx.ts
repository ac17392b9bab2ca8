import { open } from 'node:fs/promises';
import { UserError } from '../../io/errors.js';
import { stringifyJson } from '../../io/json.js';
import { Fnv64 } from '../fnv.js';
import { MAGIC, PREFIX_BYTES } from '../readers/pccx/container.js';
import type { Cycles } from '../time.js';
import type { Span, SpanStream, TraceWriter } from './spans.js';

const LARGEST_U64 = 2n ** 64n - 1n;
const BUFFER_BYTES = 1 << 20;

function headerOf(spans: SpanStream, payloadBytes: number | bigint, checksum: bigint): string {
  const { cores = 0, clockMhz, macRows, macCols } = spans.npu ?? {};
  const rows = macRows ?? 32;
  const cols = macCols ?? 32;
  const clock = Math.round(clockMhz ?? 1000);
  return stringifyJson({
    pccx_lab_version: spans.producer,
    arch: {
      mac_dims: [rows, cols],
      isa_version: '1.1',
      peak_tops: Number(((rows * cols * cores * 2 * clock) / 1e6).toFixed(2)),
    },
    trace: { cycles: spans.length, cores, clock_mhz: clock },
    payload: { encoding: 'bincode', byte_length: payloadBytes, checksum_fnv64: checksum },
    format_minor: 1,
  });
}

function apiNameOf(args: string | null): Buffer | undefined {
  const name = args === null ? undefined : (JSON.parse(args) as { api_name?: unknown }).api_name;
  return typeof name === 'string' ? Buffer.from(name) : undefined;
}

/** bincode with five fields an event. */
class Encoder {
  private bytes = Buffer.allocUnsafe(BUFFER_BYTES);
  private view = new DataView(this.bytes.buffer);
  private at = 0;
  private readonly names = new Map<string, Buffer>();

  get isFull(): boolean {
    return this.at >= BUFFER_BYTES / 2;
  }

  u64(value: Cycles): void {
    if (typeof value === 'bigint') this.view.setBigUint64(this.at, value, true);
    else {
      this.view.setUint32(this.at, value >>> 0, true);
      this.view.setUint32(this.at + 4, Math.floor(value / 2 ** 32), true);
    }
    this.at += 8;
  }

  private text(bytes: Buffer): void {
    this.u64(bytes.length);
    this.bytes.set(bytes, this.at);
    this.at += bytes.length;
  }

  private reserve(more: number): void {
    if (this.at + more <= this.bytes.length) return;
    this.bytes = Buffer.concat([this.bytes], 2 * (this.at + more));
    this.view = new DataView(this.bytes.buffer);
  }

  event({ core, name, start, duration, args }: Span): void {
    let nameBytes = this.names.get(name);
    if (!nameBytes) {
      nameBytes = Buffer.from(name);
      if (this.names.size < 1000) this.names.set(name, nameBytes);
    }
    const apiName = apiNameOf(args);
    this.reserve(37 + nameBytes.length + (apiName?.length ?? 0));
    this.view.setUint32(this.at, core ?? 0, true);
    this.at += 4;
    this.u64(start);
    this.u64(duration);
    this.text(nameBytes);
    this.bytes[this.at++] = apiName ? 1 : 0;
    if (apiName) this.text(apiName);
  }

  /** Valid until the next event. */
  take(): Buffer {
    const taken = this.bytes.subarray(0, this.at);
    this.at = 0;
    return taken;
  }
}

/** Version 1.1, which the widest range of pccx-lab releases reads. */
export const pccxWriter: TraceWriter = {
  format: 'pccx',
  extension: '.pccx',

  async write(spans, file) {
    if (!spans.npu) {
      throw new UserError(
        'A .pccx file holds only events of NPU cores, and this trace has others. Export it as chrome, vcd or csv.',
      );
    }
    // The header needs the payload's size and checksum, so it is written last, padded with spaces.
    const headerBytes = Buffer.byteLength(headerOf(spans, LARGEST_U64, LARGEST_U64));
    const front = Buffer.alloc(PREFIX_BYTES + headerBytes, ' ');
    const encoder = new Encoder();
    const hash = new Fnv64();
    let payloadBytes = 0;
    const handle = await open(file, 'w');
    const flush = async (): Promise<void> => {
      const bytes = encoder.take();
      hash.update(bytes);
      payloadBytes += bytes.length;
      await handle.writeFile(bytes);
    };
    try {
      await handle.writeFile(front);
      encoder.u64(spans.length);
      encoder.u64(spans.events);
      for await (const batch of spans.batches()) {
        for (const span of batch) encoder.event(span);
        if (encoder.isFull) await flush();
      }
      await flush();
      front.write(`${MAGIC}\x01\x01\x00\x00`);
      front.writeBigUInt64LE(BigInt(headerBytes), 8);
      front.write(headerOf(spans, payloadBytes, hash.value), PREFIX_BYTES);
      await handle.write(front, 0, front.length, 0);
    } finally {
      await handle.close();
    }
  },
};
