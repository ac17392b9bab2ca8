import { asRows } from '../../api/tables.js';
import { completeArguments } from '../../commands/complete/arguments.js';
import type { Candidate, CompletionSources } from '../../commands/complete/candidates.js';
import { completeSql } from '../../commands/complete/sql.js';
import { commands } from '../../commands/table.js';
import { createContext } from '../../io/context.js';
import type { Notebook } from '../notebook.js';
import type { Suggestions } from '../typescript/compiler-protocol.js';
import { MAGIC_NAMES } from './line-magics.js';
import { findCellMagic, type LineMagic } from './syntax.js';
import { literalText, splitLine } from './words.js';

/** Completion gives up on a design or a trace that takes longer than this to open. */
const PATIENCE_MS = 5000;

function sourcesOf({ session, signal }: Notebook): CompletionSources {
  const context = createContext({
    signal: AbortSignal.any([signal, AbortSignal.timeout(PATIENCE_MS)]),
    analyzers: session.analyzers,
  });
  return { context, memory: session.memory };
}

function matching(candidates: readonly Candidate[], typed: string, end: number): Suggestions {
  const items = candidates.filter(({ text }) => text.toLowerCase().startsWith(typed.toLowerCase()));
  return { start: end - typed.length, end, items };
}

function variables(
  { cells }: Notebook,
  accepts: (value: unknown) => unknown = () => true,
): Candidate[] {
  return cells.scope.names
    .filter((name) => name !== 'require' && accepts(cells.scope.get(name)))
    .map((text) => ({ text, type: 'instance' }));
}

/** Undefined unless the cursor is in the name of a magic. */
export function completeMagicName(code: string, offset: number): Suggestions | undefined {
  const typed = /(?:^|\n|=)[ \t]*(%%?\w*)$/.exec(code.slice(0, offset))?.[1];
  if (typed === undefined) return undefined;
  return matching(
    MAGIC_NAMES.map((text) => ({ text, type: 'magic' })),
    typed,
    offset,
  );
}

/** Keeps the quote that the user has opened, or else escapes what would split the word. */
function quoted(text: string, quote: string | undefined): string {
  if (quote === undefined || text.includes(quote)) return text.replace(/[\s'"\\$*?#]/g, '\\$&');
  const inner = quote === '"' ? text.replace(/[$\\]/g, '\\$&') : text;
  return `${quote}${inner}${text.endsWith('/') ? '' : quote}`;
}

/** `line` is the part of a magic's line before the cursor; `command` are words that it implies. */
async function completeWords(
  command: string[],
  line: string,
  offset: number,
  notebook: Notebook,
): Promise<Suggestions> {
  const variable = /\$\{?(\w*)$/.exec(line)?.[1];
  if (variable !== undefined) return matching(variables(notebook), variable, offset);
  const { words, unclosed } = splitLine(line);
  const last = words.at(-1)?.end === line.length ? words.pop() : undefined;
  const typed = last ? literalText(last) : '';
  const found = await completeArguments(
    commands,
    [...command, ...words.map(literalText)],
    typed,
    sourcesOf(notebook),
  );
  if (found.replaces < typed.length)
    return { start: offset - found.replaces, end: offset, items: found.candidates };
  const items = found.candidates.map((each) => ({ ...each, text: quoted(each.text, unclosed) }));
  return { start: offset - (last ? line.length - last.start : 0), end: offset, items };
}

export async function completeLineMagic(
  code: string,
  magic: LineMagic,
  offset: number,
  notebook: Notebook,
): Promise<Suggestions> {
  const line = code.slice(magic.start + 1 + magic.name.length, offset);
  if (magic.name === 'pccx') return completeWords([], line, offset, notebook);
  const numbers = [...notebook.session.services.keys()].map((id) => ({
    text: String(id),
    type: 'instance',
  }));
  return matching(magic.name === 'stop' ? numbers : [], /\S*$/.exec(line)?.[0] ?? '', offset);
}

function withoutResultName(line: string): string {
  return line.replace(/^\s+\w+/, '');
}

export async function completeCellMagic(
  code: string,
  offset: number,
  notebook: Notebook,
): Promise<Suggestions> {
  const before = code.slice(0, offset);
  const { name, line = '' } = findCellMagic(before) ?? {};
  const typed = /\w*$/.exec(before)?.[0] ?? '';
  const tables = variables(notebook, asRows);
  const columnsOf = (table: string): Candidate[] =>
    asRows(notebook.cells.scope.get(table))?.columns.map((text) => ({ text, type: 'property' })) ??
    [];

  if (!before.trimStart().includes('\n')) {
    if (name === 'sql' && line.includes('-'))
      return completeWords(['sql', ''], withoutResultName(line), offset, notebook);
    return matching(name === 'vegalite' ? tables : [], typed, offset);
  }
  if (name !== 'sql')
    return matching(name === 'vegalite' ? columnsOf(line.trim()) : [], typed, offset);
  if (/\$\w*$/.test(before)) return matching(variables(notebook), typed, offset);
  const body = findCellMagic(code)?.body ?? '';
  const args = splitLine(withoutResultName(line)).words.map(literalText);
  const own = Object.fromEntries(
    tables.map(({ text }) => [text, columnsOf(text).map((column) => column.text)]),
  );
  const found = await completeSql(
    { sql: body, offset: offset - (code.length - body.length), args, tables: own },
    sourcesOf(notebook),
  );
  return { start: offset - found.replaces, end: offset, items: found.candidates };
}
