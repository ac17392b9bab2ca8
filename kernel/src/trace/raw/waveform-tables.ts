import {
  BUFFER_STATES,
  BUS_TRANSACTIONS,
  SIGNAL_CHANGES,
} from '../../../../schemas/trace-tables.js';
import { sumOf } from '../../io/totals.js';
import { count } from '../../io/words.js';
import type { PartWriter } from '../store/part-writer.js';
import type { TableWriter } from '../store/table-writer.js';
import type { Cycles } from '../time.js';
import { findSignal } from '../waveform/find-signal.js';
import { type WaveformHeader } from '../waveform/header.js';
import { storedInteger } from '../waveform/levels.js';
import type { Step } from '../waveform/step.js';
import { type BusDecoder, createBusDecoder } from './bus-decoders.js';
import { findBuses } from './find-buses.js';

interface WatchedBuffer {
  name: string;
  net: number;
  value: number | bigint | null;
  since: number;
}

/** The tables that raw mode adds for a waveform. */
export class RawWaveformTables {
  private readonly changes: TableWriter<typeof SIGNAL_CHANGES>;
  private readonly decoders: BusDecoder[] = [];
  private readonly buffers: WatchedBuffer[] = [];

  constructor(
    private readonly part: PartWriter,
    private readonly header: WaveformHeader,
  ) {
    this.changes = part.table(SIGNAL_CHANGES);
  }

  /** Adds the tables that need a clock. `buffers` are as `--buffer` gives them. */
  watch(buffers: readonly string[], file: string): void {
    const transactions = this.part.table(BUS_TRANSACTIONS);
    for (const bus of findBuses(this.header))
      this.decoders.push(createBusDecoder(bus, transactions));
    for (const given of buffers) {
      const [, name, signal = ''] = /^(?:([^=]+)=)?(.*)$/s.exec(given) ?? [];
      const { net } = findSignal(this.header.variables, signal, `${file}: --buffer`);
      this.buffers.push({ name: name ?? signal, net, value: null, since: 0 });
      this.part.table(BUFFER_STATES);
    }
  }

  private endRun(buffer: WatchedBuffer, cycle: number): void {
    const { name, value, since } = buffer;
    if (cycle > since)
      this.part
        .table(BUFFER_STATES)
        .add({ buffer: name, start: since, duration: cycle - since, value });
    buffer.since = cycle;
  }

  /** At the clock edge that ends `cycle`. */
  sample({ before }: Step, cycle: number): void {
    for (const decoder of this.decoders) decoder.sample(before, cycle);
    for (const buffer of this.buffers) {
      const value = storedInteger(before[buffer.net]);
      if (value === buffer.value) continue;
      this.endRun(buffer, cycle);
      buffer.value = value;
    }
  }

  addChanges({ written, before, after }: Step, time: Cycles, cycle: Cycles | undefined): void {
    const { columns } = this.changes;
    for (const net of written) {
      const level = after[net]!;
      // A named event has no value: each line of it is a trigger.
      if (level === before[net] && this.header.nets[net]!.kind !== 'event') continue;
      const value = storedInteger(level);
      columns.time.set(time);
      if (cycle !== undefined) columns.cycle.set(cycle);
      columns.signal.set(this.header.nets[net]!.path);
      if (value === null) columns.text.set((level as string).slice(1));
      else columns.value.set(value);
      this.changes.endRow();
    }
  }

  finish(cycles: number): void {
    for (const decoder of this.decoders) decoder.finish(cycles);
    for (const buffer of this.buffers) this.endRun(buffer, cycles);
    const orphans = sumOf(this.decoders, (decoder) => decoder.orphans);
    if (orphans === 0) return;
    this.part.report(
      'warning',
      'bus-orphans',
      `${count(orphans, 'AXI data beat or response', 'AXI data beats or responses')} without a request in the waveform, left out.`,
    );
  }
}
