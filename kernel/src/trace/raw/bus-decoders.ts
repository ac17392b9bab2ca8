import type { BUS_TRANSACTIONS } from '../../../../schemas/trace-tables.js';
import { LIMITS } from '../../io/limits.js';
import type { TableWriter } from '../store/table-writer.js';
import type { Variable } from '../waveform/header.js';
import { type Level, storedInteger } from '../waveform/levels.js';
import type { Bus, Channel } from './find-buses.js';

type Levels = readonly Level[];

function read(levels: Levels, variable: Variable | undefined): number | bigint | null {
  return storedInteger(variable && levels[variable.net]);
}

function setBits(level: Level | undefined): number {
  return (typeof level === 'number' ? level.toString(2) : (level ?? '')).split('1').length - 1;
}

function widthInBytes(data: Variable | undefined): number | null {
  return data ? Math.ceil(data.width / 8) : null;
}

class Transaction {
  id: number | bigint | null = null;
  address: number | bigint | null = null;
  beats = 0;
  latency: number | null = null;
  stalls = 0;
  response: number | null = null;
  /** From the address channel. */
  expectedBeats = 1;
  beatBytes: number | null = null;
  /** Null on a bus without strobes. */
  strobedBytes: number | null = null;

  constructor(readonly start: number) {}

  /** A burst that starts between two beats' boundaries moves less in its first beat. */
  get bytes(): number | null {
    if (this.beats === 0) return 0;
    if (this.strobedBytes !== null || !this.beatBytes) return this.strobedBytes;
    return this.beats * this.beatBytes - Number(BigInt(this.address ?? 0) % BigInt(this.beatBytes));
  }
}

/** Follows one bus, cycle by cycle. */
export abstract class BusDecoder {
  /** Data or responses whose request the waveform does not show. */
  orphans = 0;
  /** Begun and not yet written, oldest first. */
  protected readonly open: Transaction[] = [];

  constructor(
    private readonly bus: Bus,
    private readonly table: TableWriter<typeof BUS_TRANSACTIONS>,
  ) {}

  /** `levels` are what the clock edge that ends `cycle` samples. */
  abstract sample(levels: Levels, cycle: number): void;

  protected begin(cycle: number): Transaction {
    if (this.open.length === LIMITS.openBursts) this.write(this.open[0]!, cycle, false);
    const transaction = new Transaction(cycle);
    this.open.push(transaction);
    return transaction;
  }

  protected write(transaction: Transaction, stop: number, complete: boolean): void {
    const { start, id, address, beats, bytes, latency, stalls, response } = transaction;
    const { name: bus, kind } = this.bus;
    this.open.splice(this.open.indexOf(transaction), 1);
    this.table.add({
      bus,
      kind,
      start,
      duration: stop - start,
      id,
      address,
      beats,
      bytes,
      latency,
      stall_cycles: stalls,
      response,
      complete,
    });
  }

  /** Counts a stall where the channel is valid and not ready. */
  protected handshakes(levels: Levels, channel: Channel, transaction: Transaction): boolean {
    if (levels[channel.ready] !== 1) transaction.stalls++;
    return levels[channel.ready] === 1;
  }

  finish(cycles: number): void {
    for (const transaction of [...this.open]) this.write(transaction, cycles, false);
  }
}

function fieldsOf<Name extends string>(
  channel: Channel,
  names: Name[],
): Record<Name, Variable | undefined> {
  return Object.fromEntries(names.map((name) => [name, channel.field(name)])) as Record<
    Name,
    Variable | undefined
  >;
}

/** AXI4 and AXI-Lite, one direction. Bursts of one id end in order; those of different ids need not. */
class AxiDecoder extends BusDecoder {
  private readonly addressChannel: Channel;
  private readonly dataChannel: Channel;
  /** Null for reads, where the data is the response. */
  private readonly responseChannel: Channel | null;
  private readonly request;
  private readonly data;
  private readonly response;
  private readonly addressed = new WeakSet<Transaction>();
  private readonly filled = new WeakSet<Transaction>();

  constructor(
    bus: Exclude<Bus, { kind: 'transfer' }>,
    table: TableWriter<typeof BUS_TRANSACTIONS>,
  ) {
    super(bus, table);
    [this.addressChannel, this.dataChannel, this.responseChannel] =
      bus.kind === 'read' ? [bus.ar, bus.r, null] : [bus.aw, bus.w, bus.b];
    this.request = fieldsOf(this.addressChannel, ['id', 'addr', 'len', 'size']);
    this.data = fieldsOf(this.dataChannel, ['data', 'strb', 'last']);
    this.response = fieldsOf(this.responseChannel ?? this.dataChannel, ['id', 'resp']);
  }

