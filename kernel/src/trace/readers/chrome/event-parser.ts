import { Phase, TraceEvent } from './event.js';
import type { Labels } from './labels.js';
import { syntax } from '../json/syntax.js';

const {
  CLOSE_BRACE,
  COLON,
  COMMA,
  DOT,
  INVALID,
  isDigit,
  OPEN_BRACE,
  QUOTE,
  skipColon,
  skipKey,
  skipSpace,
  skipString,
  skipValue,
  word,
  ZERO,
} = syntax;

const PH = word('"ph"');
const TS = word('"ts"');
const CAT = word('cat"');
const PID = word('pid"');
const TID = word('tid"');
const DUR = word('dur"');
const NAME = word('name');
const ARGS = word('args');
const CORR = word('corr');
const ELAT = word('elat');
const ION = word('ion"');
const DEVI = word('devi');
const ICE = word('ice"');

/** Reads well-formed events straight from the bytes of a block. This is the reader's hot loop. */
export class EventParser {
  readonly event = new TraceEvent();
  /** What `readLabel`, `readTime` and `readCount` last found. */
  private label = 0;
  private whole = NaN;
  private thousandths = 0;

  constructor(
    private readonly bytes: Buffer,
    private readonly view: DataView,
    private readonly labels: Labels,
  ) {}

  /** Fills `event` and gives the position after the object, or `INVALID` for anything amiss. */
  parse(at: number): number {
    const { bytes } = this;
    if (bytes[at] !== OPEN_BRACE) return INVALID;
    this.event.reset();
    at = skipSpace(bytes, at + 1);
    if (bytes[at] === CLOSE_BRACE) return at + 1;
    for (;;) {
      at = this.readMember(at);
      if (at === INVALID) return INVALID;
      if (bytes[at] !== COMMA) at = skipSpace(bytes, at);
      if (bytes[at] !== COMMA) break;
      at = skipSpace(bytes, at + 1);
    }
    return bytes[at] === CLOSE_BRACE && this.event.phase !== Phase.none ? at + 1 : INVALID;
  }

  private readMember(at: number): number {
    const { bytes, view, event } = this;
    if (bytes[at] !== QUOTE) return INVALID;
    const shortKey = view.getInt32(at, true);
    if (shortKey === PH) return this.readPhase(skipColon(bytes, at + 4));
    if (shortKey === TS) return this.readStart(skipColon(bytes, at + 4));

    const key = view.getInt32(at + 1, true);
    if (key === DUR) return this.readDuration(skipColon(bytes, at + 5));
    if (key === ARGS && bytes[at + 5] === QUOTE) return this.readArgs(skipColon(bytes, at + 6));
    const isName = key === NAME && bytes[at + 5] === QUOTE;
    if (isName || key === CAT || key === PID || key === TID) {
      at = this.readLabel(skipColon(bytes, at + (isName ? 6 : 5)));
      if (isName) event.name = this.label;
      else if (key === CAT) event.category = this.label;
      else if (key === PID) event.pid = this.label;
      else event.tid = this.label;
      return at;
    }
    at = skipKey(bytes, view, at);
    return at === INVALID ? INVALID : skipValue(bytes, view, at, 0);
  }

  /** A second `ph` means that two events have run together. */
  private readPhase(at: number): number {
    const { bytes, event } = this;
    if (at === INVALID || bytes[at] !== QUOTE || event.phase !== Phase.none) return INVALID;
    event.phase = bytes[at + 1]!;
    return event.phase > QUOTE && bytes[at + 2] === QUOTE ? at + 3 : INVALID;
  }

  private readLabel(at: number): number {
    const { bytes, view } = this;
    if (at === INVALID || bytes[at]! >= COLON) return INVALID;
    const end = bytes[at] === QUOTE ? skipString(bytes, view, at) : skipValue(bytes, view, at, 0);
    if (end !== INVALID) this.label = this.labels.ofToken(at, end);
    return end;
  }

  /** Reads digits into `whole`, and gives the position after them. */
  private readCount(at: number): number {
    const { bytes } = this;
    let whole = 0;
    for (let byte; isDigit((byte = bytes[at]!)); at++) whole = whole * 10 + (byte - ZERO);
    this.whole = whole;
    return at;
  }

  /** Reads the usual form of a time: digits, with at most three decimals. */
  private readTime(start: number): number {
    const { bytes } = this;
    let at = this.readCount(start);
    if (at === start) return INVALID;
    let thousandths = 0;
    if (bytes[at] === DOT) {
      at++;
      for (let scale = 100; scale > 0 && isDigit(bytes[at]!); scale = (scale / 10) | 0) {
        thousandths += scale * (bytes[at++]! - ZERO);
      }
    }
    this.thousandths = thousandths;
    return isDigit(bytes[at]!) || (bytes[at]! | 0x20) === 0x65 ? INVALID : at;
  }

  /** The text of a value in a rarer form: quoted, signed, finer or with an exponent. */
  private textOf(start: number, end: number): string {
    return this.bytes.toString('latin1', start, end).replaceAll('"', '').trim();
  }

  private readStart(at: number): number {
    if (at === INVALID) return INVALID;
    let end = this.readTime(at);
    if (end !== INVALID) {
      this.event.micros = this.whole;
      this.event.nanos = this.thousandths;
    } else if ((end = skipValue(this.bytes, this.view, at, 0)) !== INVALID) {
      this.event.setStart(this.textOf(at, end));
    }
    return end;
  }

  private readDuration(at: number): number {
    if (at === INVALID) return INVALID;
    let end = this.readTime(at);
    if (end !== INVALID) this.event.duration = this.whole * 1000 + this.thousandths;
    else if ((end = skipValue(this.bytes, this.view, at, 0)) !== INVALID) {
      this.event.setDuration(this.textOf(at, end));
    }
    return end;
  }

  /** A whole number, bare or quoted, that fills a value; NaN for anything else. */
  private countIn(start: number, end: number): number {
    const quotes = this.bytes[start] === QUOTE ? 1 : 0;
    const isCount = this.readCount(start + quotes) === end - quotes && end - start > 2 * quotes;
    return isCount && this.whole <= Number.MAX_SAFE_INTEGER ? this.whole : NaN;
  }

  private readArgs(at: number): number {
    const { bytes, view, event } = this;
    if (at === INVALID) return INVALID;
    if (bytes[at] !== OPEN_BRACE) return skipValue(bytes, view, at, 0);
    at = skipSpace(bytes, at + 1);
    if (bytes[at] === CLOSE_BRACE) return at + 1;
    event.argsStart = at;
    for (;;) {
      const value = skipKey(bytes, view, at);
      const end = value === INVALID ? INVALID : skipValue(bytes, view, value, 0);
      if (end === INVALID) return INVALID;
      const key = view.getInt32(at + 1, true);
      if (key === CORR) {
        const isCorrelation =
          view.getInt32(at + 5, true) === ELAT && view.getInt32(at + 9, true) === ION;
        if (isCorrelation) event.correlation = this.countIn(value, end);
      } else if (key === DEVI && view.getInt32(at + 4, true) === ICE) {
        const device = this.countIn(value, end);
        if (device < 2 ** 31) event.device = device;
      }
      at = bytes[end] === COMMA ? end : skipSpace(bytes, end);
      if (bytes[at] !== COMMA) {
        event.argsEnd = end;
        return bytes[at] === CLOSE_BRACE ? at + 1 : INVALID;
      }
      at = skipSpace(bytes, at + 1);
    }
  }
}
