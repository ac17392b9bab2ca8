import { isAscii } from 'node:buffer';
import { UserError } from '../../io/errors.js';
import { LIMITS, limitText } from '../../io/limits.js';
import { count } from '../../io/words.js';
import { Carry } from '../readers/carry.js';
import { asCount } from '../readers/numbers.js';
import type { Head, Source } from '../readers/reader.js';
import { narrowChunks } from '../readers/text.js';
import { type Cycles, LAST_CYCLE } from '../time.js';
import { Declarations, VcdError } from './declarations.js';
import type { WaveformHeader } from './header.js';
import { type Level, levelOfBits } from './levels.js';
import { VectorJoiner } from './split-vectors.js';
import { Step } from './step.js';

const SPACE = 0x20;
const HASH = 0x23;
const DOLLAR = 0x24;
const ZERO = 0x30;
const ONE = 0x31;
const LOWER_B = 0x62;
const LOWER_R = 0x72;
const LOWER_S = 0x73;
const LOWER_CASE = 0x20;
/** With VHDL's weak and uninitialised values. */
const SCALARS = new Map<string, Level>([
  ...[...'xzuw-'].map((bit): [string, Level] => [bit, `b${bit}`]),
  ['l', 0],
  ['h', 1],
]);

export interface WaveformListener {
  step(step: Step): void;
  /** True to leave the rest of the file unread. */
  hasSeenEnough?(): boolean;
}

/** What a pass has learnt of a file, so that the next need not read its declarations again. */
export interface WaveformStart {
  declarations: Declarations;
  /** Where the changes begin. */
  offset: number;
}

export interface WaveformEnd {
  start: WaveformStart;
  time: Cycles;
  timestamps: number;
  /** How often the dump was turned off and on again. */
  gaps: number;
  /** Sentences about damage that was passed over. */
  damage: string[];
}

export function isVcd({ text }: Head): boolean {
  return (
    /^\s*(?:.*\n\s*)?\$(date|version|timescale|scope|comment|var)\s/.test(text) &&
    text.includes('$end')
  );
}

function vectorLevel(bytes: Buffer, from: number, to: number): Level {
  let value = 0;
  for (let at = from + 1; at < to; at++) {
    const byte = bytes[at]!;
    value = byte === ZERO || byte === ONE ? value * 2 + (byte - ZERO) : NaN;
  }
  return value <= Number.MAX_SAFE_INTEGER
    ? value
    : levelOfBits(bytes.toString('latin1', from + 1, to));
}

/** Reads the words that follow the declarations. */
class Changes {
  readonly step: Step;
  timestamps = 0;
  unreadable = 0;
  firstUnreadableAt = 0;
  gaps = 0;
  /** A value, waiting for its code. */
  pending: Level | undefined;
  private isOff = false;
  private inComment = false;
  private readonly joiner: VectorJoiner;
  private readonly lastTick: bigint;

  constructor(
    private readonly declarations: Declarations,
    readonly listener: WaveformListener,
  ) {
    const { nets, timescale } = declarations.header;
    this.step = new Step(nets.length);
    this.joiner = new VectorJoiner(declarations.splitVectors);
    this.lastTick = LAST_CYCLE / BigInt(timescale?.factor ?? 1);
  }

  private write(level: Level, bytes: Buffer, from: number, to: number): boolean {
    const net = this.declarations.codes.netAt(bytes, from, to);
    if (net !== undefined) this.step.write(net, level);
    return net !== undefined;
  }

  /** The code follows at once, though some writers put a space first. */
  private writeBit(level: Level, bytes: Buffer, from: number, to: number): boolean {
    if (from < to) return this.write(level, bytes, from, to);
    this.pending = level;
    return true;
  }

  private advance(digits: string): void {
    // Migen writes 3.0. To pass over a time would put its changes at the one before.
    const time = asCount(digits) ?? asCount(digits.replace(/\.0*$/, ''));
    if (time === undefined)
      throw new VcdError(
        `the time "#${digits.slice(0, 40)}" is not a whole number`,
        'Dump the waveform with a finer $timescale',
      );
    if (time < this.step.time)
      throw new VcdError(`time goes back from ${this.step.time} to ${time}`);
    if (time > this.lastTick)
      throw new VcdError(`time ${time} is past the limit of 2^63 - 1 units`);
    if (time > this.step.time) this.flush();
    this.step.time = time;
    this.timestamps++;
  }

  flush(): void {
    this.joiner.join(this.step);
    if (this.step.written.length > 0) this.listener.step(this.step);
    this.step.settle();
  }

  private takeKeyword(word: string): void {
    if (this.inComment) this.inComment = word !== '$end';
    else if (word === '$comment') this.inComment = true;
    else if (word === '$dumpoff') this.isOff = true;
    else if (word === '$dumpon' && this.isOff) {
      this.isOff = false;
      this.gaps++;
    }
  }