  /** Each channel serves bursts in order, so those that it has yet to serve are the last few. */
  private firstNotIn(served: WeakSet<Transaction>, cycle: number): Transaction {
    return this.open[this.open.findLastIndex((each) => served.has(each)) + 1] ?? this.begin(cycle);
  }

  private sampleAddress(levels: Levels, cycle: number): void {
    const transaction = this.firstNotIn(this.addressed, cycle);
    if (!this.handshakes(levels, this.addressChannel, transaction)) return;
    const size = read(levels, this.request.size);
    transaction.id = read(levels, this.request.id);
    transaction.address = read(levels, this.request.addr);
    transaction.expectedBeats = Number(read(levels, this.request.len) ?? 0) + 1;
    transaction.beatBytes = size === null ? widthInBytes(this.data.data) : 2 ** (Number(size) & 7);
    this.addressed.add(transaction);
  }

  /** Says whether the beat was the burst's last. */
  private countBeat(levels: Levels, transaction: Transaction): boolean {
    const { strb, last } = this.data;
    transaction.beats++;
    if (strb)
      transaction.strobedBytes = (transaction.strobedBytes ?? 0) + setBits(levels[strb.net]);
    return last ? levels[last.net] === 1 : transaction.beats >= transaction.expectedBeats;
  }

  /** Write data may come before its address, but always in the same order. */
  private sampleWriteData(levels: Levels, cycle: number): void {
    const transaction = this.firstNotIn(this.filled, cycle);
    if (
      this.handshakes(levels, this.dataChannel, transaction) &&
      this.countBeat(levels, transaction)
    ) {
      this.filled.add(transaction);
    }
  }

  private sampleResponse(levels: Levels, channel: Channel, cycle: number): void {
    const id = this.request.id && this.response.id ? read(levels, this.response.id) : undefined;
    const transaction = this.open.find(
      (each) => this.addressed.has(each) && (id === undefined || each.id === id),
    );
    if (!transaction) {
      if (levels[channel.ready] === 1) this.orphans++;
      return;
    }
    transaction.latency ??= cycle - transaction.start;
    if (!this.handshakes(levels, channel, transaction)) return;
    const code = read(levels, this.response.resp);
    if (code !== null) transaction.response = Math.max(transaction.response ?? 0, Number(code) & 7);
    if (this.responseChannel || this.countBeat(levels, transaction))
      this.write(transaction, cycle + 1, true);
  }

  sample(levels: Levels, cycle: number): void {
    if (levels[this.addressChannel.valid] === 1) this.sampleAddress(levels, cycle);
    if (this.responseChannel && levels[this.dataChannel.valid] === 1)
      this.sampleWriteData(levels, cycle);
    const channel = this.responseChannel ?? this.dataChannel;
    if (levels[channel.valid] === 1) this.sampleResponse(levels, channel, cycle);
  }
}

/** AXI-Stream or any other valid/ready pair: one transaction a handshake. */
class TransferDecoder extends BusDecoder {
  private readonly channel: Channel;
  private readonly fields;

  constructor(
    bus: Extract<Bus, { kind: 'transfer' }>,
    table: TableWriter<typeof BUS_TRANSACTIONS>,
  ) {
    super(bus, table);
    this.channel = bus.channel;
    this.fields = fieldsOf(bus.channel, ['data', 'keep', 'strb', 'id']);
  }

  sample(levels: Levels, cycle: number): void {
    const [waiting] = this.open;
    if (levels[this.channel.valid] !== 1) {
      if (waiting) this.write(waiting, cycle, false);
      return;
    }
    const transaction = waiting ?? this.begin(cycle);
    if (!this.handshakes(levels, this.channel, transaction)) return;
    const { data, keep, strb, id } = this.fields;
    const strobes = keep ?? strb;
    transaction.id = read(levels, id);
    transaction.beats = 1;
    transaction.beatBytes = widthInBytes(data);
    transaction.strobedBytes = strobes ? setBits(levels[strobes.net]) : null;
    transaction.latency = cycle - transaction.start;
    this.write(transaction, cycle + 1, true);
  }
}

export function createBusDecoder(
  bus: Bus,
  table: TableWriter<typeof BUS_TRANSACTIONS>,
): BusDecoder {
  return bus.kind === 'transfer' ? new TransferDecoder(bus, table) : new AxiDecoder(bus, table);
}
