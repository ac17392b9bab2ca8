import type { NpuHeader } from '../../../../schemas/store.js';
import { EVENTS, NPU_EVENT_NAMES } from '../../../../schemas/trace-tables.js';
import { count } from '../../io/words.js';
import { Label } from '../database/text-columns.js';
import { MAX_CORES, NPU_CATEGORIES, npuTypeId } from '../npu-events.js';
import { writeCoreCycles } from '../raw/core-cycles.js';
import type { ReadOptions } from '../read-options.js';
import type { PartWriter } from '../store/part-writer.js';
import type { TableWriter } from '../store/table-writer.js';
import { type Cycles, LAST_CYCLE } from '../time.js';
import { countOverlaps, OverlapCounter } from './overlaps.js';

/** Small enough to stay in the processor's cache. */
const RUN_EVENTS = 1024;

export interface NpuRun extends Partial<NpuHeader> {
  /** Where the source states the length of the run. */
  totalCycles?: Cycles;
  /** The reader makes events as they end, so their order says nothing about the source. */
  isUnordered?: boolean;
}

/** Why the store cannot hold an event, if it cannot. */
export function eventProblem(core: number, start: Cycles, duration: Cycles): string | undefined {
  if (core >= MAX_CORES) return `core id ${core} is above the limit of ${MAX_CORES - 1}`;
  if (typeof start === 'number' && typeof duration === 'number') return undefined;
  if (BigInt(start) + BigInt(duration) <= LAST_CYCLE) return undefined;
  return `an event at cycle ${start} of length ${duration} ends past the limit of 2^63 - 1`;
}

/** What every reader of NPU events writes through: it also counts what is odd about them. */
export class NpuSink {
  private readonly events: TableWriter<typeof EVENTS>;
  /** By core. */
  private readonly tracks: Label[] = [];
  private readonly names = NPU_EVENT_NAMES.map((name) => new Label(name));
  private readonly categories = NPU_CATEGORIES.map((category) => new Label(category));
  private readonly unknownNames = new Set<string>();
  private unknownEvents = 0;
  private readonly overlaps = new OverlapCounter();
  /** Plain events wait here, since writing them column by column takes a third of the time. */
  private readonly waiting = {
    length: 0,
    cores: new Int32Array(RUN_EVENTS),
    types: new Int32Array(RUN_EVENTS),
    starts: new Float64Array(RUN_EVENTS),
    durations: new Float64Array(RUN_EVENTS),
  };

  constructor(private readonly part: PartWriter) {
    this.events = part.table(EVENTS);
  }

  /** The event must have passed `eventProblem`. */
  add(core: number, name: string, start: Cycles, duration: Cycles, args?: string): void {
    const type = npuTypeId(name);
    const isSmall = typeof start === 'number' && typeof duration === 'number';
    if (isSmall && type > 0 && args === undefined)
      return this.addPlain(core, type, start, duration);
    if (this.waiting.length > 0) this.writeRun();
    const { columns } = this.events;
    columns.track.setLabel(this.trackOf(core));
    columns.core.set(core);
    columns.category.setLabel(this.categories[type]!);
    columns.name.set(name);
    columns.start.set(start);
    columns.duration.set(duration);
    if (args !== undefined) columns.args.set(args);
    this.events.endRow();

    if (type === 0) {
      this.unknownEvents++;
      if (this.unknownNames.size < 3) this.unknownNames.add(name);
    } else if (isSmall) this.overlaps.add(core, type, start, duration);
    else this.overlaps.count = null;
  }

  /** The fast way to add an event of a known type, without arguments. */
  addPlain(core: number, type: number, start: number, duration: number): void {
    const { waiting } = this;
    const at = waiting.length++;
    waiting.cores[at] = core;
    waiting.types[at] = type;
    waiting.starts[at] = start;
    waiting.durations[at] = duration;
    if (waiting.length === RUN_EVENTS) this.writeRun();
  }

  private trackOf(core: number): Label {
    return (this.tracks[core] ??= new Label(`core ${core}`));
  }

  private writeRun(): void {
    const { length, cores, types, starts, durations } = this.waiting;
    for (let at = 0; at < length; at++) {
      this.trackOf(cores[at]!);
      this.overlaps.add(cores[at]!, types[at]!, starts[at]!, durations[at]!);
    }
    const { columns } = this.events;
    this.events.addRun(length, () => {
      columns.track.setRun(cores, length, this.tracks);
      columns.core.setRun(cores, length);
      columns.category.setRun(types, length, this.categories);
      columns.name.setRun(types, length, this.names);
      columns.start.setRun(starts, length);
      columns.duration.setRun(durations, length);
    });
    this.waiting.length = 0;
  }

  private async reportOddities(
    events: string,
    { totalCycles, isUnordered }: NpuRun,
  ): Promise<void> {
    const { part, unknownEvents } = this;
    const { outOfOrder } = this.events;
    if (outOfOrder > 0 && !isUnordered) {
      part.report(
        'info',
        'unsorted-events',
        `${count(outOfOrder, 'event')} out of time order; the store holds them sorted.`,
      );
    }
    const overlaps = this.overlaps.count ?? (await countOverlaps(part.database, events));
    if (overlaps > 0) {
      part.report(
        'warning',
        'overlapping-events',
        `${count(overlaps, 'event')} overlapping an earlier one of the same kind on the same core. Their time counts twice, so shares can pass 100%.`,
      );
    }
    if (unknownEvents > 0) {
      const names = [...this.unknownNames]
        .map((name) => JSON.stringify(name.slice(0, 40)))
        .join(', ');
      part.report(
        'info',
        'unknown-event-names',
        `${count(unknownEvents, 'event')} with a name that the NPU analyzers do not know, such as ${names}. They know ${NPU_EVENT_NAMES.slice(1).join(', ')}.`,
      );
    }
    if (totalCycles === undefined) return;
    const { late } = await part.database.row<{ late: number }>(
      `SELECT count(*) AS late FROM ${events} WHERE stop > $totalCycles`,
      { totalCycles },
    );
    if (late > 0) {
      part.report(
        'warning',
        'events-past-end',
        `${count(late, 'event')} ending after the stated length of ${totalCycles} cycles.`,
      );
    }
  }

  async finish(run: NpuRun, options: ReadOptions): Promise<void> {
    const {
      totalCycles,
      clockMhz = null,
      macRows = null,
      macCols = null,
      hasRealTiming = true,
    } = run;
    this.writeRun();
    const cores = Math.max(run.cores ?? 0, this.tracks.length);
    this.part.describe({
      unit: 'cycle',
      statedLength: totalCycles === undefined ? null : String(totalCycles),
      npu: { cores, clockMhz, macRows, macCols, hasRealTiming },
    });
    const events = await this.events.scan();
    if (this.tracks.length === 0)
      this.part.report('warning', 'empty-trace', 'The trace holds 0 events.');
    else await this.reportOddities(events, run);
    if (!hasRealTiming) {
      this.part.report(
        'warning',
        'no-real-timing',
        'This trace only pictures the verdict of an xsim log. It holds no real timing: dump a VCD or a CSV of spans for that.',
      );
    }
    if (options.raw) await writeCoreCycles(this.part, events, this.tracks.length, totalCycles);
  }
}