  private read(bytes: Buffer, from: number, to: number): boolean {
    const { pending } = this;
    const first = bytes[from]!;
    if (pending !== undefined) {
      this.pending = undefined;
      return this.write(pending, bytes, from, to);
    }
    if (this.inComment || first === DOLLAR) {
      this.takeKeyword(bytes.toString('latin1', from, to));
      return true;
    }
    if (first === ZERO || first === ONE) return this.writeBit(first - ZERO, bytes, from + 1, to);
    const letter = first | LOWER_CASE;
    if (first === HASH) this.advance(bytes.toString('latin1', from + 1, to));
    else if (letter === LOWER_B) this.pending = vectorLevel(bytes, from, to);
    else if (letter === LOWER_R || letter === LOWER_S) {
      this.pending = `${String.fromCharCode(letter)}${bytes.toString('utf8', from + 1, to)}`;
    } else {
      const level = SCALARS.get(String.fromCharCode(letter));
      return level !== undefined && this.writeBit(level, bytes, from + 1, to);
    }
    return true;
  }

  take(bytes: Buffer, from: number, to: number, offset: number): void {
    if (!this.read(bytes, from, to) && this.unreadable++ === 0) this.firstUnreadableAt = offset;
  }
}

/** Splits a VCD into words, and hands each to the part of the file that it belongs to. */
class Parser {
  changes: Changes | undefined;
  /** Of the word being read, and then of the first byte not yet used. */
  offset: number;
  private readonly start: WaveformStart;
  private readonly carry = new Carry();

  constructor(
    private readonly begin: (header: WaveformHeader) => WaveformListener,
    start: WaveformStart = { declarations: new Declarations(), offset: 0 },
  ) {
    this.start = start;
    this.offset = start.offset;
    this.beginChanges();
  }

  feed(piece: Buffer): void {
    const bytes = this.carry.join(piece);
    const base = this.offset;
    // One string for a piece of declarations costs much less than one for each word.
    const text = !this.changes && isAscii(bytes) ? bytes.toString('latin1') : undefined;
    let from = 0;
    for (let at = 0; at < bytes.length; at++) {
      if (bytes[at]! > SPACE) continue;
      if (at > from) {
        this.offset = base + from;
        if (this.changes) this.changes.take(bytes, from, at, this.offset);
        else this.declare(text?.slice(from, at) ?? bytes.toString('utf8', from, at), base + at);
      }
      from = at + 1;
    }
    this.offset = base + from;
    if (bytes.length - from > LIMITS.vcdValueBytes)
      throw new VcdError(`a value is above the limit of ${limitText('vcdValueBytes')}`);
    this.carry.keep(bytes.subarray(from));
  }

  private declare(word: string, end: number): void {
    this.start.declarations.take(word);
    this.start.offset = end;
    this.beginChanges();
  }

  private beginChanges(): void {
    const { declarations } = this.start;
    if (declarations.isComplete)
      this.changes = new Changes(declarations, this.begin(declarations.header));
  }

  /** A killed simulation leaves half a line, which is no reason to refuse the rest. */
  end(): WaveformEnd {
    const size = this.offset + this.carry.length;
    const unreadable = this.changes?.unreadable ?? 0;
    let isCut = false;
    try {
      this.feed(Buffer.of(SPACE));
    } catch (error) {
      if (!(error instanceof VcdError)) throw error;
      isCut = true;
    }
    const { changes } = this;
    this.offset = size;
    if (!changes) throw new VcdError('the file ends before $enddefinitions');
    changes.flush();
    const damage: string[] = [];
    if (unreadable > 0) {
      damage.push(
        `Passed over ${count(unreadable, 'value change')} that could not be read, the first at byte ${changes.firstUnreadableAt}.`,
      );
    }
    if (isCut || changes.pending !== undefined || changes.unreadable > unreadable) {
      damage.push(`The file is cut short at byte ${size}; all before its last line is kept.`);
    }
    return {
      start: this.start,
      time: changes.step.time,
      timestamps: changes.timestamps,
      gaps: changes.gaps,
      damage,
    };
  }
}

/** Streams a VCD. `begin` gets the declarations, and gives the listener for the changes. */
export async function parseVcd(
  source: Source,
  begin: (header: WaveformHeader) => WaveformListener,
  start?: WaveformStart,
): Promise<WaveformEnd> {
  const parser = new Parser(begin, start);
  let toSkip = parser.offset;
  try {
    for await (const chunk of narrowChunks(source)) {
      parser.feed(chunk.subarray(toSkip));
      toSkip = Math.max(0, toSkip - chunk.length);
      if (parser.changes?.listener.hasSeenEnough?.()) break;
    }
    return parser.end();
  } catch (error) {
    if (!(error instanceof VcdError)) throw error;
    throw new UserError(
      `${source.path}: at byte ${parser.offset}: ${error.message}. ${error.fix}.`,
    );
  }
}
