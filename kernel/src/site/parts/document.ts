import { SCREEN_WIDTH } from '../../render/figures/bit-field-layout.js';
import { bitFieldSvg } from '../../render/figures/bit-field.js';
import {
  type Cell,
  type Part,
  plainText,
  type Span,
  spansOf,
  type Table,
} from '../../render/manual/document.js';
import { inlineProseToHtml, proseToHtml } from '../../render/prose.js';
import { code, type Content, link, list, Markup, markup, paragraph, table } from '../html.js';
import type { Page } from '../page.js';

/** A longer cell may wrap. */
const MAX_NAME_LENGTH = 32;

export interface DocumentLinks {
  /** The page that holds an anchor, when it is not the page at hand. */
  pageOf?: (anchor: string) => string | undefined;
  /** The anchor that a name in backticks leads to. */
  anchorOfName?: (name: string) => string | undefined;
}

/** Puts the parts of a reference document on a page. */
export class DocumentWriter {
  constructor(
    private readonly page: Page,
    private readonly links: DocumentLinks = {},
  ) {}

  private address(anchor: string | undefined): string | undefined {
    if (anchor === undefined) return undefined;
    return this.page.addressOf(this.links.pageOf?.(anchor) ?? this.page.path, anchor);
  }

  private readonly linkCode = (name: string): string | undefined =>
    name === this.page.title ? undefined : this.address(this.links.anchorOfName?.(name));

  private span(span: Span): Content {
    if (typeof span === 'string') return span;
    if ('code' in span) return link(this.address(span.anchor), code(span.code));
    return new Markup(inlineProseToHtml(span.prose, { linkCode: this.linkCode }));
  }

  private cell(cell: Cell): Content {
    return spansOf(cell).map((span) => this.span(span));
  }

  private table({ columns, rows }: Table): Content {
    const isShort = (index: number): boolean =>
      index < columns.length - 1 &&
      rows.every((row) => plainText(row[index] ?? '').length <= MAX_NAME_LENGTH);
    return table(
      rows,
      columns.map((title, index) => ({
        title,
        kind: isShort(index) ? 'name' : 'prose',
        cell: (row) => this.cell(row[index] ?? ''),
      })),
    );
  }

  private heading(text: string, level: number, anchor: string | undefined): void {
    this.page.heading(text, level);
    if (anchor) this.page.add(markup`<span class="pccx-anchor" id="${anchor}"></span>`);
  }

  private content(part: Exclude<Part, { type: 'heading' | 'entry' }>): Content {
    switch (part.type) {
      case 'label':
        return markup`<p class="pccx-label">${part.text}</p>`;
      case 'prose':
        return new Markup(proseToHtml(part.markdown, { linkCode: this.linkCode }));
      case 'line':
        return paragraph(this.cell(part.spans));
      case 'list':
        return list(part.items.map((item) => this.cell(item)));
      case 'code': {
        const spans = part.spans.map((span) =>
          typeof span === 'object' && 'code' in span
            ? link(this.address(span.anchor), span.code)
            : plainText(span),
        );
        return markup`<div class="highlight"><pre>${spans}</pre></div>`;
      }
      case 'bit-field':
        // A large block has hundreds of these, so they get no files of their own.
        return markup`<figure class="pccx-figure"><div class="pccx-canvas" style="--figure-width:${SCREEN_WIDTH}px">${new Markup(bitFieldSvg(part.figure))}</div></figure>`;
      case 'table':
        return this.table(part);
    }
  }

  add(parts: readonly Part[]): void {
    for (const part of parts) {
      if (part.type === 'heading') this.heading(part.text, part.level, part.anchor);
      else if (part.type !== 'entry') this.page.add(this.content(part));
      else {
        // An entry at level 1 is the page itself, which has its title already.
        if (part.level > 1) this.heading(part.title, part.level, part.anchor);
        else this.page.add(markup`<span class="pccx-anchor" id="${part.anchor}"></span>`);
        this.page.add(paragraph(this.span({ prose: part.purpose })));
        this.add(part.parts);
      }
    }
  }
}
