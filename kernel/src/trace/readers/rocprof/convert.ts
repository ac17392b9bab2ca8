import { isUtf8 } from 'node:buffer';
import { EVENTS } from '../../../../../schemas/trace-tables.js';
import { count } from '../../../io/words.js';
import type { PartWriter } from '../../store/part-writer.js';
import type { RowOf } from '../../store/table-writer.js';
import { CutShortError } from '../decompress.js';
import { parseExactJson } from '../json/exact.js';
import { describeProfile, NOT_UTF8 } from '../gpu-profile.js';
import { readLooseValue } from '../json/loose.js';
import { asCount } from '../numbers.js';
import type { Source } from '../reader.js';
import { narrowChunks } from '../text.js';
import { RecordSplitter } from './splitter.js';

const ROOT = 'rocprofiler-sdk-tool/*';
const METADATA = `${ROOT}/metadata`;
const AGENT = `${ROOT}/agents/*`;
const SYMBOL = `${ROOT}/kernel_symbols/*`;
const KIND = `${ROOT}/strings/buffer_records/*`;
const DISPATCH = `${ROOT}/buffer_records/kernel_dispatch/*`;
const COPY = `${ROOT}/buffer_records/memory_copy/*`;
const CALL = `${ROOT}/buffer_records/hip_api/*`;
const LOOK_UPS = [METADATA, AGENT, SYMBOL, KIND];
const SPANS = [DISPATCH, COPY, CALL];
const LATEST_TIME = 2n ** 62n;

/** A record's value at dotted keys; undefined wherever the record lacks it. */
function at(record: unknown, keys: string): unknown {
  return keys
    .split('.')
    .reduce((value, key) => (value as Record<string, unknown> | null)?.[key], record);
}

/** A number or a text. Nothing else is copied into `args`, so nothing there nests. */
function plainAt(record: unknown, keys: string): unknown {
  const value = at(record, keys);
  return typeof value === 'object' ? null : value;
}

function textAt(record: unknown, keys: string): string | undefined {
  const value = at(record, keys);
  const isText = (typeof value === 'string' && value !== '') || typeof value === 'number';
  return isText ? String(value) : undefined;
}

function timeAt(record: unknown, keys: string): bigint | undefined {
  const time = asCount(at(record, keys));
  return time !== undefined && time < LATEST_TIME ? BigInt(time) : undefined;
}

class Profile {
  metadata: unknown;
  origin: bigint | undefined;
  mended = 0;
  lost = 0;
  hasOtherEncoding = false;
  readonly devices = new Map<number, string | null>();
  private readonly gpus = new Map<string | undefined, { id: number; name: string | null }>();
  private readonly symbols = new Map<string | undefined, string | undefined>();
  private readonly kinds: unknown[] = [];

  constructor(private readonly part: PartWriter) {}

  parse(bytes: Buffer): unknown {
    const text = bytes.toString();
    const isText = isUtf8(bytes);
    this.hasOtherEncoding ||= !isText;
    try {
      const record = parseExactJson(text);
      if (!isText) this.mended++;
      return record;
    } catch {
      this.mended++;
      return parseExactJson(readLooseValue(text).json ?? 'null');
    }
  }

  remember(path: string, record: unknown): void {
    if (path === METADATA) this.metadata ??= record;
    else if (path === KIND) this.kinds.push(at(record, 'operations'));
    else if (path === SYMBOL) {
      const names = ['truncated_kernel_name', 'formatted_kernel_name', 'kernel_name'];
      const name = names.map((key) => textAt(record, key)).find(Boolean);
      this.symbols.set(textAt(record, 'kernel_id'), name);
    } else if (Number(at(record, 'type')) === 2) {
      const id = Number(asCount(at(record, 'gpu_index')) ?? this.gpus.size);
      const name = textAt(record, 'product_name') ?? null;
      this.gpus.set(textAt(record, 'id.handle'), { id, name });
    }
  }

  private operation(record: unknown): string | undefined {
    return textAt(this.kinds, `${textAt(record, 'kind')}.${textAt(record, 'operation')}`);
  }

  /** The first of `agents` that is a GPU. One that the file does not list gets the next number. */
  private onGpu(record: unknown, agents: string[]): RowOf<typeof EVENTS> {
    const handles = agents.map((agent) => textAt(record, `${agent}.handle`));
    const handle = handles.find((each) => this.gpus.has(each)) ?? handles[0];
    const gpu = this.gpus.get(handle) ?? { id: this.gpus.size, name: null };
    this.gpus.set(handle, gpu);
    this.devices.set(gpu.id, gpu.name);
    const stream = textAt(record, 'stream_id.handle') ?? 0;
    return { device: gpu.id, track: `GPU ${gpu.id} stream ${stream}` };
  }

