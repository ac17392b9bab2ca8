import type { TimeUnit } from '../../../../schemas/store.js';
import { EVENTS, SIGNALS } from '../../../../schemas/trace-tables.js';
import { UserError } from '../../io/errors.js';
import { count } from '../../io/words.js';
import { MAX_CORES, npuTypeId } from '../npu-events.js';
import { RawWaveformTables } from '../raw/waveform-tables.js';
import type { ReadOptions } from '../read-options.js';
import type { PartWriter } from '../store/part-writer.js';
import type { TableWriter } from '../store/table-writer.js';
import { type Cycles, elapsed, narrow } from '../time.js';
import { parseClockedVcd } from '../waveform/clock.js';
import { isOneBit, type Variable, type WaveformHeader } from '../waveform/header.js';
import type { Step } from '../waveform/step.js';
import { isVcd, type WaveformEnd, type WaveformListener } from '../waveform/vcd-parser.js';
import { NpuSink } from './npu-sink.js';
import type { Source, TraceReader } from './reader.js';

/** What pccx's own export says of itself, in place of a clock signal. */
export const TICKS_ARE_CYCLES = 'pccx: one tick is one cycle';

/** Measured on dumps of Verilator and Icarus. */
const TEXT_BYTES_PER_CHANGE = 25;
const STORED_BYTES_PER_CHANGE = 4;
const PACKING_RATIO = 8;

/** A one-bit net, whose time at 1 makes spans. */
interface Pulse {
  variable: Variable;
  /** Its paths such as `core_3.MAC_COMPUTE`, which make events of that core. */
  npuEvents?: { core: number; name: string }[];
  highSince: Cycles | undefined;
}

class VcdConverter implements WaveformListener {
  private readonly clock: Variable | undefined;
  private readonly ticksAreCycles: boolean;
  private readonly pulses: (Pulse | undefined)[];
  private readonly events: TableWriter<typeof EVENTS>;
  private readonly raw: RawWaveformTables | undefined;
  private npu: NpuSink | undefined;
  private edges = 0;

  constructor(
    source: Source,
    private readonly part: PartWriter,
    private readonly options: ReadOptions,
    private readonly header: WaveformHeader,
    clock: Variable | undefined,
  ) {
    this.ticksAreCycles =
      options.clock === undefined && (header.notes.comment ?? '').startsWith(TICKS_ARE_CYCLES);
    this.clock = this.ticksAreCycles ? undefined : clock;
    this.events = part.table(EVENTS);
    this.pulses = header.nets.map((variable) =>
      isOneBit(variable) && variable.net !== this.clock?.net
        ? { variable, npuEvents: undefined, highSince: undefined }
        : undefined,
    );
    for (const variable of header.variables) this.declare(variable);
    if (options.raw) this.raw = new RawWaveformTables(part, header);
    if (this.clock) this.raw?.watch(options.buffer ?? [], source.path);
    else if (options.buffer) {
      throw new UserError(
        `${source.path}: --buffer needs a clock, and no signal that rises is named like one. Give --clock SIGNAL.`,
      );
    }
  }

  private get countsCycles(): boolean {
    return this.clock !== undefined || this.ticksAreCycles;
  }

  private declare({ path, scope, name, kind, width, net }: Variable): void {
    this.part.table(SIGNALS).add({ path, signal: this.header.nets[net]!.path, kind, width });
    if (!this.countsCycles || npuTypeId(name) === 0) return;
    const core = Number(/(?:^|\.)core[_[]?(\d+)\]?$/.exec(scope)?.[1]);
    if (!(core < MAX_CORES)) return;
    const pulse = this.pulses[net];
    if (pulse) (pulse.npuEvents ??= []).push({ core, name });
    this.npu ??= new NpuSink(this.part);
  }

  private inUnits(ticks: Cycles): Cycles {
    const factor = this.header.timescale?.factor ?? 1;
    return factor === 1 ? ticks : narrow(BigInt(ticks) * BigInt(factor));
  }

  /** In the unit of the spans. */
  private now(ticks: Cycles): Cycles {
    return this.clock ? this.edges : this.ticksAreCycles ? ticks : this.inUnits(ticks);
  }

