import { FRAMEWORK_EVENTS, OPERATOR_TIMES } from '../../../../../schemas/edge-tables.js';
import { EVENTS } from '../../../../../schemas/trace-tables.js';
import { type DecimalMark, decimalMarkOf, plainDecimal } from '../../../io/decimals.js';
import { count } from '../../../io/words.js';
import type { PartWriter } from '../../store/part-writer.js';
import {
  columnKey,
  type CsvHeader,
  findColumn,
  findCsvHeader,
  isBlankRecord,
  readCsvRecords,
} from '../csv.js';
import { scaleDecimal } from '../numbers.js';
import type { Head, TraceReader } from '../reader.js';
import { warnOfGuessedEncoding } from '../text.js';

const SPELLINGS = {
  name: ['name'],
  type: ['type', 'op_type'],
  backend: ['delegate_backend', 'backend'],
  run: ['run_index'],
  node: ['node_id'],
  parent: ['parent_id'],
  calls: ['count'],
  startUs: ['start_us'],
  startMs: ['timestamp_ms'],
  duration: ['duration_ms', 'total_ms'],
} as const;
type Fields = Record<keyof typeof SPELLINGS, string>;

const SPREADSHEET_TOTAL = /^(grand )?total$/i;
const LATEST_TIME = 2n ** 61n;

function findHeader(head: Head): CsvHeader | undefined {
  return findCsvHeader(head, (keys) => {
    const has = (...names: string[]): boolean => names.some((name) => keys.includes(name));
    const isTimeline = has('duration_ms') && has('run_index', 'node_id', ...SPELLINGS.backend);
    return has('name') && (isTimeline || (has('total_ms') && has(...SPELLINGS.backend)));
  });
}

/** Gives names that differ only in letter case or Unicode form the spelling that came first. */
class OperatorNames {
  /** Each other spelling that was met, with the one taken for it. */
  readonly joined = new Map<string, string>();
  private readonly first = new Map(FRAMEWORK_EVENTS.map((name) => [name.toLowerCase(), name]));

  of(written: string): string {
    const key = written.normalize().toLowerCase();
    const taken = this.first.get(key) ?? written;
    this.first.set(key, taken);
    if (taken !== written) this.joined.set(written, taken);
    return taken;
  }
}

class TimingWriter {
  readonly types = new OperatorNames();
  readonly unreadable: number[] = [];
  private mark: DecimalMark | undefined;

  constructor(
    private readonly part: PartWriter,
    private readonly header: CsvHeader,
    private readonly isTimeline: boolean,
  ) {
    part.table(OPERATOR_TIMES);
  }

  /** Until a number shows the mark, a comma is the mark where it cannot be the delimiter. */
  private plain(cell: string): string {
    const isComma = this.header.delimiter !== ',' && cell.includes(',');
    return plainDecimal(cell, this.mark ?? (isComma ? ',' : undefined));
  }

  private scaled(cell: string, places: number): bigint | undefined {
    const value = scaleDecimal(this.plain(cell), places);
    return value !== undefined && value >= 0 && value < LATEST_TIME ? value : undefined;
  }

  add(fields: Fields, line: number): void {
    const { name } = fields;
    if (SPREADSHEET_TOTAL.test(name)) return;
    this.mark ??= decimalMarkOf([fields.duration, fields.startUs, fields.startMs]);
    const duration = this.scaled(fields.duration, 6);
    const start = this.scaled(fields.startUs, 3) ?? this.scaled(fields.startMs, 6);
    const isStartLost = start === undefined && /\d/.test(fields.startUs + fields.startMs);
    const run = Number(this.scaled(fields.run || '0', 0));
    if (name === '' || duration === undefined || isStartLost || !(run < 2 ** 31)) {
      this.unreadable.push(line);
      return;
    }
    const type = this.types.of(fields.type || name.replace(/ #\d+$/, ''));
    const backend = /^(portable|none|nan)?$/i.test(fields.backend) ? null : fields.backend;
    const calls = this.isTimeline ? 1 : Number(this.plain(fields.calls)) || null;
    this.part
      .table(OPERATOR_TIMES)
      .add({ run: this.isTimeline ? run : null, name, type, backend, calls, duration });

    if (start === undefined) return;
    const operatorKind = backend === null ? 'portable_op' : 'delegated_op';
    const ids = { node_id: fields.node || undefined, parent_id: fields.parent || undefined };
    this.part.table(EVENTS).add({
      track: `run ${run}`,
      category: FRAMEWORK_EVENTS.includes(type) ? 'framework' : operatorKind,
      name,
      start,
      duration,
      args: JSON.stringify({ run_index: run, backend, ...ids }),
    });
  }
}

export const etdumpReader: TraceReader = {
  format: 'etdump',
  description: "ExecuTorch's ETDump timelines and operator statistics as CSV",
  revision: 3,
  detect: (head) => findHeader(head) !== undefined,

  async read(source, part) {
    const header = findHeader(source.head)!;
    const keys = header.names.map(columnKey);
    const columns = Object.entries(SPELLINGS).map(([field, spellings]) => ({
      field,
      index: findColumn(keys, spellings),
    }));
    const isTimeline = keys.includes('duration_ms');
    const writer = new TimingWriter(part, header, isTimeline);
    let model: string | undefined;
    await readCsvRecords(source, header, (cells, line) => {
      if (isBlankRecord(cells) || cells.map(columnKey).join() === keys.join()) return;
      const fields = columns.map(({ field, index }) => [field, cells[index]?.trim() ?? '']);
      model ??= cells[keys.indexOf('model_id')]?.trim();
      // A record that lacks cells may have lost digits as well.
      if (cells.length <= keys.findLastIndex(Boolean)) writer.unreadable.push(line);
      else writer.add(Object.fromEntries(fields) as Fields, line);
    });
    part.describe({ unit: 'ns', labels: model ? { model } : {}, attributes: { isTimeline } });
    warnOfGuessedEncoding(source, part);
    const { unreadable, types } = writer;
    const [example] = types.joined;
    if (example) {
      const message = `Counted ${count(types.joined.size, 'operator name')} with another that differs only in letter case or Unicode form, such as "${example[0]}" with "${example[1]}".`;
      part.report('info', 'names-joined', message);
    }
    if (unreadable.length === 0) return;
    const message = `Left out ${count(unreadable.length, 'row')} for want of cells, a name, or a time in plain digits; this is the first.`;
    part.report('warning', 'damaged-events', message, unreadable[0]);
  },
};
