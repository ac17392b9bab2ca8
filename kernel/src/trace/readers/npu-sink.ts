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

interface CoreState {
  track: Label;
  /** By type id: the latest start, and the furthest stop. */
  starts: Float64Array;
  stops: Float64Array;
}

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

/** What every reader of NPU events writes through: it also counts what is odd about them. */
export class NpuSink {
  private readonly events: TableWriter<typeof EVENTS>;
  private readonly cores: (CoreState | undefined)[] = [];
  private readonly names = NPU_EVENT_NAMES.map((name) => new Label(name));
  private readonly categories = NPU_CATEGORIES.map((category) => new Label(category));
  private readonly unknownNames = new Set<string>();
  private unknownEvents = 0;
  /** Null once the order of events rules out counting them on the way. */
  private overlaps: number | null = 0;

  constructor(private readonly part: PartWriter) {
    this.events = part.table(EVENTS);
  }

  /** The event must have passed `eventProblem`. */
  add(core: number, name: string, start: Cycles, duration: Cycles, args?: string): void {
    const type = npuTypeId(name);
    const state = (this.cores[core] ??= {
      track: new Label(`core ${core}`),
      starts: new Float64Array(NPU_EVENT_NAMES.length),
      stops: new Float64Array(NPU_EVENT_NAMES.length),
    });
    const { columns } = this.events;
    columns.track.setLabel(state.track);
    columns.core.set(core);
    columns.category.setLabel(this.categories[type]!);
    if (type === 0) columns.name.set(name);
    else columns.name.setLabel(this.names[type]!);
    columns.start.set(start);
    columns.duration.set(duration);
    if (args !== undefined) columns.args.set(args);
    this.events.endRow();

    if (type === 0) {
      this.unknownEvents++;
      if (this.unknownNames.size < 3) this.unknownNames.add(name);
    } else if (this.overlaps === null || duration === 0) {
      return;
    } else if (
      typeof start !== 'number' ||
      typeof duration !== 'number' ||
      start < state.starts[type]!
    ) {
      this.overlaps = null;
    } else {
      if (start < state.stops[type]!) this.overlaps++;
      state.starts[type] = start;
      state.stops[type] = Math.max(state.stops[type]!, start + duration);
    }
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
    const overlaps = this.overlaps ?? (await this.countOverlaps(events));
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
    const cores = Math.max(run.cores ?? 0, this.cores.length);
    this.part.describe({
      unit: 'cycle',
      statedLength: totalCycles === undefined ? null : String(totalCycles),
      npu: { cores, clockMhz, macRows, macCols, hasRealTiming },
    });
    const events = await this.events.scan();
    if (this.cores.length === 0)
      this.part.report('warning', 'empty-trace', 'The trace holds 0 events.');
    else await this.reportOddities(events, run);
    if (!hasRealTiming) {
      this.part.report(
        'warning',
        'no-real-timing',
        'This trace only pictures the verdict of an xsim log. It holds no real timing: dump a VCD or a CSV of spans for that.',
      );
    }
    if (options.raw) await writeCoreCycles(this.part, events, this.cores.length, totalCycles);
  }
}
