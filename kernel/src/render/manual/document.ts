import type { Language } from '../../../../schemas/config/docs.js';
import type { Described } from '../../../../schemas/values.js';
import type { BitField } from '../figures/bit-field-layout.js';

/** Plain text, an identifier that may link to an anchor, or a phrase in the safe Markdown subset. */
export type Span = string | { code: string; anchor?: string } | { prose: string };

export type Cell = Span | Span[];

export interface Table {
  type: 'table';
  columns: string[];
  rows: Cell[][];
}

/** An instruction, a register or a function. Its title is a heading of the given level. */
export interface Entry {
  type: 'entry';
  level: number;
  title: string;
  /** A few words in Markdown, or empty. */
  purpose: string;
  anchor: string;
  parts: Part[];
}

/**
 * A piece of a reference document. Instruction sets, register maps and APIs are described in these
 * once, and the notebook, the site, Markdown and both PDF engines each show the same pieces.
 */
export type Part =
  | { type: 'heading'; level: number; text: string; anchor?: string }
  /** A minor heading that stays out of the contents. */
  | { type: 'label'; text: string }
  | { type: 'prose'; markdown: string }
  | { type: 'line'; spans: Span[] }
  | { type: 'list'; items: Cell[] }
  /** Spans let a signature link to its types. */
  | { type: 'code'; spans: Span[]; language?: string }
  | { type: 'bit-field'; figure: BitField }
  | Table
  | Entry;

export function spansOf(cell: Cell): Span[] {
  return Array.isArray(cell) ? cell : [cell];
}

export function plainText(cell: Cell): string {
  return spansOf(cell)
    .map((span) => (typeof span === 'string' ? span : 'code' in span ? span.code : span.prose))
    .join('');
}

export function joined(spans: Span[], separator: string = ', '): Span[] {
  return spans.flatMap((span, index) => (index === 0 ? [span] : [separator, span]));
}

/** The description in a language, or as it was written when there is no translation. */
export function textIn(language: Language, { description, translations }: Described): string {
  return translations[language] || description;
}

/** An id that is safe in HTML, Typst and TeX, and differs whenever the names do. */
export function anchorOf(kind: string, ...names: string[]): string {
  const safe = (name: string): string =>
    name.replace(/[^\w]/gu, (character) => `.${character.codePointAt(0)?.toString(16)}.`);
  return [kind, ...names.map(safe)].join('-');
}

/** Nothing when there are no rows. Columns that are empty throughout are left out. */
export function table(columns: string[], rows: Cell[][]): Part[] {
  if (rows.length === 0) return [];
  const isUsed = columns.map((_, index) => rows.some((row) => plainText(row[index] ?? '') !== ''));
  const used = <T>(items: T[]): T[] => items.filter((_, index) => isUsed[index]);
  return [{ type: 'table', columns: used(columns), rows: rows.map(used) }];
}

export function prose(markdown: string): Part[] {
  return markdown ? [{ type: 'prose', markdown }] : [];
}

export function code(text: string, language?: string): Part[] {
  return text ? [{ type: 'code', spans: [text], language }] : [];
}

/** Parts under a minor heading, which is left out when they are. */
export function labelled(text: string, parts: Part[]): Part[] {
  return parts.length > 0 ? [{ type: 'label', text }, ...parts] : [];
}

export function section(level: number, text: string, parts: Part[]): Part[] {
  return parts.length > 0 ? [{ type: 'heading', level, text }, ...parts] : [];
}
