import protobuf from 'protobufjs/minimal.js';
import { chain, type Content, list, repeat, type Run, spansOf, type Trials } from './trial.js';

const info = (trace: Content): Run => ({ command: 'trace info trace --json', files: { trace } });

function unsigned(bytes: number, value: number): Buffer {
  const buffer = Buffer.alloc(8);
  buffer.writeBigUInt64LE(BigInt(value));
  return buffer.subarray(0, bytes);
}

function container(encoding: string, payload: Buffer, headerBytes: number = 0): Content {
  const header = JSON.stringify({
    pccx_lab_version: 'bench',
    trace: { cycles: 1, cores: 1 },
    payload: { encoding, byte_length: payload.length },
  }).padEnd(headerBytes);
  return chain('PCCX\x01\x01\0\0', unsigned(8, header.length), header, payload);
}

/** One event on core 0, from cycle 0 for one cycle. */
function bincode(name: string): Buffer {
  const counts = [unsigned(8, 1), unsigned(8, 1), unsigned(4, 0), unsigned(8, 0), unsigned(8, 1)];
  return Buffer.concat([...counts, unsigned(8, name.length), Buffer.from(name), unsigned(1, 0)]);
}

/** API calls, each with an entry in the table of names. */
function flat(calls: number): Buffer {
  const records = Buffer.alloc(24 * calls);
  const names = Buffer.alloc(7 * calls, 'f');
  for (let call = 0; call < calls; call++) {
    records.writeUInt32LE(call, 24 * call + 4);
    records.writeUInt32LE(6, 24 * call + 20);
    names.writeUInt32LE(call, 7 * call);
    names.writeUInt16LE(1, 7 * call + 4);
  }
  return Buffer.concat([records, Buffer.from('PCC2'), unsigned(4, calls), names]);
}

/** A frame that states its window, around one uncompressed block. */
function zstd(windowBytes: number, text: string): Buffer {
  const descriptor = (Math.ceil(Math.log2(windowBytes)) - 10) << 3;
  const start = Buffer.of(0x28, 0xb5, 0x2f, 0xfd, 0, descriptor);
  return Buffer.concat([start, unsigned(3, (text.length << 3) | 1), Buffer.from(text)]);
}

function field(number: number, value: Uint8Array | string): Buffer {
  return Buffer.from(
    protobuf.Writer.create()
      .uint32(number * 8 + 2)
      .bytes(Buffer.from(value))
      .finish(),
  );
}

/** A plane with one event, which a field of a later version brings to `bytes`. */
function xplane(bytes: number): Buffer {
  const event = Buffer.concat([Buffer.of(8, 1, 16, 1, 24, 1), field(9, Buffer.alloc(bytes))]);
  const line = Buffer.concat([field(2, 'Stream #1'), field(4, event)]);
  const names = Buffer.concat([Buffer.of(8, 1), field(2, field(2, 'kernel'))]);
  return field(1, Buffer.concat([field(2, '/device:GPU:0'), field(3, line), field(4, names)]));
}

export const kernel = (start: number, args: string = '{}'): string =>
  `{"ph":"X","cat":"kernel","name":"k","pid":0,"tid":7,"ts":${start},"dur":1,"args":${args}}`;

const SPAN_HEADER = 'core,name,start,duration,note\n';

