import { writeFile } from 'node:fs/promises';
import { type Cycles, PLACES_TO_MICROSECONDS } from '../time.js';
import type { Span, SpanStream, TraceWriter } from './spans.js';

const ASSUMED_CLOCK_MHZ = 1000;
const MAX_THREADS_PER_TRACK = 64;

/** Moves the point in the digits, so that no time is rounded. */
function shifted(value: Cycles, places: number): string {
  if (places <= 0) return String(BigInt(value) * 10n ** BigInt(-places));
  const digits = String(value < 0 ? -value : value).padStart(places + 1, '0');
  return `${value < 0 ? '-' : ''}${digits.slice(0, -places)}.${digits.slice(-places)}`;
}

function inMicroseconds({ unit, npu }: SpanStream): (value: Cycles) => string {
  const clockMhz = npu?.clockMhz ?? ASSUMED_CLOCK_MHZ;
  if (unit === 'cycle' && clockMhz !== 1000) return (value) => String(Number(value) / clockMhz);
  return (value) => shifted(value, PLACES_TO_MICROSECONDS[unit === 'cycle' ? 'ns' : unit]);
}

interface Thread {
  id: number;
  /** The stops of the spans that are open, outermost first. */
  open: bigint[];
}

/** Viewers need the spans of a thread to nest, so one that only overlaps goes to another thread. */
class Threads {
  private readonly byTrack = new Map<string, Thread[]>();
  private count = 0;

  place(
    { part, track, start, duration }: Span,
    declare: (id: number, name: string) => void,
  ): number {
    const stop = BigInt(start) + BigInt(duration);
    const threads = this.byTrack.get(`${part} ${track}`) ?? [];
    let thread = threads.find(({ open }) => {
      while (open.length > 0 && open.at(-1)! <= start) open.pop();
      return open.length === 0 || stop <= open.at(-1)!;
    });
    if (!thread && threads.length === MAX_THREADS_PER_TRACK) return threads.at(-1)!.id;
    if (!thread) {
      thread = { id: ++this.count, open: [] };
      declare(thread.id, threads.length === 0 ? track : `${track} (${threads.length + 1})`);
      this.byTrack.set(`${part} ${track}`, [...threads, thread]);
    }
    thread.open.push(stop);
    return thread.id;
  }
}

function nameRecord(kind: 'process' | 'thread', pid: number, tid: number, name: string): string {
  return JSON.stringify({ ph: 'M', name: `${kind}_name`, pid, tid, args: { name } });
}

async function* chromeText(spans: SpanStream): AsyncGenerator<string> {
  const time = inMicroseconds(spans);
  const threads = new Threads();
  const clock =
    spans.unit === 'cycle'
      ? { clock_mhz: spans.npu?.clockMhz ?? `assumed ${ASSUMED_CLOCK_MHZ}` }
      : {};
  yield `{"displayTimeUnit":"ns","otherData":${JSON.stringify({ producer: spans.producer, ...clock })},"traceEvents":[\n`;
  yield spans.partNames.map((name, part) => nameRecord('process', part, 0, name)).join(',\n');
  for await (const batch of spans.batches()) {
    const records = [''];
    for (const span of batch) {
      const { part, name, category, start, duration, args } = span;
      const tid = threads.place(span, (id, title) =>
        records.push(nameRecord('thread', part, id, title)),
      );
      records.push(
        `{"ph":"X","name":${JSON.stringify(name)},"cat":${JSON.stringify(category ?? '')},"pid":${part},"tid":${tid},` +
          `"ts":${time(start)},"dur":${time(duration)}${args === null ? '' : `,"args":${args}`}}`,
      );
    }
    yield records.join(',\n');
  }
  yield '\n]}\n';
}

/** For Perfetto and chrome://tracing. */
export const chromeWriter: TraceWriter = {
  format: 'chrome',
  extension: '.json',
  write: (spans, file) => writeFile(file, chromeText(spans)),
};
