import { formatBytes } from '../../../io/sizes.js';
import { apiNameArgs, MAX_CORES } from '../../npu-events.js';
import { type Cycles, LAST_CYCLE } from '../../time.js';
import { MAX_NAME_BYTES, NAME_LENGTHS, npuTypeAt } from '../npu-names.js';
import { eventProblem } from '../npu-sink.js';
import { type EventSink, type PayloadDecoder, PayloadError, readU64, viewOf } from './payload.js';

const START_BYTES = 16;
/** Core, start, duration and the length of the type's name. */
const FIXED_BYTES = 28;
const MAX_STRING_LENGTH = 1 << 16;

/** With the flag for an API name. */
const MAX_PLAIN_EVENT_BYTES = FIXED_BYTES + MAX_NAME_BYTES + 1;

/** bincode 1.x with fixed-width integers, with or without the fifth field, `api_name`. */
export class BincodeDecoder implements PayloadDecoder {
  readonly layout: string;
  totalCycles: Cycles | undefined;
  private remaining = 0;

  constructor(
    private readonly sink: EventSink,
    private readonly payloadBytes: number,
    private readonly hasApiNames: boolean,
  ) {
    this.layout = hasApiNames ? 'bincode' : 'bincode-legacy';
  }

  private readStart(view: DataView): void {
    this.totalCycles = readU64(view, 0);
    if (this.totalCycles > LAST_CYCLE) {
      throw new PayloadError(
        0,
        `a run of ${this.totalCycles} cycles is past the limit of 2^63 - 1`,
      );
    }
    const events = readU64(view, 8);
    if (events > (this.payloadBytes - START_BYTES) / FIXED_BYTES) {
      throw new PayloadError(
        8,
        `${events} events cannot fit in a payload of ${this.payloadBytes} bytes`,
      );
    }
    this.remaining = Number(events);
  }

  private stringLength(view: DataView, at: number, offset: number): number {
    const length = readU64(view, at);
    if (length > this.payloadBytes - (offset + at + 8)) {
      throw new PayloadError(
        offset + at,
        `a name of ${length} bytes runs past the end of the payload`,
      );
    }
    if (length > MAX_STRING_LENGTH) {
      throw new PayloadError(
        offset + at,
        `a name of ${length} bytes is above the limit of ${formatBytes(MAX_STRING_LENGTH)}`,
      );
    }
    return length as number;
  }

  /** Takes events for as long as nothing about them is unusual, and gives the offset after them. */
  private decodePlain(view: DataView, from: number): number {
    const { sink, hasApiNames } = this;
    const last = view.byteLength - MAX_PLAIN_EVENT_BYTES;
    let at = from;
    let taken = 0;
    for (const { remaining } = this; taken < remaining && at <= last; taken++) {
      const core = view.getUint32(at, true);
      const startHigh = view.getUint32(at + 8, true);
      const nameLength = view.getUint32(at + 20, true);
      const isSmall =
        core < MAX_CORES &&
        startHigh < 2 ** 21 &&
        (view.getInt32(at + 16, true) | view.getInt32(at + 24, true)) === 0;
      const type = isSmall ? npuTypeAt(view, at + FIXED_BYTES) : 0;
      if (type === 0 || nameLength !== NAME_LENGTHS[type]) break;
      const end = at + FIXED_BYTES + nameLength;
      if (hasApiNames && view.getUint8(end) !== 0) break;
      const start = startHigh * 2 ** 32 + view.getUint32(at + 4, true);
      sink.addPlain(core, type, start, view.getUint32(at + 12, true));
      at = hasApiNames ? end + 1 : end;
    }
    this.remaining -= taken;
    return at;
  }

  decode(bytes: Buffer, offset: number): number {
    const view = viewOf(bytes);
    let at = 0;
    if (offset === 0) {
      if (bytes.length < START_BYTES) return 0;
      this.readStart(view);
      at = START_BYTES;
    }
    for (; ; this.remaining--) {
      at = this.decodePlain(view, at);
      if (this.remaining === 0 || at + FIXED_BYTES > bytes.length) break;
      const nameLength = this.stringLength(view, at + 20, offset);
      let end = at + FIXED_BYTES + nameLength;
      let args: string | undefined;
      if (this.hasApiNames && end < bytes.length && bytes[end] !== 0) {
        if (bytes[end] !== 1) {
          throw new PayloadError(
            offset + end,
            `the flag before an API name is ${bytes[end]}, not 0 or 1`,
          );
        }
        if (end + 9 > bytes.length) break;
        const apiStart = end + 9;
        end = apiStart + this.stringLength(view, end + 1, offset);
        args = apiNameArgs(bytes.toString('utf8', apiStart, end));
      } else if (this.hasApiNames) end++;
      if (end > bytes.length) break;

      const core = view.getUint32(at, true);
      const start = readU64(view, at + 4);
      const duration = readU64(view, at + 12);
      const problem = eventProblem(core, start, duration);
      if (problem) throw new PayloadError(offset + at, problem);
      this.sink.add(
        core,
        bytes.toString('utf8', at + FIXED_BYTES, at + FIXED_BYTES + nameLength),
        start,
        duration,
        args,
      );
      at = end;
    }
    if (this.remaining === 0 && offset + at < this.payloadBytes) {
      throw new PayloadError(
        offset + at,
        `${this.payloadBytes - offset - at} bytes of payload follow the last event`,
      );
    }
    return at;
  }

  end(offset: number): void {
    if (offset === 0) throw new PayloadError(0, 'the payload is too short to hold its event count');
    if (this.remaining > 0)
      throw new PayloadError(offset, `the payload ends with ${this.remaining} events to come`);
  }
}

/**
 * Whether a payload has the fifth field, which was added without a version change. The layout that
 * decodes more of `sample`, the payload's start, wins: a wrong one fails within an event or two.
 */
export function hasApiNames(sample: Buffer, payloadBytes: number): boolean {
  const [named = 0, legacy = 0] = [true, false].map((withNames) => {
    let events = 0;
    const add = (): void => void events++;
    const decoder = new BincodeDecoder({ add, addPlain: add }, payloadBytes, withNames);
    try {
      const used = decoder.decode(sample, 0);
      if (sample.length === payloadBytes) decoder.end(used);
      return Infinity;
    } catch (error) {
      if (!(error instanceof PayloadError)) throw error;
      return events;
    }
  });
  return named >= legacy;
}