export const TRACE_TRIALS: Trials = {
  'io/limits.ts lineBytes': {
    run: (bytes) => info(`${SPAN_HEADER}0,A,0,1,x\n0,A,1,1,${'x'.repeat(bytes)}\n`),
    past: /longer than the limit/,
    margin: 0.1,
  },
  'io/limits.ts zstdWindowBytes': {
    run: (bytes) => info(zstd(bytes, `${SPAN_HEADER}0,A,0,1,x\n`)),
    past: /zstd window/,
  },
  'trace/npu-events.ts MAX_CORES': {
    run: (cores) => ({
      command: 'analyze trace',
      files: { trace: spansOf(cores, (core) => `${core},MAC_COMPUTE,${core},5`) },
    }),
    past: /core id 1048576/,
    hasErrors: true,
  },
  'trace/readers/csv.ts MAX_RECORD_LENGTH': {
    run: (bytes) => info(`${SPAN_HEADER}0,A,0,1,"${'one line\n'.repeat(bytes / 9)}"\n`),
    past: /quot/,
    margin: 0.01,
  },
  'trace/readers/pccx/container.ts MAX_HEADER_BYTES': {
    run: (bytes) => info(container('bincode', bincode('DMA_READ'), bytes)),
    past: /limit of 16 MiB/,
  },
  'trace/readers/pccx/bincode.ts MAX_STRING_LENGTH': {
    run: (bytes) => info(container('bincode', bincode('N'.repeat(bytes)))),
    past: /limit of 64 KiB/,
  },
  'trace/readers/pccx/flat.ts MAX_NAMES': {
    run: (calls) => info(container('flatbuf', flat(calls))),
    past: /limit of 4,000,000/,
  },
  'trace/readers/pccx/json.ts MAX_VALUE_BYTES': {
    run: (bytes) =>
      info(
        container(
          'json',
          Buffer.from(`{"total_cycles":1,"events":[],"note":"${'x'.repeat(bytes)}"}`),
        ),
      ),
    past: /limit of 1 MiB/,
    margin: 0.01,
  },
  'io/limits.ts xsimCycles': {
    run: (cycles) => info(`PASS: ${cycles} cycles\n`),
    past: /above the limit/,
  },
  'io/limits.ts jsonDepth': {
    run: (depth) =>
      info(`{"name":"A","start":0,"duration":1,"x":${'['.repeat(depth)}${']'.repeat(depth)}}\n`),
    past: /deeper than the limit/,
  },
  'trace/readers/chrome/scan.ts bytes': {
    run: (bytes) =>
      info(
        `{"traceEvents":[\n${kernel(0)},\n${kernel(1, `{"x":"${'x'.repeat(bytes)}"}`)},\n${kernel(2)}]}`,
      ),
    past: /"severity":"warning"/,
    margin: 0.05,
  },
  'trace/readers/chrome/scan.ts EDGE_BYTES': {
    run(bytes) {
      const events = list(40_000, kernel, ',\n');
      return info(
        `{"traceEvents":[\n${events}],\n"distributedInfo":{"rank":5},"note":"${'x'.repeat(bytes)}"}`,
      );
    },
    past: /^(?![^]*"rank":5)/,
    margin: 0.6,
  },
  'io/limits.ts rocprofRecordBytes': {
    run(bytes) {
      const dispatch = (note: string): string =>
        `{"start_timestamp":1,"end_timestamp":8,"dispatch_info":{"agent_id":{"handle":1},"kernel_id":1},"note":"${note}"}`;
      const records = [dispatch(''), dispatch('x'.repeat(bytes))].join();
      return info(`{"rocprofiler-sdk-tool":[{"buffer_records":{"kernel_dispatch":[${records}]}}]}`);
    },
    past: /"severity":"warning"/,
    margin: 0.1,
  },
  'io/limits.ts xplaneFieldBytes': {
    run: (bytes) => info(xplane(bytes)),
    past: /"severity":"warning"/,
    margin: 0.01,
  },
  'io/limits.ts logRecordBytes': {
    run: (bytes) => ({
      command: ['sql', '--trace', 'job.log', '--json', 'SELECT count(*) > 1 AS split FROM logs'],
      files: {
        'job.log': chain(
          '[rank0]:2025-01-02 03:04:05,678 - root - INFO - settings:\n',
          repeat(bytes / 8, () => '[rank0]:  a = 1\n'),
        ),
      },
    }),
    past: /"split":true/,
    margin: 0.2,
  },
  'trace/generate.ts MAX_CORES': {
    run: (cores) => ({ command: `trace generate --tiles 1 --cores ${cores} -o a.pccx` }),
    past: /--cores/,
  },
};
