import { scaleDecimal } from '../numbers.js';
import { NO_LABEL } from './labels.js';

/** The `ph` of an event, as a character code. */
export const Phase = { none: 0, complete: 0x58, begin: 0x42, end: 0x45, metadata: 0x4d } as const;

export const NO_DEVICE = -1;

/** Keeps every start, and the distance between any two, within 64 bits of nanoseconds. */
const LATEST_MICROS = 4e15;

/** The fields of the event being read. One object serves a whole file; absent numbers are NaN. */
export class TraceEvent {
  phase: number = Phase.none;
  name = NO_LABEL;
  category = NO_LABEL;
  pid = NO_LABEL;
  tid = NO_LABEL;
  /** A double cannot hold nanoseconds since 1970, so the start is in two parts. */
  micros = NaN;
  /** From 0 to 999. */
  nanos = 0;
  /** In nanoseconds. */
  duration = NaN;
  correlation = NaN;
  device = NO_DEVICE;
  /** Where the members of `args` lie in the block, without the braces. */
  argsStart = 0;
  argsEnd = 0;

  reset(): void {
    this.phase = Phase.none;
    this.name = this.category = this.pid = this.tid = NO_LABEL;
    this.micros = this.duration = this.correlation = NaN;
    this.device = NO_DEVICE;
    this.argsStart = this.argsEnd = 0;
  }

  /** Takes microseconds in any decimal form. */
  setStart(text: string): void {
    const time = scaleDecimal(text, 3);
    if (time === undefined) return;
    const nanos = ((time % 1000n) + 1000n) % 1000n;
    this.nanos = Number(nanos);
    this.micros = Number((time - nanos) / 1000n);
  }

  setDuration(text: string): void {
    this.duration = Number(scaleDecimal(text, 3));
  }

  get isSpan(): boolean {
    const { phase } = this;
    return phase === Phase.complete || phase === Phase.begin || phase === Phase.end;
  }

  /** Whether a span has all that it needs to be stored. */
  get isWhole(): boolean {
    if (!(Math.abs(this.micros) <= LATEST_MICROS)) return false;
    if (this.phase === Phase.end) return true;
    if (this.name === NO_LABEL) return false;
    const { duration } = this;
    return this.phase === Phase.begin || (duration >= 0 && duration <= Number.MAX_SAFE_INTEGER);
  }
}
