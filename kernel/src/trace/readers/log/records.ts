/** Joins the lines of one file into records, keeping each writer's tracebacks whole. */
import { LIMITS } from '../../../io/limits.js';
import { LAUNCHER_EXIT, TRACEBACK } from './events.js';
import {
  type Header,
  HostPrefixes,
  microsecondsOf,
  parseHeader,
  type Prefixes,
  splitAfterProgressBar,
} from './line.js';
import { STEP_LINE } from './steps.js';

export interface LogRecord {
  stream: string;
  line: number;
  time: number | null;
  /** False when the time is that of an earlier line. */
  exact: boolean;
  rank: number | null;
  node: string | null;
  level: string | null;
  lines: string[];
}

/** What is known of a file before its lines are read. */
export interface FileFacts {
  rank: number | null;
  /** The year of the first line. */
  year: number;
  /** Under torchrun, a Slurm task is a node and not a rank. */
  tasksAreRanks: boolean;
}

interface OpenRecord extends LogRecord {
  length: number;
  traceback: 'none' | 'frames' | 'done' | 'chained';
}

const STALE_US = 1e6;
const HALF_YEAR_US = 183 * 86_400e6;
const CHAINED = /^(During handling of the above|The above exception was)/;

function advance(state: OpenRecord['traceback'], text: string): OpenRecord['traceback'] {
  if (text.includes(TRACEBACK)) return 'frames';
  if (state === 'frames' && /^\S/.test(text)) return 'done';
  return state === 'done' && CHAINED.test(text) ? 'chained' : state;
}

export class RecordJoiner {
  firstTime: number | null = null;
  hasYear = false;
  private readonly open = new Map<string, OpenRecord>();
  private readonly nodes = new Map<string, string>();
  private readonly hosts = new HostPrefixes();
  private time: number | null = null;
  private hasLocalClock = false;
  private year: number;
  private line = 0;

  constructor(
    private readonly file: FileFacts,
    private readonly emit: (record: LogRecord) => void,
  ) {
    this.year = file.year;
  }

  add(line: string): void {
    this.line++;
    const prefixes = this.hosts.split(line);
    for (const text of splitAfterProgressBar(prefixes.text)) this.addText(prefixes, text);
  }

  private addText(prefixes: Prefixes, whole: string): void {
    const header = parseHeader(whole);
    const text = header?.message ?? whole;
    let record = this.open.get(prefixes.stream);
    if (!record || !this.continues(record, text, header)) {
      if (!header && text.trim() === '') return;
      if (record) this.emit(record);
      record = this.begin(prefixes, header, record);
      this.open.set(prefixes.stream, record);
    }
    record.lines.push(text);
    record.length += text.length + 1;
    record.traceback = advance(record.traceback, text);
  }

  finish(): void {
    for (const record of this.open.values()) this.emit(record);
  }

  private continues(record: OpenRecord, text: string, header?: Header): boolean {
    if (record.length > LIMITS.logRecordBytes || STEP_LINE.test(text)) return false;
    if (!header && LAUNCHER_EXIT.test(text)) return false;
    // torchrun repeats its header on each line of a long message.
    if (header) return /^ {2}\w+=/.test(text) || (record.traceback === 'frames' && /^ /.test(text));
    if (record.traceback === 'frames' || record.traceback === 'chained') return true;
    if (!/^\S/.test(text) || CHAINED.test(text)) return true;
    if (record.traceback === 'done' && text.includes(TRACEBACK)) return false;
    // Once other writers have moved the clock on, theirs is the better time for this line.
    return (this.time ?? 0) - (record.time ?? 0) <= STALE_US;
  }

  private timeOf(header: Header): number | undefined {
    // The zone of a local clock is unknown, so the two kinds of time cannot be set in order.
    if (header.epoch) {
      this.hasYear ||= !this.hasLocalClock;
      return this.hasLocalClock ? undefined : Math.round(Number(header.epoch) * 1e6);
    }
    if (!header.clock) return undefined;
    this.hasLocalClock = true;
    if (header.year) [this.year, this.hasYear] = [Number(header.year), true];
    else if (microsecondsOf(header, this.year) < (this.time ?? 0) - HALF_YEAR_US) this.year++;
    return microsecondsOf(header, this.year);
  }

  private begin(prefixes: Prefixes, header?: Header, before?: LogRecord): OpenRecord {
    const own = header && this.timeOf(header);
    this.time = own ?? this.time;
    this.firstTime ??= this.time;
    const stated = header?.rank ?? /^\[Rank (\d{1,7})\]/.exec(header?.message ?? '')?.[1];
    const task = this.file.tasksAreRanks ? prefixes.task : undefined;
    const inherited = header ? undefined : before?.rank;
    const rank = prefixes.rank ?? (stated ? Number(stated) : (task ?? inherited ?? this.file.rank));
    const writer = prefixes.task === undefined ? `rank ${rank}` : `task ${prefixes.task}`;
    const isKnown = prefixes.task !== undefined || rank !== null;
    if (header?.node && isKnown) this.nodes.set(writer, header.node);
    return {
      stream: prefixes.stream,
      line: this.line,
      time: this.time,
      exact: own !== undefined,
      rank,
      node: header?.node ?? prefixes.node ?? this.nodes.get(writer) ?? null,
      level: header?.level ?? null,
      lines: [],
      length: 0,
      traceback: 'none',
    };
  }
}