  private endPulse(pulse: Pulse, stop: Cycles): void {
    const { variable, npuEvents, highSince: start } = pulse;
    if (start === undefined) return;
    pulse.highSince = undefined;
    const duration = elapsed(start, stop);
    // No edge sampled it, as with a glitch or another net of the same clock.
    if (duration === 0 && this.clock) return;
    if (npuEvents) {
      for (const { core, name } of npuEvents) this.npu?.add(core, name, start, duration);
      return;
    }
    const { columns } = this.events;
    columns.track.set(variable.path);
    columns.category.set('signal');
    columns.name.set(variable.name);
    columns.start.set(start);
    columns.duration.set(duration);
    this.events.endRow();
  }

  step(step: Step): void {
    if (this.clock && step.rises(this.clock.net)) {
      this.raw?.sample(step, this.edges);
      this.edges++;
    }
    const now = this.now(step.time);
    for (const net of step.written) {
      const pulse = this.pulses[net];
      if (pulse && step.after[net] === 1) pulse.highSince ??= now;
      else if (pulse) this.endPulse(pulse, now);
    }
    this.raw?.addChanges(step, this.inUnits(step.time), this.countsCycles ? now : undefined);
  }

  private reportClock(timeUnit: TimeUnit): void {
    const { part, clock, options } = this;
    if (!this.header.timescale)
      part.report('warning', 'no-timescale', 'The file has no $timescale; 1 ns is assumed.');
    if (clock && this.edges === 0) {
      part.report(
        'warning',
        'clock-stopped',
        `The clock ${clock.path} never rises, so all is in cycle 0. Give another with --clock.`,
      );
    } else if (clock && options.clock === undefined) {
      part.report(
        'info',
        'clock-found',
        `Cycles are the ${count(this.edges, 'rising edge')} of ${clock.path}; --clock gives another.`,
      );
    } else if (!this.countsCycles) {
      const lack = options.raw ? ' and no bus is decoded' : '';
      part.report(
        options.raw ? 'warning' : 'info',
        'no-clock',
        `No signal that rises is named like a clock, so time is in ${timeUnit}${lack}. Give one with --clock.`,
      );
    }
  }

  async finish({ time, timestamps, gaps, damage }: WaveformEnd): Promise<void> {
    const { part, header } = this;
    const length = this.now(time);
    for (const pulse of this.pulses) if (pulse) this.endPulse(pulse, length);
    this.raw?.finish(this.edges);
    const timeUnit = header.timescale?.unit ?? 'ns';
    for (const message of damage) part.report('warning', 'damaged-waveform', message);
    if (timestamps === 0) part.report('warning', 'empty-trace', 'The waveform holds 0 timestamps.');
    if (gaps > 0 && this.clock) {
      const message = `$dumpoff leaves ${count(gaps, 'gap')} in the waveform, whose cycles are not counted.`;
      part.report('warning', 'dump-off', message);
    }
    this.reportClock(timeUnit);
    part.describe({
      unit: this.countsCycles ? 'cycle' : timeUnit,
      statedLength: String(length),
      attributes: {
        producer: header.notes.version ?? null,
        clock: this.clock?.path ?? null,
        timeUnit,
        lastTime: String(this.inUnits(time)),
        timestamps,
      },
    });
    const clockMhz = Number(/ at ([\d.]+) MHz/.exec(header.notes.comment ?? '')?.[1]) || null;
    await this.npu?.finish({ totalCycles: length, clockMhz, isUnordered: true }, this.options);
  }
}

export const vcdReader: TraceReader = {
  format: 'vcd',
  description: 'VCD waveforms',
  revision: 2,
  detect: isVcd,

  async read(source, part, options) {
    if (options.raw) {
      const changes =
        (source.bytes * (source.isPacked ? PACKING_RATIO : 1)) / TEXT_BYTES_PER_CHANGE;
      const rough = Math.ceil(Number(changes.toPrecision(1)));
      await part.expect(
        `raw mode adds roughly ${count(rough, 'signal change')}`,
        changes * STORED_BYTES_PER_CHANGE,
      );
    }
    let converter: VcdConverter | undefined;
    const end = await parseClockedVcd(
      source,
      options.clock,
      (header, clock) => (converter = new VcdConverter(source, part, options, header, clock)),
    );
    await converter?.finish(end);
  },
};
