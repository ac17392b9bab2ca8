import { UserError } from '../../io/errors.js';
import { npuTypeId } from '../npu-events.js';
import type { ReadOptions } from '../read-options.js';
import type { PartWriter } from '../store/part-writer.js';
import { type Cycles, elapsed } from '../time.js';
import { findColumn } from './csv.js';
import { eventProblem, NpuSink } from './npu-sink.js';
import type { Source } from './reader.js';
import { warnOfGuessedEncoding } from './text.js';

/** The column keys that may stand for each field of a span. */
const SPELLINGS = {
  core: ['core', 'core_id'],
  name: ['name', 'event', 'event_type', 'type'],
  start: ['start', 'start_cycle', 'start_cycles'],
  duration: ['duration', 'duration_cycles', 'cycles', 'dur'],
  stop: ['stop', 'end', 'stop_cycle', 'end_cycle', 'end_cycles'],
} as const;

export type SpanField = keyof typeof SPELLINGS;

/** The index of each field among some columns; -1 where it is absent. */
export type SpanColumns = Record<SpanField, number>;

export function findSpanColumns(keys: readonly string[]): SpanColumns | undefined {
  const find = (field: SpanField): number => findColumn(keys, SPELLINGS[field]);
  const columns = {
    core: find('core'),
    name: find('name'),
    start: find('start'),
    duration: find('duration'),
    stop: find('stop'),
  };
  const isSpan =
    columns.name >= 0 && columns.start >= 0 && (columns.duration >= 0 || columns.stop >= 0);
  return isSpan ? columns : undefined;
}

/** What the CSV and JSON Lines readers share: checking a record and writing it as an event. */
export class SpanCollector<Cell> {
  private readonly sink: NpuSink;
  private readonly names = new Map<string, string>();
  /** A record that lacked fields. That is a cut-off end if it is the last, and else an error. */
  private short: { line: number; problem: string } | undefined;

  constructor(
    private readonly source: Source,
    private readonly part: PartWriter,
    private readonly toCount: (cell: Cell) => Cycles | undefined,
  ) {
    this.sink = new NpuSink(part);
  }

  refuse(line: number, problem: string): UserError {
    return new UserError(`${this.source.path}:${line}: ${problem}. Mend or remove that line.`);
  }

  private throwIfShort(): void {
    if (this.short) throw this.refuse(this.short.line, this.short.problem);
  }

  addShort(line: number, problem: string): void {
    this.throwIfShort();
    this.short = { line, problem };
  }

  private count(cell: Cell | undefined, field: SpanField, line: number): Cycles {
    const value = cell === undefined ? undefined : this.toCount(cell);
    if (value !== undefined) return value;
    const written = JSON.stringify(cell ?? null).slice(0, 40);
    throw this.refuse(
      line,
      `${field} is ${written}, but must be a whole number from 0 up, in plain digits`,
    );
  }

  /** The NPU's names are taken in any case. */
  private name(cell: Cell | undefined, line: number): string {
    const known = this.names.get(cell as string);
    if (known !== undefined) return known;
    const text = typeof cell === 'string' ? cell.trim() : '';
    if (text === '') throw this.refuse(line, 'the span has no name');
    const name = npuTypeId(text.toUpperCase()) > 0 ? text.toUpperCase() : text;
    if (this.names.size < 1000) this.names.set(cell as string, name);
    return name;
  }

  add(cells: readonly Cell[], columns: SpanColumns, args: string | undefined, line: number): void {
    this.throwIfShort();
    const core = columns.core < 0 ? 0 : Number(this.count(cells[columns.core], 'core', line));
    const start = this.count(cells[columns.start], 'start', line);
    let duration: Cycles;
    if (columns.duration >= 0) duration = this.count(cells[columns.duration], 'duration', line);
    else {
      const stop = this.count(cells[columns.stop], 'stop', line);
      if (stop < start)
        throw this.refuse(line, `the span ends at ${stop}, before it starts at ${start}`);
      duration = elapsed(start, stop);
    }
    const problem = eventProblem(core, start, duration);
    if (problem) throw this.refuse(line, problem);
    this.sink.add(core, this.name(cells[columns.name], line), start, duration, args);
  }

  addPlain(core: number, type: number, start: number, duration: number): void {
    this.throwIfShort();
    this.sink.addPlain(core, type, start, duration);
  }

  async finish(options: ReadOptions): Promise<void> {
    if (this.short) {
      this.part.report(
        'warning',
        'cut-short',
        `1 record at the end is left out: ${this.short.problem}.`,
        this.short.line,
      );
    }
    warnOfGuessedEncoding(this.source, this.part);
    await this.sink.finish({}, options);
  }
}

/** The other fields of a record as `args`. A field named `args` that is an object is merged in. */
export function argsOf(entries: readonly [name: string, json: string][]): string | undefined {
  const members = entries
    .map(([name, json]) =>
      name === 'args' && json.startsWith('{')
        ? json.slice(1, -1).trim()
        : `${JSON.stringify(name)}:${json}`,
    )
    .filter(Boolean);
  return members.length === 0 ? undefined : `{${members.join(',')}}`;
}
