import type { RequestContent } from '../../../../schemas/jupyter.js';

/** History lasts as long as the kernel, so there is one session. */
const SESSION = 1;

export interface HistoryEntry {
  line: number;
  input: string;
  output: string | null;
}

type Row = [session: number, line: number, cell: string | [input: string, output: string | null]];

function globToRegExp(pattern: string): RegExp {
  const escaped = pattern.replace(/[.+^${}()|[\]\\]/g, '\\$&');
  return new RegExp(`^${escaped.replace(/\*+/g, '.*').replaceAll('?', '.')}$`, 'su');
}

function select(entries: HistoryEntry[], query: RequestContent<'history_request'>): HistoryEntry[] {
  if (query.hist_access_type === 'range') {
    // Session 0 is the current one.
    if (query.session && query.session !== SESSION) return [];
    return entries.filter(
      ({ line }) => line >= (query.start ?? 0) && line < (query.stop || Infinity),
    );
  }
  let found = entries;
  if (query.hist_access_type === 'search') {
    const pattern = globToRegExp(query.pattern ?? '*');
    found = found.filter(({ input }) => pattern.test(input));
    const latest = new Map(found.map((entry) => [entry.input, entry]));
    if (query.unique) found = found.filter((entry) => latest.get(entry.input) === entry);
  }
  return found.slice(Math.max(0, found.length - (query.n ?? Infinity)));
}

export function queryHistory(
  entries: HistoryEntry[],
  query: RequestContent<'history_request'>,
): Row[] {
  return select(entries, query).map(({ line, input, output }) => [
    SESSION,
    line,
    query.output ? [input, output] : input,
  ]);
}
