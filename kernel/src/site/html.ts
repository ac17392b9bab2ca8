import { escapeHtml } from '../render/markup.js';

/** HTML that is known to be safe. Anything else that reaches a page is escaped. */
export class Markup {
  constructor(readonly text: string) {}
}

/** `false`, `null` and `undefined` stand for nothing, so that parts can be conditional. */
export type Content = Markup | string | number | false | null | undefined | readonly Content[];

export function toHtml(content: Content): string {
  if (content instanceof Markup) return content.text;
  if (content === false || content === null || content === undefined) return '';
  return typeof content === 'object' ? content.map(toHtml).join('') : escapeHtml(String(content));
}

/** A template tag that escapes its values. It is not named `html`, which Prettier would reflow. */
export function markup(strings: TemplateStringsArray, ...values: Content[]): Markup {
  return new Markup(
    strings.reduce((text, part, position) => text + toHtml(values[position - 1]) + part),
  );
}

export function isEmpty(content: Content): boolean {
  return toHtml(content) === '';
}

export function code(text: string | null): Content {
  return text && markup`<code>${text}</code>`;
}

export function link(address: string | undefined, content: Content): Content {
  return address === undefined ? content : markup`<a href="${address}">${content}</a>`;
}

export function paragraph(content: Content, kind?: 'meta' | 'note' | 'warning'): Content {
  return !isEmpty(content) && markup`<p${kind && markup` class="pccx-${kind}"`}>${content}</p>`;
}

export function joined(items: readonly Content[], separator: Content = ', '): Content {
  return items
    .filter((item) => !isEmpty(item))
    .flatMap((item, position) => (position === 0 ? [item] : [separator, item]));
}

export function list(items: readonly Content[], className?: string): Content {
  const rows = items.map((item) => markup`<li>${item}</li>\n`);
  return rows.length > 0 && markup`<ul${className && markup` class="${className}"`}>\n${rows}</ul>`;
}

export function details(summary: Content, content: Content, isOpen: boolean = false): Content {
  return (
    !isEmpty(content) &&
    markup`<details${isOpen && markup` open`}><summary>${summary}</summary>\n${content}</details>`
  );
}

export interface Column<Row> {
  title: string;
  /** `name` and `number` never wrap, `code` wraps anywhere, and `prose` keeps a readable width. */
  kind: 'name' | 'number' | 'code' | 'prose';
  cell: (row: Row) => Content;
}

export interface TableOptions<Row> {
  anchor?: (row: Row) => string;
  /** A heading row stands wherever this changes. */
  group?: (row: Row) => string | null;
  isMuted?: (row: Row) => boolean;
}

/** Columns with nothing in them are left out, and so is a table without rows. */
export function table<Row>(
  rows: readonly Row[],
  columns: Column<Row>[],
  options: TableOptions<Row> = {},
): Content {
  const used = columns
    .map((column) => ({
      ...column,
      cells: rows.map((row) => new Markup(toHtml(column.cell(row)))),
    }))
    .filter(({ cells }) => !isEmpty(cells));
  if (used.length === 0) return false;
  const groups = rows.map((row) => options.group?.(row) ?? '');
  // The space after each cell keeps its words apart from the next one's in the search index.
  const body = rows.map((row, position) => {
    const group = groups[position];
    const heading =
      group !== (groups[position - 1] ?? '') &&
      markup`<tr><th colspan="${used.length}">${group}</th></tr>\n`;
    const anchor = options.anchor && markup` id="${options.anchor(row)}"`;
    const muted = options.isMuted?.(row) && markup` class="pccx-inactive"`;
    return markup`${heading}<tr${anchor}${muted}>${used.map(({ kind, cells }) => markup`<td class="${kind}">${cells[position]}</td> `)}</tr>\n`;
  });
  const head = used.map(({ title, kind }) => markup`<th class="${kind}">${title}</th> `);
  return markup`<div class="pccx-table"><table>\n<thead><tr>${head}</tr></thead>\n<tbody>\n${body}</tbody></table></div>`;
}
