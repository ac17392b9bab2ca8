import { writeFile } from 'node:fs/promises';
import { UserError } from '../../io/errors.js';
import { LIMITS, limitText } from '../../io/limits.js';
import { TICKS_ARE_CYCLES } from '../readers/vcd.js';
import type { Lane, SpanStream, TraceWriter } from './spans.js';

/** A span opening (+1) or closing (-1) on a wire. */
interface Edge {
  time: bigint;
  wire: Wire;
  change: number;
}

interface Wire {
  code: string;
  open: number;
  isHigh: boolean;
}

function identifierCode(index: number): string {
  return (
    String.fromCharCode(33 + (index % 94)) +
    (index >= 94 ? identifierCode(Math.floor(index / 94) - 1) : '')
  );
}

function word(text: string): string {
  return text.replace(/[^\w.[\]]+/g, '_').slice(0, 200) || '_';
}

function scopeOf({ part, track, core }: Lane, { partNames }: SpanStream): string {
  return word(core === null && partNames.length > 1 ? `${partNames[part]} ${track}` : track);
}

function laneKey({ part, track, core, name }: Lane): string {
  return `${core === null ? part : ''}\0${track}\0${name}`;
}

function declarations(spans: SpanStream, lanes: readonly Lane[], wires: Map<string, Wire>): string {
  const { unit, npu } = spans;
  const clock = npu?.clockMhz ? ` at ${npu.clockMhz} MHz` : '';
  const lines = [
    '$version pccx $end',
    ...(unit === 'cycle' ? [`$comment ${TICKS_ARE_CYCLES}${clock} $end`] : []),
    `$timescale 1${unit === 'cycle' ? 'ns' : unit} $end`,
  ];
  let scope: string | undefined;
  for (const lane of lanes) {
    if (wires.has(laneKey(lane))) continue;
    if (scopeOf(lane, spans) !== scope) {
      if (scope !== undefined) lines.push('$upscope $end');
      lines.push(`$scope module ${(scope = scopeOf(lane, spans))} $end`);
    }
    const code = identifierCode(wires.size);
    wires.set(laneKey(lane), { code, open: 0, isHigh: false });
    lines.push(`$var wire 1 ${code} ${word(lane.name)} $end`);
  }
  if (scope !== undefined) lines.push('$upscope $end');
  const zeros = [...wires.values()].map(({ code }) => `0${code}`);
  return `${[...lines, '$enddefinitions $end', '#0', '$dumpvars', ...zeros, '$end'].join('\n')}\n`;
}

/** Writes the edges in order of time, a wire being 1 while any of its spans is open. */
class EdgeQueue {
  time = 0n;
  private edges: Edge[] = [];

  add(wire: Wire, start: bigint, stop: bigint): void {
    this.edges.push({ time: start, wire, change: 1 }, { time: stop, wire, change: -1 });
  }

  /** The text of the edges before `limit`; of all, without one. */
  take(limit?: bigint): string {
    const edges = this.edges.sort(
      (left, right) => Number(left.time > right.time) - Number(left.time < right.time),
    );
    let text = '';
    let next = 0;
    while (next < edges.length && (limit === undefined || edges[next]!.time < limit)) {
      const first = next;
      const { time } = edges[next]!;
      for (; edges[next]?.time === time; next++) edges[next]!.wire.open += edges[next]!.change;
      for (const { wire } of edges.slice(first, next)) {
        if (wire.isHigh === wire.open > 0) continue;
        if (time > this.time) text += `#${(this.time = time)}\n`;
        wire.isHigh = !wire.isHigh;
        text += `${Number(wire.isHigh)}${wire.code}\n`;
      }
    }
    this.edges = edges.slice(next);
    return text;
  }
}

async function* vcdText(spans: SpanStream): AsyncGenerator<string> {
  const lanes = await spans.lanes(LIMITS.vcdExportSignals + 1);
  if (lanes.length > LIMITS.vcdExportSignals) {
    throw new UserError(
      `This trace needs more than the limit of ${limitText('vcdExportSignals')} VCD signals. Export it as chrome or csv.`,
    );
  }
  const wires = new Map<string, Wire>();
  yield declarations(spans, lanes, wires);
  const queue = new EdgeQueue();
  for await (const batch of spans.batches()) {
    for (const span of batch) {
      const start = BigInt(span.start);
      queue.add(wires.get(laneKey(span))!, start, start + BigInt(span.duration));
    }
    yield queue.take(BigInt(batch.at(-1)?.start ?? 0));
  }
  yield queue.take();
  if (spans.length > queue.time) yield `#${spans.length}\n`;
}

/** One wire for each name on each track. Spans that touch or overlap on a wire become one. */
export const vcdWriter: TraceWriter = {
  format: 'vcd',
  extension: '.vcd',
  write: (spans, file) => writeFile(file, vcdText(spans)),
};
