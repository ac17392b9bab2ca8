import { UserError } from '../../../io/errors.js';
import { Fnv64 } from '../../fnv.js';
import type { PartWriter } from '../../store/part-writer.js';
import { LAST_CYCLE } from '../../time.js';
import { NpuSink } from '../npu-sink.js';
import type { Source, TraceReader } from '../reader.js';
import { BincodeDecoder, hasApiNames } from './bincode.js';
import {
  byteRange,
  type Container,
  damaged,
  MAGIC,
  readBytes,
  readContainer,
} from './container.js';
import { FlatDecoder, NameTableFinder } from './flat.js';
import { JsonDecoder } from './json.js';
import { decodePayload, type PayloadDecoder, PayloadError } from './payload.js';

const LAYOUT_SAMPLE_BYTES = 256 * 1024;

async function flatDecoder(
  source: Source,
  container: Container,
  part: PartWriter,
  sink: NpuSink,
): Promise<FlatDecoder> {
  const { payloadStart, payloadEnd } = container;
  const table = new NameTableFinder(payloadEnd - payloadStart);
  await decodePayload(byteRange(source, payloadStart, payloadEnd, 'payload'), table);
  const lost = table.namesToCome
    ? `${table.namesToCome} API names are missing`
    : 'the last record is not whole';
  if (table.namesToCome || table.leftOver > 0) {
    part.report('warning', 'cut-short', `From byte ${payloadEnd - table.leftOver} on, ${lost}.`);
  }
  return new FlatDecoder(sink, table);
}

async function chooseDecoder(
  source: Source,
  container: Container,
  part: PartWriter,
  sink: NpuSink,
): Promise<PayloadDecoder> {
  const { header, payloadStart, payloadEnd } = container;
  const encoding = header.payload?.encoding;
  if (encoding === 'json') return new JsonDecoder(sink);
  if (encoding === 'flatbuf' || payloadEnd === payloadStart)
    return flatDecoder(source, container, part, sink);
  if (encoding !== 'bincode') {
    throw new UserError(
      `${source.path}: its payload encoding is "${encoding}". Write it as bincode, flatbuf or json.`,
    );
  }
  const sampleEnd = Math.min(payloadEnd, payloadStart + LAYOUT_SAMPLE_BYTES);
  const sample = await readBytes(source, payloadStart, sampleEnd, 'payload');
  const payloadBytes = payloadEnd - payloadStart;
  return new BincodeDecoder(sink, payloadBytes, hasApiNames(sample, payloadBytes));
}

/** Passes the payload on, and reports at its end if it is not what the header's checksum says. */
async function* checkedPayload(
  source: Source,
  container: Container,
  part: PartWriter,
): AsyncGenerator<Buffer> {
  const { header, payloadStart, payloadEnd } = container;
  const stated = header.payload?.checksum_fnv64 ?? undefined;
  const hash = new Fnv64();
  for await (const piece of byteRange(source, payloadStart, payloadEnd, 'payload')) {
    if (stated !== undefined) hash.update(piece);
    yield piece;
  }
  if (stated === undefined || BigInt(stated) === hash.value) return;
  part.report(
    'warning',
    'checksum-mismatch',
    `The payload (bytes ${payloadStart} to ${payloadEnd}) has checksum ${hash.value}, but the header says ${BigInt(stated)}. Some events may be wrong; copy or write the file again.`,
  );
}

export const pccxReader: TraceReader = {
  format: 'pccx',
  description: '.pccx files',
  revision: 1,
  detect: ({ bytes }) => bytes.toString('latin1', 0, 4) === MAGIC && (bytes[4] ?? 0) < 9,

  async read(source, part, options) {
    const container = await readContainer(source);
    const { pccx_lab_version: producer, arch, trace, payload } = container.header;
    const sink = new NpuSink(part);
    let decoder: PayloadDecoder;
    try {
      decoder = await chooseDecoder(source, container, part, sink);
      await decodePayload(checkedPayload(source, container, part), decoder);
    } catch (error) {
      if (!(error instanceof PayloadError)) throw error;
      throw damaged(source, container.payloadStart + error.offset, error.message);
    }
    const headerCycles = trace?.cycles && trace.cycles <= LAST_CYCLE ? trace.cycles : undefined;
    part.describe({
      attributes: {
        producer,
        version: container.version,
        layout: decoder.layout,
        isaVersion: arch?.isa_version ?? null,
        checksum: payload?.checksum_fnv64?.toString() ?? null,
      },
    });
    await sink.finish(
      {
        totalCycles: decoder.totalCycles ?? headerCycles,
        cores: trace?.cores,
        clockMhz: trace?.clock_mhz || null,
        macRows: arch?.mac_dims[0] || null,
        macCols: arch?.mac_dims[1] || null,
        hasRealTiming: !producer.startsWith('xsim-bridge'),
      },
      options,
    );
  },
};