  private describe(path: string, record: unknown): RowOf<typeof EVENTS> {
    if (path === CALL) {
      const track = `thread ${textAt(this.metadata, 'pid') ?? ''}/${textAt(record, 'thread_id') ?? ''}`;
      return { track, category: 'cuda_runtime', name: this.operation(record) ?? 'HIP call' };
    }
    if (path === COPY) {
      return {
        ...this.onGpu(record, ['dst_agent_id', 'src_agent_id']),
        category: 'gpu_memcpy',
        name: this.operation(record) ?? 'MEMORY_COPY',
        args: JSON.stringify({ bytes: plainAt(record, 'bytes') }),
      };
    }
    const info = at(record, 'dispatch_info');
    const id = textAt(info, 'kernel_id');
    const sizes = (key: string): unknown[] =>
      [...'xyz'].map((axis) => plainAt(info, `${key}.${axis}`));
    return {
      ...this.onGpu(record, ['dispatch_info.agent_id']),
      category: 'kernel',
      name: this.symbols.get(id) ?? (id === undefined ? null : `kernel ${id}`),
      args: JSON.stringify({
        kernel_id: plainAt(info, 'kernel_id'),
        dispatch_id: plainAt(info, 'dispatch_id'),
        queue: plainAt(info, 'queue_id.handle'),
        grid: sizes('grid_size'),
        block: sizes('workgroup_size'),
      }),
    };
  }

  addSpan(path: string, record: unknown): void {
    const start = timeAt(record, 'start_timestamp');
    const stop = timeAt(record, 'end_timestamp');
    const hasTimes = start !== undefined && stop !== undefined && stop >= start;
    const row = hasTimes ? this.describe(path, record) : undefined;
    if (!hasTimes || !row?.name) {
      this.lost++;
      return;
    }
    this.origin ??= timeAt(this.metadata, 'init_time') ?? start;
    const correlation = timeAt(record, 'correlation_id.internal');
    const times = { start: start - this.origin, duration: stop - start };
    this.part.table(EVENTS).add({ ...row, ...times, correlation });
  }
}

/** Says whether the file was whole. */
async function split(source: Source, splitter: RecordSplitter): Promise<boolean> {
  try {
    for await (const chunk of narrowChunks(source)) splitter.push(chunk);
    return splitter.isComplete;
  } catch (error) {
    if (error instanceof CutShortError) return false;
    throw error;
  }
}

export async function convertRocprof(source: Source, part: PartWriter): Promise<void> {
  const profile = new Profile(part);
  const seen = new Set<string>();
  let spansComeFirst: boolean | undefined;
  part.table(EVENTS);
  let splitter = new RecordSplitter(new Set([...LOOK_UPS, ...SPANS]), (path, bytes) => {
    seen.add(path);
    if (LOOK_UPS.includes(path)) return profile.remember(path, profile.parse(bytes));
    // rocprofv3 writes its look-ups first. A file whose keys were sorted takes a second pass.
    spansComeFirst ??= LOOK_UPS.some((lookUp) => !seen.has(lookUp));
    if (!spansComeFirst) profile.addSpan(path, profile.parse(bytes));
  });
  const isWhole = await split(source, splitter);
  if (spansComeFirst) {
    splitter = new RecordSplitter(new Set(SPANS), (path, bytes) =>
      profile.addSpan(path, profile.parse(bytes)),
    );
    await split(source, splitter);
  }

  const { metadata, origin = 0n, mended } = profile;
  const devices = [...profile.devices].map(([id, name]) => ({ id, name }));
  describeProfile(source, part, {
    timeBase: origin,
    node: textAt(metadata, 'node.hostname'),
    gpu: { devices: devices.sort((left, right) => left.id - right.id), worldSize: null },
  });
  const end = timeAt(metadata, 'fini_time');
  if (end !== undefined && end > origin) part.describe({ statedLength: String(end - origin) });
  const lost = profile.lost + splitter.oversized;
  if (mended + lost > 0) {
    const message = `Damaged: ${count(mended, 'record')} mended; ${lost} left out for want of a readable name or time.`;
    part.report('warning', 'damaged-events', message + (profile.hasOtherEncoding ? NOT_UTF8 : ''));
  }
  if (isWhole) return;
  part.report(
    'warning',
    'cut-short',
    'The file breaks off; what came before is kept. Check that the profiler finished writing it.',
  );
}
