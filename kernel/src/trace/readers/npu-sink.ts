import type { NpuHeader } from '../../../../schemas/store.js';
import { EVENTS, NPU_EVENT_NAMES } from '../../../../schemas/trace-tables.js';
import { count } from '../../io/words.js';
import { Label } from '../database/columns.js';
import { quoteText } from '../database/sql.js';
import { type Cycles, LAST_CYCLE, MOST_CORES, NPU_CATEGORIES, npuTypeId } from '../npu-events.js';
import { writeCoreCycles } from '../raw/core-cycles.js';
import type { PartWriter } from '../store/part-writer.js';
import type { TableWriter } from '../store/table-writer.js';
import type { ReadOptions } from './reader.js';

/** Small enough to stay in the processor's cache. */
const RUN_EVENTS = 1024;
const TYPES = NPU_EVENT_NAMES.length;

export interface NpuRun extends Partial<NpuHeader> {
  /** Where the source states the length of the run. */
  totalCycles?: Cycles;
  /** The reader makes events as they end, so their order says nothing about the source. */
  isUnordered?: boolean;
}

/** Why the store cannot hold an event, if it cannot. */
export function eventProblem(core: number, start: Cycles, duration: Cycles): string | undefined {
  if (core >= MOST_CORES) return `core id ${core} is above the limit of ${MOST_CORES - 1}`;
  if (typeof start === 'number' && typeof duration === 'number') return undefined;
  if (BigInt(start) + BigInt(duration) <= LAST_CYCLE) return undefined;
  return `an event at cycle ${start} of length ${duration} ends past the limit of 2^63 - 1`;
}

/** Counts the events that begin before an earlier one of their core and type has ended. */
class OverlapCounter {
  /** Null once the order of events rules out counting them on the way. */
  count: number | null = 0;
  /** By core, then for each type: the latest start, and the furthest stop. */
  private readonly latest: (Float64Array | undefined)[] = [];

  add(core: number, type: number, start: number, duration: number): void {
    if (this.count === null || duration === 0) return;
    const latest = (this.latest[core] ??= new Float64Array(2 * TYPES));
    if (start < latest[2 * type]!) this.count = null;
    else if (start < latest[2 * type + 1]!) this.count++;
    latest[2 * type] = start;
    if (start + duration > latest[2 * type + 1]!) latest[2 * type + 1] = start + duration;
  }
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

  private async countOverlaps(events: string): Promise<number> {
    const { overlaps } = await this.part.database.row<{ overlaps: number }>(`
      SELECT count(*) AS overlaps FROM (
        SELECT start FROM ${events}
        WHERE duration > 0 AND core IS NOT NULL AND name IN (${NPU_EVENT_NAMES.slice(1).map(quoteText).join()})
        QUALIFY start < max(stop) OVER (
          PARTITION BY core, name ORDER BY start ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING))`);
    return overlaps;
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
    const overlaps = this.overlaps.count ?? (await this.countOverlaps(events));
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
