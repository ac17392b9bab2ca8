import { CORE_CYCLES, NPU_EVENT_NAMES } from '../../../../schemas/trace-tables.js';
import type { Context } from '../../io/context.js';
import { count } from '../../io/words.js';
import { Label } from '../database/text-columns.js';
import { openDatabase } from '../database/duckdb.js';
import { npuTypeId } from '../npu-events.js';
import type { PartWriter } from '../store/part-writer.js';
import type { TableWriter } from '../store/table-writer.js';
import type { Cycles } from '../time.js';

const KINDS = NPU_EVENT_NAMES.length;
const BLOCK_ROWS = 1 << 16;
/** Measured on traces with long and with short events. */
const BYTES_PER_ROW = 0.01;
const BYTES_PER_EVENT = 3;

/** By `active` bits: the known kind with the lowest type id. */
const STATES = Array.from({ length: 1 << KINDS }, (_, active) => {
  const known = NPU_EVENT_NAMES.find((_name, type) => type > 0 && active & (1 << type));
  return known ?? (active === 0 ? 'IDLE' : 'UNKNOWN');
});

/** Unrolls events, given in order of start, into one row a cycle and core. */
class Unroller {
  private cycle = 0;
  private readonly states = STATES.map((state) => new Label(state));
  /** By core and type id: the cycle at which that kind stops being active. */
  private readonly stops: Float64Array;
  private readonly active: Uint8Array;
  /** By core: the next cycle at which `active` may change. */
  private readonly changesAt: Float64Array;

  constructor(
    private readonly table: TableWriter<typeof CORE_CYCLES>,
    private readonly cores: number,
  ) {
    this.stops = new Float64Array(cores * KINDS);
    this.active = new Uint8Array(cores);
    this.changesAt = new Float64Array(cores);
  }

  get next(): number {
    return this.cycle;
  }

  /** The event starts at the next cycle to be written. */
  begin(core: number, type: number, stop: number): void {
    this.stops[core * KINDS + type] = Math.max(this.stops[core * KINDS + type]!, stop);
    this.changesAt[core] = 0;
  }

  private update(core: number): void {
    let active = 0;
    let changesAt = Infinity;
    for (let type = 0; type < KINDS; type++) {
      const stop = this.stops[core * KINDS + type]!;
      if (stop <= this.cycle) continue;
      active |= 1 << type;
      changesAt = Math.min(changesAt, stop);
    }
    this.active[core] = active;
    this.changesAt[core] = changesAt;
  }

  /** Writes towards cycle `limit`, but no more than one block of rows. */
  advance(limit: number): void {
    const { table, cores, active, changesAt, states } = this;
    const { columns } = table;
    const last = Math.min(limit, this.cycle + Math.ceil(BLOCK_ROWS / cores));
    for (; this.cycle < last; this.cycle++) {
      for (let core = 0; core < cores; core++) {
        if (changesAt[core]! <= this.cycle) this.update(core);
        columns.cycle.set(this.cycle);
        columns.core.set(core);
        columns.state.setLabel(states[active[core]!]!);
        columns.active.set(active[core]!);
        table.endRow();
      }
    }
  }
}

type EventRow = { core: number; name: string; start: number; stop: number };

/** In a database of its own: an open stream would keep the part's from freeing what it has written. */
async function* eventBatches(spans: string, context: Context): AsyncGenerator<EventRow[]> {
  const database = await openDatabase(context, { threads: 1 });
  try {
    for await (const batch of database.batches(`SELECT core, name, start, stop FROM ${spans}`))
      yield batch.rows<EventRow>();
  } finally {
    await database.close();
  }
}

/** Adds `core_cycles` to a part, from `events`, a table expression over its finished spans. */
export async function writeCoreCycles(
  part: PartWriter,
  events: string,
  cores: number,
  totalCycles: Cycles = 0,
): Promise<void> {
  const { database, context } = part;
  const spans = `${events} WHERE core IS NOT NULL`;
  const found = await database.row<{ stop: Cycles | null; events: number }>(
    `SELECT max(stop) AS stop, count(*) AS events FROM ${spans}`,
  );
  const cycles = cores === 0 ? 0 : Math.max(Number(totalCycles), Number(found.stop ?? 0));
  await part.expect(
    `raw mode adds ${count(cycles * cores, 'row')} of core state (${count(cycles, 'cycle')} on ${count(cores, 'core')})`,
    cycles * cores * BYTES_PER_ROW + found.events * BYTES_PER_EVENT,
  );
  const unroller = new Unroller(part.table(CORE_CYCLES), cores);
  let drainedAt = 0;
  const drain = async (): Promise<void> => {
    drainedAt = unroller.next;
    context.progress({ label: 'Writing cycle-by-cycle state', done: drainedAt, total: cycles });
    await part.drain();
  };
  for await (const batch of eventBatches(spans, context)) {
    for (const { core, name, start, stop } of batch) {
      while (unroller.next < start) {
        unroller.advance(start);
        if ((unroller.next - drainedAt) * cores >= BLOCK_ROWS) await drain();
      }
      unroller.begin(core, npuTypeId(name), stop);
    }
  }
  while (unroller.next < cycles) {
    unroller.advance(cycles);
    await drain();
  }
}
