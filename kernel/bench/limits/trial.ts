export type Content = string | Buffer | Iterable<string | Buffer>;

export interface Run {
  /** The words after `pccx`; a list where one has spaces. */
  command: string | string[];
  files?: Record<string, Content>;
  /** The file that holds the outcome, where it is not printed. A workbook is unpacked. */
  outcomeIn?: string;
}

/** Tries one limit, with an input just within it and one just past it. */
export interface Trial {
  run: (size: number) => Run;
  /** Is in the outcome past the limit, and only then. */
  past: RegExp;
  /** For a limit that counts what no input can hit exactly: how far off the two sizes are. */
  margin?: number;
  /** The input within the limit exits with 1 for a reason of its own, such as a finding. */
  hasErrors?: boolean;
}

/** By the row of docs/limits.md: its file and its constant. */
export type Trials = Record<string, Trial>;

/** Lazily, since some inputs are larger than a string can be. */
export function* repeat(times: number, piece: (index: number) => string): Generator<string> {
  for (let index = 0; index < times; index++) yield piece(index);
}

export function list(length: number, item: (index: number) => string, separator = ''): string {
  return [...repeat(length, item)].join(separator);
}

export function* chain(...parts: Content[]): Generator<string | Buffer> {
  for (const part of parts) {
    if (typeof part === 'string' || Buffer.isBuffer(part)) yield part;
    else yield* part;
  }
}

/** As many whole pieces as fit in exactly `bytes`, and line ends for the rest. */
export function fill(bytes: number, piece: (index: number) => string): string {
  let text = '';
  for (let index = 0; ; index++) {
    const next = piece(index);
    if (text.length + next.length > bytes) return text.padEnd(bytes, '\n');
    text += next;
  }
}

export function notebookOf(cellType: 'code' | 'markdown', source: string): string {
  const cell = { cell_type: cellType, id: 'a', metadata: {}, source };
  const cells = [cellType === 'code' ? { ...cell, outputs: [], execution_count: null } : cell];
  return JSON.stringify({ nbformat: 4, nbformat_minor: 5, metadata: {}, cells });
}

export function spansOf(rows: number, row: (index: number) => string): Content {
  return chain(
    'core,name,start,duration\n',
    repeat(rows, (index) => `${row(index)}\n`),
  );
}
