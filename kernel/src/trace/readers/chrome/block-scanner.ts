import { isUtf8 } from 'node:buffer';
import { currentCategory, isGpuWork } from './categories.js';
import { NO_DEVICE, Phase } from './event.js';
import { EventParser } from './event-parser.js';
import { Labels, NO_LABEL } from './labels.js';
import { type Run, RunBuilder } from './run.js';
import { type SalvagedEvent, salvageEvents } from './salvage.js';
import { syntax } from '../json/syntax.js';

const { CLOSE_BRACKET, COMMA, INVALID, OPEN_BRACE, skipSpace } = syntax;

const STAGING_BYTES = 1 << 20;
const ZEROS = 16;
const LIST_START = /"traceEvents"[^\w"[]{0,80}\[/;
const LIST_END = /^\]\s*(?:$|\}|,\s*")/;

/** The events that begin in a block belong to it; the slack lets the last of them end. */
export interface BlockSize {
  bytes: number;
  slack: number;
}

/** `outside` is before or after the list of events, and `unknown` anywhere in the file. */
export type Place = 'inside' | 'outside' | 'unknown';

export interface BlockTask {
  /** Of the block's first byte in the unpacked file. */
  offset: number;
  place: Place;
  /** Events that begin before this many bytes are read. */
  limit: number;
  length: number;
  isLast: boolean;
  runFile: string;
}

export interface Damage {
  /** Events that were kept in spite of it. */
  mended: number;
  lost: number;
  /** Places between events. */
  stray: number;
  firstAt: number;
  /** An event has bytes that are not UTF-8. */
  hasOtherEncoding: boolean;
}

/** What the events of a block say about a thread or a stream. */
export interface TrackNote {
  pid: string;
  tid: string;
  device?: number | null;
  processName?: string;
  threadName?: string;
}

export interface BlockResult {
  /** The file positions at which reading began, and at which it must go on. */
  first: number;
  end: number;
  place: Place;
  run: Run | undefined;
  /** Flow arrows, instants, counters and metadata. */
  otherEvents: number;
  /** Complete events without `dur`, as Chrome writes those that are open when tracing stops. */
  unfinished: number;
  damage: Damage;
  notes: TrackNote[];
}

/** Turns blocks of a file into runs. A block needs nothing from the others but its `place`. */
export class BlockScanner {
  /** The caller puts the block at the start of this. */
  readonly bytes: Buffer;
  private readonly labels: Labels;
  private readonly parser: EventParser;
  private readonly builder: RunBuilder;
  private task!: BlockTask;
  private result!: BlockResult;
  private readonly workCategories = new Map<number, boolean>();
  private readonly notedStreams = new Map<number, number>();

  constructor(size: BlockSize) {
    const stagingAt = Math.ceil((size.bytes + size.slack + ZEROS) / 8) * 8;
    this.bytes = Buffer.allocUnsafeSlow(stagingAt + STAGING_BYTES);
    const view = new DataView(this.bytes.buffer);
    this.labels = new Labels(this.bytes, view);
    this.parser = new EventParser(this.bytes, view, this.labels);
    this.builder = new RunBuilder(this.bytes, stagingAt);
  }

  scan(task: BlockTask): BlockResult {
    const { offset, limit, length, place } = task;
    const damage = { mended: 0, lost: 0, stray: 0, firstAt: Infinity, hasOtherEncoding: false };
    this.task = task;
    this.result = {
      first: offset,
      end: 0,
      place,
      run: undefined,
      otherEvents: 0,
      unfinished: 0,
      damage,
      notes: [],
    };
    this.bytes.fill(0, length, length + ZEROS);
    this.labels.clear();
    this.workCategories.clear();
    this.notedStreams.clear();

    let at = skipSpace(this.bytes, 0);
    if (place === 'unknown') {
      at = this.nextSoundEvent(0);
      Object.assign(this.result, { first: offset + at, place: 'inside' });
    }
    const isText = isUtf8(this.bytes.subarray(0, this.lastAscii()));
    while (at < limit) {
      if (this.result.place === 'outside') at = this.enterList(at);
      else {
        at = this.readSoundEvents(at, isText);
        const next = at < limit ? this.readOther(at) : at;
        if (next === at) break;
        at = next;
      }
    }
    this.result.end = offset + at;
    this.result.run = this.builder.write(task.runFile, this.labels.texts);
    return this.result;
  }

  /** The block may end inside a character. */
  private lastAscii(): number {
    let end = this.task.length;
    while (end > 0 && this.bytes[end - 1]! >= 0x80) end--;
    return end;
  }

  private count(kind: 'mended' | 'lost' | 'stray', at: number): void {
    const { damage } = this.result;
    damage[kind]++;
    damage.firstAt = Math.min(damage.firstAt, this.task.offset + at);
  }

  private readSoundEvents(at: number, isText: boolean): number {
    const { bytes, parser } = this;
    const { event } = parser;
    const { limit, length } = this.task;
    while (at < limit) {
      const end = parser.parse(at);
      if (end === INVALID || (!isText && !isUtf8(bytes.subarray(at, end)))) break;
      if (!event.isSpan || event.isWhole) this.accept();
      else if (this.isUnfinished(at, end)) this.result.unfinished++;
      else break;
      at = skipSpace(bytes, end);
      const hasComma = bytes[at] === COMMA;
      if (hasComma) at = skipSpace(bytes, at + 1);
      if (bytes[at] === (hasComma ? CLOSE_BRACKET : OPEN_BRACE) && at < length) {
        this.count('stray', at);
      }
    }
    return at;
  }

