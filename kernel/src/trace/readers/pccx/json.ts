import { formatBytes } from '../../../io/sizes.js';
import { apiNameArgs } from '../../npu-events.js';
import { type Cycles, LAST_CYCLE } from '../../time.js';
import { parseExactJson } from '../json/exact.js';
import { syntax } from '../json/syntax.js';
import { eventProblem } from '../npu-sink.js';
import { asCount } from '../numbers.js';
import { type EventSink, type PayloadDecoder, PayloadError } from './payload.js';

const { BACKSLASH, CLOSE_BRACE, CLOSE_BRACKET, COMMA, OPEN_BRACE, OPEN_BRACKET, QUOTE } = syntax;

const MAX_VALUE_BYTES = 1 << 20;

/** The index just past the object that opens at `at`, or -1 if `bytes` ends first. */
function objectEnd(bytes: Buffer, at: number): number {
  let depth = 0;
  let inString = false;
  for (let index = at; index < bytes.length; index++) {
    const byte = bytes[index];
    if (inString) {
      if (byte === BACKSLASH) index++;
      else inString = byte !== QUOTE;
    } else if (byte === QUOTE) inString = true;
    else if (byte === OPEN_BRACE) depth++;
    else if (byte === CLOSE_BRACE && --depth === 0) return index + 1;
  }
  return -1;
}

function parseObject(text: string, offset: number): Record<string, unknown> {
  try {
    return (parseExactJson(text) ?? {}) as Record<string, unknown>;
  } catch {
    throw new PayloadError(offset, 'the payload is not valid JSON from here on');
  }
}

/** The payload of version 1.0. The events are parsed one at a time, and the rest at the end. */
export class JsonDecoder implements PayloadDecoder {
  readonly layout = 'json';
  totalCycles: Cycles | undefined;
  private place: 'before' | 'inside' | 'after' = 'before';
  /** The document without its events. */
  private frame = '';

  constructor(private readonly sink: EventSink) {}

  private addEvent(text: string, offset: number): void {
    const event = parseObject(text, offset);
    const [core, start, duration] = [event.core_id, event.start_cycle, event.duration].map(asCount);
    const { event_type: name, api_name: apiName } = event;
    if (
      core === undefined ||
      start === undefined ||
      duration === undefined ||
      typeof name !== 'string'
    ) {
      throw new PayloadError(
        offset,
        'an event needs whole numbers core_id, start_cycle and duration, and an event_type',
      );
    }
    const problem = eventProblem(Number(core), start, duration);
    if (problem) throw new PayloadError(offset, problem);
    this.sink.add(
      Number(core),
      name,
      start,
      duration,
      typeof apiName === 'string' ? apiNameArgs(apiName) : undefined,
    );
  }

  private decodeEvents(bytes: Buffer, from: number, offset: number): number {
    let at = from;
    while (at < bytes.length && bytes[at] !== CLOSE_BRACKET) {
      if (bytes[at] === OPEN_BRACE) {
        const end = objectEnd(bytes, at);
        if (end < 0) return at;
        this.addEvent(bytes.toString('utf8', at, end), offset + at);
        at = end;
      } else if (bytes[at] === COMMA || bytes[at]! <= 0x20) at++;
      else throw new PayloadError(offset + at, 'an event should begin here');
    }
    if (at < bytes.length) this.place = 'after';
    return at;
  }

  decode(bytes: Buffer, offset: number): number {
    let at = 0;
    if (this.place === 'before') {
      const key = bytes.indexOf('"events"');
      at = key < 0 ? 0 : bytes.indexOf(OPEN_BRACKET, key) + 1;
      this.frame = bytes.toString('utf8', 0, at);
      if (at > 0) this.place = 'inside';
    }
    if (this.place === 'inside') at = this.decodeEvents(bytes, at, offset);
    if (this.place === 'after') {
      this.frame += bytes.toString('utf8', at);
      at = bytes.length;
    }
    if (Math.max(bytes.length - at, this.frame.length) > MAX_VALUE_BYTES) {
      throw new PayloadError(
        offset + at,
        `a JSON value here is above the limit of ${formatBytes(MAX_VALUE_BYTES)}`,
      );
    }
    return at;
  }

  end(offset: number): void {
    if (this.place !== 'after')
      throw new PayloadError(offset, 'the payload ends without a whole list of events');
    this.totalCycles = asCount(parseObject(this.frame, 0).total_cycles);
    if (this.totalCycles === undefined || this.totalCycles > LAST_CYCLE) {
      throw new PayloadError(0, 'the payload needs total_cycles, a whole number below 2^63');
    }
  }
}