  private isUnfinished(at: number, end: number): boolean {
    const { phase, name, micros } = this.parser.event;
    const hasTheRest = phase === Phase.complete && name !== NO_LABEL && !Number.isNaN(micros);
    return hasTheRest && !this.bytes.subarray(at, end).includes('"dur"');
  }

  /** The start of the next well-formed event, or the end of the block. */
  private nextSoundEvent(from: number): number {
    const { event } = this.parser;
    const block = this.bytes.subarray(0, this.task.length);
    for (
      let at = block.indexOf(OPEN_BRACE, from);
      at >= 0;
      at = block.indexOf(OPEN_BRACE, at + 1)
    ) {
      if (this.parser.parse(at) !== INVALID && event.phase !== Phase.none) return at;
    }
    return block.length;
  }

  private enterList(at: number): number {
    const { length, limit } = this.task;
    const sound = this.nextSoundEvent(at);
    const text = this.bytes.toString('latin1', at, sound);
    const isFileStart = this.task.offset === 0 && at < 8;
    const opening = (isFileStart ? /^[^{"[]*\[/.exec(text) : null) ?? LIST_START.exec(text);
    if (!opening && sound === length) return limit;
    this.result.place = 'inside';
    if (opening) return skipSpace(this.bytes, at + opening.index + opening[0].length);
    // An event outside the list: its start is damaged, or what looked like its end was not.
    this.count('stray', sound);
    for (const event of salvageEvents(text)) {
      if ('ts' in event.fields) this.acceptSalvaged(event, at + event.start);
    }
    return sound;
  }

  /** Deals with what is not a sound event. Gives `at` itself where that takes more input. */
  private readOther(at: number): number {
    const { length, isLast } = this.task;
    if (LIST_END.test(this.bytes.toString('latin1', at, Math.min(at + 256, length)))) {
      this.result.place = 'outside';
      return at + 1;
    }
    let end = this.nextSoundEvent(at + 1);
    const isOpen = end === length && !isLast;
    if (isOpen && at > skipSpace(this.bytes, 0)) return at;
    const text = this.bytes.toString('latin1', at, end);
    const events = salvageEvents(text);
    if (events.at(-1)?.isLast || (events.length === 0 && /\]\s*(\}\s*$|,\s*"|$)/.test(text))) {
      if (end === length) this.result.place = 'outside';
    } else if (isOpen && events.length > 1) end = at + events.pop()!.start;
    const isCutOff = end === length && this.result.place === 'inside';
    if (events.length === 0 && !isCutOff) this.count('stray', at);
    if (events.length > 0 && !isUtf8(this.bytes.subarray(at, end)))
      this.result.damage.hasOtherEncoding = true;
    for (const event of events) this.acceptSalvaged(event, at + event.start);
    return end;
  }

  private acceptSalvaged({ fields }: SalvagedEvent, at: number): void {
    const { event } = this.parser;
    const label = (text: string | undefined): number =>
      text === undefined ? NO_LABEL : this.labels.ofText(text);
    const { correlation, device } = JSON.parse(fields.args ?? '{}') as Record<string, unknown>;
    event.reset();
    event.name = label(fields.name);
    event.category = label(fields.cat);
    event.pid = label(fields.pid);
    event.tid = label(fields.tid);
    event.setStart(fields.ts ?? '');
    event.setDuration(fields.dur ?? '');
    if (/^\d{1,15}$/.test(String(correlation))) event.correlation = Number(correlation);
    if (/^\d{1,9}$/.test(String(device))) event.device = Number(device);
    if (fields.ph?.length === 1) event.phase = fields.ph.charCodeAt(0);
    else if ('dur' in fields) event.phase = Phase.complete;

    if (event.phase === Phase.none) this.count('ts' in fields ? 'lost' : 'stray', at);
    else if (event.isSpan && !event.isWhole) this.count('lost', at);
    else {
      this.count('mended', at);
      this.accept(fields.args && fields.args !== '{}' ? Buffer.from(fields.args) : undefined);
    }
  }

  private accept(mendedArgs?: Buffer): void {
    const { event } = this.parser;
    if (event.isSpan) {
      this.builder.add(event, mendedArgs);
      if (event.category !== NO_LABEL && this.isWork(event.category)) this.noteStream();
    } else if (event.phase !== Phase.none) {
      this.result.otherEvents++;
      if (event.phase === Phase.metadata) this.noteName(mendedArgs);
    }
  }

  private isWork(category: number): boolean {
    let isWork = this.workCategories.get(category);
    if (isWork === undefined) {
      isWork = isGpuWork(currentCategory(this.labels.texts[category]!));
      this.workCategories.set(category, isWork);
    }
    return isWork;
  }

  private note(facts: Partial<TrackNote>): void {
    const { pid, tid } = this.parser.event;
    const { texts } = this.labels;
    this.result.notes.push({ pid: texts[pid] ?? '', tid: texts[tid] ?? '', ...facts });
  }

  private noteStream(): void {
    const { pid, tid, device } = this.parser.event;
    const key = pid * 2 ** 26 + tid;
    if (this.notedStreams.get(key) === device) return;
    this.notedStreams.set(key, device);
    this.note({ device: device === NO_DEVICE ? null : device });
  }

  private noteName(mendedArgs: Buffer | undefined): void {
    const { name: kind, argsStart, argsEnd } = this.parser.event;
    const what = this.labels.texts[kind];
    if (what !== 'process_name' && what !== 'thread_name') return;
    const args = mendedArgs?.toString() ?? `{${this.bytes.toString('utf8', argsStart, argsEnd)}}`;
    const { name } = JSON.parse(args) as { name?: unknown };
    if (typeof name !== 'string') return;
    this.note(what === 'process_name' ? { processName: name } : { threadName: name });
  }
}
